#include "core/rule/machine.h"

#include "core/word/arithmetic.h"

bool linden_can_match(const LindenMachine *machine, const LindenPattern *pattern)
{
    if (!machine->old_links)
        return false;
    return !(machine->grammar->backward ? pattern->left.fresh : pattern->right.fresh);
}

void linden_finish_links(LindenJob *job, const LindenGrammar *grammar, LindenLinks *links)
{
    linden_links_join(links);
    const LindenTable *table = &grammar->tables[LINDEN_GROWTH];
    for (size_t id = 0; id < table->kinds && !links->stop; id++)
        if (grammar->ignored[id] && table->traits[id] & (LINDEN_USES_CONTEXT | LINDEN_USES_HOST))
            linden_links_find_stops(job, links, grammar->axis_only);
}

void linden_machine_match(LindenMachine *machine, const LindenPattern *pattern, size_t limit,
                          LindenMatches *matches)
{
    LindenLinks *old = machine->old_links;
    if (!old->word) {
        linden_links_begin(machine->job, old, machine->word, machine->grammar->ignored);
        for (size_t chunk = 0; chunk * LINDEN_CHUNK < old->length; chunk++)
            linden_links_chunk(old, chunk);
        linden_finish_links(machine->job, machine->grammar, old);
    }
    if (pattern->left.fresh || pattern->right.fresh)
        linden_links_extend(machine->job, machine->fresh_links);
    linden_match(machine->job, pattern, (LindenPlace){old, machine->fresh_links, machine->position},
                 limit, matches);
}

/* Most guards accept the first match, so the others are found only on a retry. */
static bool bind_match(LindenMachine *machine, const LindenRule *rule, const LindenInstruction *at)
{
    while (machine->matches.count <= at->a)
        LINDEN_PUSH(machine->job, machine->matches, (LindenMatches){0});
    const LindenPattern *pattern = &rule->patterns[at->a];
    LindenMatches *matches = &machine->matches.at[at->a];
    if (at->op == LINDEN_MATCH)
        matches->tried = 0;
    if (matches->tried < 2)
        linden_machine_match(machine, pattern, matches->tried ? SIZE_MAX : 1, matches);
    if (matches->tried >= matches->count)
        return false;
    for (uint32_t i = 0; i < pattern->binds; i++)
        machine->registers[at->d + i] = matches->values[matches->tried * pattern->binds + i];
    matches->tried++;
    return true;
}

#define FETCH(operand) banks[linden_bank(operand)][linden_slot(operand)]

static LindenValue rehearse(LindenMachine *machine, LindenCommand command,
                            const LindenValue *arguments, size_t count)
{
    if (command == LINDEN_GET && !(machine->turtle->varying >> arguments[0] % 64 & 1))
        return linden_command(machine->turtle, command, arguments, count);
    LindenCall *call = machine->rehearsal;
    if (call->made || linden_is_question(command, count))
        return LINDEN_BEYOND;
    *call = (LindenCall){.made = true, .command = command, .count = count};
    memcpy(call->arguments, arguments, count * sizeof *arguments);
    return LINDEN_VOID;
}

static LindenValue command(LindenMachine *machine, const LindenRule *rule,
                           const LindenInstruction *at, const LindenValue *const banks[])
{
    if (!machine->turtle)
        return LINDEN_BEYOND;
    LindenValue arguments[LINDEN_MAX_ARGUMENTS];
    arguments[0] = LINDEN_VOID;
    for (uint32_t i = 0; i < at->b; i++)
        arguments[i] = FETCH(rule->operands[at->a + i]);
    if (machine->rehearsal)
        return rehearse(machine, (LindenCommand)at->c, arguments, at->b);
    LindenValue result = linden_command(machine->turtle, (LindenCommand)at->c, arguments, at->b);
    if (result != LINDEN_BEYOND) {
        LINDEN_RESERVE(machine->job, machine->log, machine->log_capacity, machine->logged);
        machine->log[machine->logged++] = result;
    }
    return result;
}

static LindenValue draw(LindenMachine *machine, uint32_t op, LindenValue a, LindenValue b)
{
    if (!linden_is_number(a) || !linden_is_number(b))
        return LINDEN_BEYOND;
    machine->drew = true;
    return linden_real((op == LINDEN_UNIFORM ? linden_uniform : linden_normal)(
        machine->seed, machine->draws++, linden_number(a), linden_number(b)));
}

static LindenOutcome run(LindenMachine *machine, const LindenRule *rule,
                         const LindenValue *parameters, LindenSpan *successor)
{
    /* A successor's values are gathered just above the registers. */
    LINDEN_RESERVE(machine->job, machine->registers, machine->register_capacity,
                   rule->registers + rule->widest);
    LindenValue *registers = machine->registers;
    const LindenValue *const banks[LINDEN_BANKS] = {registers, parameters, rule->constants};

    for (const LindenInstruction *next = rule->code;;) {
        const LindenInstruction *at = next++;
        LindenValue result = LINDEN_BEYOND;
        switch (at->op) {
        case LINDEN_JUMP:
            next = rule->code + at->c;
            continue;
        case LINDEN_UNLESS:
            if (FETCH(at->a) == LINDEN_FALSE)
                next = rule->code + at->c;
            continue;
        case LINDEN_MATCH:
        case LINDEN_RETRY:
            if (!linden_can_match(machine, &rule->patterns[at->a]))
                return LINDEN_DECLINED;
            if (bind_match(machine, rule, at) == (at->op == LINDEN_RETRY))
                next = rule->code + at->c;
            continue;
        case LINDEN_KEEP:
            return LINDEN_KEPT;
        case LINDEN_YIELD: {
            const LindenSuccessor *to = machine->yielded = &rule->successors[at->a];
            LindenValue *values = registers + rule->registers;
            for (size_t i = 0; i < to->value_count; i++)
                values[i] = FETCH(to->operands[i]);
            *successor = (LindenSpan){to->ids, values, to->length, to->value_count};
            return LINDEN_REPLACED;
        }
        case LINDEN_MOVE:
            result = FETCH(at->a);
            break;
        case LINDEN_COMMAND:
            result = command(machine, rule, at, banks);
            break;
        case LINDEN_UNIFORM:
        case LINDEN_NORMAL:
            result = draw(machine, at->op, FETCH(at->a), FETCH(at->b));
            break;
        default:
            result = linden_operate(at->op, FETCH(at->a), FETCH(at->b));
        }
        if (result == LINDEN_BEYOND)
            return LINDEN_DECLINED;
        registers[at->d] = result;
    }
}

static LindenOutcome call_host(LindenMachine *machine, LindenRule *rule, LindenId id,
                               const LindenValue *parameters, LindenSpan *successor)
{
    LindenGrammar *grammar = machine->grammar;
    machine->draws = machine->replayed = 0;
    linden_word_clear(&machine->successor);
    bool replaced = grammar->call(machine, rule, id, parameters);
    grammar->epoch++;
    /* The closure may have named modules never seen before. */
    if (grammar->tables[machine->phase].kinds < linden_kind_count())
        linden_grammar_extend(machine->job, grammar, machine->phase);
    *successor = linden_span(&machine->successor);
    return replaced ? LINDEN_REPLACED : LINDEN_KEPT;
}

LindenOutcome linden_apply(LindenMachine *machine, LindenRule *rule, LindenId id,
                           const LindenValue *values, LindenSpan *successor)
{
    const LindenValue *parameters = linden_parameters(id, values);
    machine->draws = machine->logged = 0;
    if (rule->native && rule->epoch != machine->grammar->epoch && !machine->detached)
        machine->grammar->refresh(machine->job, machine->grammar, rule);
    LindenOutcome outcome =
        rule->native ? run(machine, rule, parameters, successor) : LINDEN_DECLINED;
    if (outcome != LINDEN_DECLINED || machine->detached)
        return outcome;
    return call_host(machine, rule, id, parameters, successor);
}

void linden_machine_free(LindenMachine *machine)
{
    for (size_t i = 0; i < machine->matches.count; i++)
        linden_free(machine->matches.at[i].values);
    linden_free(machine->matches.at);
    linden_free(machine->host_matches.values);
    linden_free(machine->registers);
    linden_free(machine->log);
    linden_word_free(&machine->successor);
}
