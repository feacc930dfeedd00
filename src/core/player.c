/* Most render rules come down to one turtle command.  The first time a kind is
   met, its rule is rehearsed, and if so the command is kept as the kind's action. */
#include "core/player.h"

#include "core/slices.h"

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

static Act rehearse(LindenPlayer *player, LindenRule *rule, LindenId id, LindenAction *action)
{
    LindenMachine *machine = &player->machine;
    bool drew = machine->drew;
    action->call.made = false;
    machine->rehearsal = &action->call;
    machine->detached = true;
    LindenSpan unused;
    bool certain = linden_apply(machine, rule, id, NULL, &unused) == LINDEN_KEPT && !machine->draws;
    machine->rehearsal = NULL;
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
        if (rule->operands[first->a + i] != (i << 2 | LINDEN_PARAMETERS))
            return false;
    return true;
}

static void choose_action(LindenPlayer *player, LindenId id)
{
    LindenGrammar *grammar = player->machine.grammar;
    LindenRule *rule = grammar->tables[LINDEN_RENDERING].rules[id];
    LindenAction *action = &player->actions[id];
    if (rule && rule->native && rule->epoch != grammar->epoch)
        grammar->refresh(player->machine.job, grammar, rule);
    action->epoch = rule && rule->native && rule->watches ? grammar->epoch : UINT64_MAX;
    action->stored = linden_stored[id];
    if (id < LINDEN_FIRST_KIND) {
        action->act = id == LINDEN_OPEN ? ACT_OPEN : ACT_CLOSE;
    } else if (!rule || !rule->native) {
        action->act = rule ? ACT_RULE : ACT_NOTHING;
    } else if (!action->stored) {
        action->act = rehearse(player, rule, id, action);
    } else if (passes_parameters(rule, action->stored)) {
        action->act = ACT_PASS;
        action->call.command = (LindenCommand)rule->code->c;
    } else {
        action->act = ACT_RULE;
    }
}

static void cover_kinds(LindenPlayer *player)
{
    size_t kinds = player->machine.grammar->tables[LINDEN_RENDERING].kinds;
    if (player->action_count == kinds)
        return;
    player->actions =
        linden_resize(player->machine.job, player->actions, kinds, sizeof(LindenAction));
    for (; player->action_count < kinds; player->action_count++)
        player->actions[player->action_count].epoch = 0;
}

void linden_player_prepare(LindenPlayer *player)
{
    cover_kinds(player);
    for (size_t id = 0; id < player->action_count; id++)
        if (player->actions[id].epoch < player->machine.grammar->epoch)
            choose_action(player, (LindenId)id);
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
        if (!(turtle->pose.style.flags & (LINDEN_BENDING | LINDEN_PEN_AWAY)) &&
            !turtle->polygons.count) {
            linden_draw_plainly(turtle, action->angle.degrees);
            return true;
        }
        __attribute__((fallthrough));
    case ACT_CALL:
        return linden_command(turtle, call->command, call->arguments, call->count) != LINDEN_BEYOND;
    case ACT_PASS:
        return linden_command(turtle, call->command, values, action->stored) != LINDEN_BEYOND;
    default:
        return false;
    }
}

const LindenValue *linden_perform(LindenPlayer *player, LindenMachine *machine, LindenSpan span,
                                  uint64_t position)
{
    static const LindenValue none[1];
    const LindenValue *values = span.values ? span.values : none;
    LindenGrammar *grammar = machine->grammar;
    LindenTurtle *turtle = machine->turtle;
    if (!machine->detached)
        cover_kinds(player);
    uint64_t epoch = grammar->epoch;
    for (size_t i = 0; i < span.length; i++) {
        LindenId id = span.ids[i];
        const LindenAction *action = &player->actions[id];
        if (__builtin_expect(action->epoch < epoch, 0))
            choose_action(player, id);
        if (!act(turtle, action, values)) {
            LindenSpan unused;
            machine->seed = linden_seed(player->key, position + i);
            if (linden_apply(machine, grammar->tables[LINDEN_RENDERING].rules[id], id, values,
                             &unused) == LINDEN_DECLINED)
                return NULL;
            epoch = grammar->epoch;
        }
        values += action->stored;
    }
    return values;
}

static void read_span(LindenReader *reader, LindenSpan span)
{
    LindenPlayer *player = (LindenPlayer *)reader;
    while (span.length) {
        size_t played = linden_play_slices(player, &span);
        /* What cannot be shared out is played in pieces, to keep the turtle's output small. */
        for (size_t left = played ? 0 : linden_min(span.length, LINDEN_SLICE_ROUND); left;) {
            size_t piece = linden_min(left, LINDEN_BATCH_RECORDS);
            span.values =
                linden_perform(player, &player->machine,
                               (LindenSpan){span.ids, span.values, piece, 0}, player->position);
            span.ids += piece;
            span.length -= piece;
            player->position += piece;
            left -= piece;
            if (player->turtle.out.count >= LINDEN_BATCH_RECORDS)
                linden_turtle_flush(&player->turtle);
        }
        player->machine.job->poll(player->machine.job);
    }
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

void linden_player_begin(LindenJob *job, LindenPlayer *player, LindenGrammar *grammar,
                         const LindenTurtle *start, uint64_t key, LindenSink *sink)
{
    *player = (LindenPlayer){.reader = {read_span},
                             .machine = {job, grammar, LINDEN_RENDERING, &player->turtle},
                             .key = key};
    grammar->epoch++;
    linden_grammar_prepare(job, grammar, LINDEN_RENDERING);
    linden_turtle_begin(job, &player->turtle);
    linden_turtle_copy(&player->turtle, start, 0);
    player->turtle.sink = sink;
    player->turtle.varying = variables_set(&grammar->tables[LINDEN_RENDERING]);
}

void linden_player_end(LindenPlayer *player)
{
    if (player->turtle.sink && (player->turtle.polygons.count || player->turtle.fills.count))
        linden_fail(player->machine.job, "a %s was begun and never ended",
                    player->turtle.polygons.count ? "polygon" : "fill");
    linden_turtle_flush(&player->turtle);
    linden_free_slices(player);
    linden_turtle_free(&player->turtle);
    linden_machine_free(&player->machine);
    linden_free(player->actions);
}
