/* Most render rules come down to one turtle command.  The first time a kind is
   met, its rule has a dry run, and if so the command is kept as the kind's action. */
#include "core/play/performer.h"

typedef enum {
    ACT_NOTHING,
    ACT_OPEN,
    ACT_CLOSE,
    ACT_TURN,
    ACT_PITCH,
    ACT_ROLL,
    ACT_DRAW,
    ACT_CALL, /* a command with constant arguments */
    ACT_PASS, /* a command on the module's stored values */
    ACT_RULE
} Act;

struct LindenAction {
    uint64_t epoch;
    Act act;
    uint32_t stored;
    LindenAngle angle; /* DEGREES is also ACT_DRAW's distance */
    LindenCall call;
};

static Act try_dry_run(LindenPerformer *performer, LindenRule *rule, LindenId id,
                       LindenAction *action)
{
    LindenMachine *machine = &performer->machine;
    bool drew = machine->drew;
    action->call.made = false;
    machine->dry_run = &action->call;
    machine->detached = true;
    LindenSpan unused;
    bool certain = linden_apply(machine, rule, id, NULL, &unused) == LINDEN_KEPT && !machine->draws;
    machine->dry_run = NULL;
    machine->detached = false;
    machine->drew = drew;

    const LindenCall *call = &action->call;
    if (!certain || !call->made)
        return certain ? ACT_NOTHING : ACT_RULE;
    if (call->count != 1 || !linden_is_number(call->arguments[0]) ||
        !isfinite(linden_number(call->arguments[0])))
        return ACT_CALL;
    action->angle = linden_angle(linden_number(call->arguments[0]));
    switch (call->command) {
    case LINDEN_TURN:
        return ACT_TURN;
    case LINDEN_PITCH:
        return ACT_PITCH;
    case LINDEN_ROLL:
        return ACT_ROLL;
    case LINDEN_DRAW_FORWARD:
    case LINDEN_DRAW_EDGE:
        return ACT_DRAW;
    default:
        return ACT_CALL;
    }
}

static bool passes_parameters(const LindenRule *rule, uint32_t arity)
{
    const LindenInstruction *first = rule->code;
    if (rule->length != 2 || first->op != LINDEN_COMMAND || first->b != arity)
        return false;
    for (uint32_t i = 0; i < arity; i++)
        if (rule->operands[first->a + i] != linden_operand(LINDEN_PARAMETERS, i))
            return false;
    return true;
}

static void choose_action(LindenPerformer *performer, LindenId id)
{
    LindenGrammar *grammar = performer->machine.grammar;
    LindenRule *rule = grammar->tables[LINDEN_RENDERING].rules[id];
    LindenAction *action = &performer->actions[id];
    if (rule && rule->native && rule->epoch != grammar->epoch)
        grammar->host->refresh(performer->machine.job, grammar, rule);
    action->epoch = rule && rule->native && rule->watches ? grammar->epoch : UINT64_MAX;
    action->stored = linden_stored[id];
    if (id < LINDEN_FIRST_KIND) {
        action->act = id == LINDEN_OPEN ? ACT_OPEN : ACT_CLOSE;
    } else if (!rule || !rule->native) {
        action->act = rule ? ACT_RULE : ACT_NOTHING;
    } else if (!action->stored) {
        action->act = try_dry_run(performer, rule, id, action);
    } else if (passes_parameters(rule, action->stored)) {
        action->act = ACT_PASS;
        action->call.command = (LindenCommand)rule->code->c;
    } else {
        action->act = ACT_RULE;
    }
}

static void cover_kinds(LindenPerformer *performer)
{
    size_t kinds = performer->machine.grammar->tables[LINDEN_RENDERING].kinds;
    if (performer->action_count == kinds)
        return;
    performer->actions =
        linden_resize(performer->machine.job, performer->actions, kinds, sizeof(LindenAction));
    for (; performer->action_count < kinds; performer->action_count++)
        performer->actions[performer->action_count].epoch = 0;
}

void linden_performer_prepare(LindenPerformer *performer)
{
    cover_kinds(performer);
    for (size_t id = 0; id < performer->action_count; id++)
        if (performer->actions[id].epoch < performer->machine.grammar->epoch)
            choose_action(performer, (LindenId)id);
}

/* Returns false if the rule must run after all. */
LINDEN_INLINE bool act(LindenTurtle *turtle, const LindenAction *action, const LindenValue *values)
{
    LindenFrame *frame = &turtle->pose.frame;
    const LindenCall *call = &action->call;
    switch (action->act) {
    case ACT_NOTHING:
        return true;
    case ACT_OPEN:
        linden_open_branch(turtle);
        return true;
    case ACT_CLOSE:
        linden_close_branch(turtle);
        return true;
    case ACT_TURN:
        linden_rotate(&frame->x, &frame->y, action->angle);
        return true;
    case ACT_PITCH:
        linden_rotate(&frame->y, &frame->z, action->angle);
        return true;
    case ACT_ROLL:
        linden_rotate(&frame->z, &frame->x, action->angle);
        return true;
    case ACT_DRAW:
        if (!(turtle->pose.style.flags & LINDEN_UNUSUAL) && !turtle->polygons.count) {
            linden_draw_plainly(turtle, action->angle.degrees);
            return true;
        }
        __attribute__((fallthrough));
    case ACT_CALL:
        return linden_command(turtle, call->command, call->arguments, call->count) != LINDEN_BEYOND;
    case ACT_PASS:
        return (call->command == LINDEN_DRAW_FORWARD && linden_draw_quickly(turtle, *values)) ||
               linden_command(turtle, call->command, values, action->stored) != LINDEN_BEYOND;
    default:
        return false;
    }
}

const LindenValue *linden_perform(LindenPerformer *performer, LindenMachine *machine,
                                  LindenSpan span, uint64_t position)
{
    static const LindenValue none[1];
    const LindenValue *values = span.values ? span.values : none;
    LindenGrammar *grammar = machine->grammar;
    LindenTurtle *turtle = machine->turtle;
    if (!machine->detached)
        cover_kinds(performer);
    uint64_t epoch = grammar->epoch;
    for (size_t i = 0; i < span.length; i++) {
        LindenId id = span.ids[i];
        const LindenAction *action = &performer->actions[id];
        if (__builtin_expect(action->epoch < epoch, 0))
            choose_action(performer, id);
        if (!act(turtle, action, values)) {
            LindenSpan unused;
            machine->seed = linden_seed(performer->key, position + i);
            if (linden_apply(machine, grammar->tables[LINDEN_RENDERING].rules[id], id, values,
                             &unused) == LINDEN_DECLINED)
                return NULL;
            epoch = grammar->epoch;
        }
        values += action->stored;
    }
    return values;
}

/* The variables that the programs set, as a mask like the turtle's. */
static uint64_t variables_set(const LindenTable *table)
{
    uint64_t mask = 0;
    for (const LindenRule *rule = table->first; rule; rule = rule->next)
        for (const LindenInstruction *at = rule->code; at && at < rule->code + rule->length; at++)
            if (at->op == LINDEN_COMMAND && at->c == LINDEN_SET)
                mask |= UINT64_C(1) << rule->constants[linden_slot(rule->operands[at->a])] % 64;
    return mask;
}

void linden_performer_begin(LindenJob *job, LindenPerformer *performer, LindenGrammar *grammar,
                            const LindenTurtle *start, uint64_t key)
{
    *performer = (LindenPerformer){.machine = {.job = job,
                                               .grammar = grammar,
                                               .phase = LINDEN_RENDERING,
                                               .turtle = &performer->turtle},
                                   .key = key};
    grammar->epoch++;
    linden_grammar_prepare(job, grammar, LINDEN_RENDERING);
    linden_turtle_begin(job, &performer->turtle);
    linden_turtle_copy(&performer->turtle, start, 0);
    performer->turtle.varying = variables_set(&grammar->tables[LINDEN_RENDERING]);
}

void linden_performer_end(LindenPerformer *performer)
{
    LindenTurtle *turtle = &performer->turtle;
    if (turtle->sink && (turtle->polygons.count || turtle->fills.open.count))
        linden_fail(turtle->job, "a %s was begun and never ended",
                    turtle->polygons.count ? "polygon" : "fill");
    turtle->pose.style.flags &= ~(uint32_t)LINDEN_TAPERING;
    linden_turtle_flush(turtle);
    linden_turtle_free(&performer->turtle);
    linden_machine_free(&performer->machine);
    linden_free(performer->actions);
}
