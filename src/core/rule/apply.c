/* The interpreter of rule programs, for one module at a time.  An instruction that cannot give
 * Scheme's own result leaves LINDEN_BEYOND, and the host then makes the call that it came from. */

#include "core/rule/apply.h"

#include "core/rule/data.h"
#include "core/shape/organ.h"

enum {
    POLL_EVERY = 1 << 16, /* turns of a loop */
    MOST_TURNS = 1 << 22, /* in a task, which cannot be interrupted */
    FEW_CELLS = 1 << 18,  /* are not worth collecting */
    MOST_MEGABYTES = 512, /* for one application's stack, pairs and successor */
    FEW_ARGUMENTS = 16
};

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

/* In a dry run, a rule's one command is noted and not carried out. */
static LindenValue note_command(LindenMachine *machine, LindenCommand command,
                                const LindenValue *arguments, size_t count)
{
    if (command == LINDEN_GET && !(machine->turtle->varying >> arguments[0] % 64 & 1))
        return linden_command(machine->turtle, command, arguments, count);
    LindenCall *call = machine->dry_run;
    if (call->made || linden_is_question(command, count))
        return LINDEN_BEYOND;
    *call = (LindenCall){.made = true, .command = command, .count = count};
    memcpy(call->arguments, arguments, count * sizeof *arguments);
    return LINDEN_VOID;
}

static LindenValue call(LindenMachine *machine, const LindenValue *values, size_t count,
                        LindenEffect effect)
{
    if (machine->detached)
        return LINDEN_BEYOND;
    LindenGrammar *grammar = machine->grammar;
    LindenValue result = grammar->host->call(machine, values, count);
    if (effect == LINDEN_ANYTHING) {
        grammar->epoch++;
        grammar->host->refresh(machine->job, grammar, machine->rule);
    }
    return result;
}

static LindenValue call_listed(LindenMachine *machine, const LindenOperand *operands, size_t count,
                               const LindenValue *const banks[], LindenEffect effect)
{
    LindenValue few[FEW_ARGUMENTS];
    *few = LINDEN_VOID;
    LindenValue *values =
        count > FEW_ARGUMENTS ? linden_allocate(machine->job, count, sizeof *values) : few;
    for (size_t i = 0; i < count; i++)
        values[i] = FETCH(operands[i]);
    LindenValue result = call(machine, values, count, effect);
    if (values != few)
        linden_free(values);
    return result;
}

/* Before a command's operands is listed a procedure that gives it, or says what is wrong. */
static __attribute__((noinline)) LindenValue
command(LindenMachine *machine, const LindenInstruction *at, const LindenValue *const banks[])
{
    const LindenOperand *operands = machine->rule->operands + at->a;
    LindenValue arguments[LINDEN_MAX_ARGUMENTS];
    arguments[0] = LINDEN_VOID;
    for (uint32_t i = 0; i < at->b; i++)
        arguments[i] = FETCH(operands[i]);
    if (machine->dry_run)
        return machine->rule->conses
                   ? LINDEN_BEYOND
                   : note_command(machine, (LindenCommand)at->c, arguments, at->b);
    LindenValue result = LINDEN_BEYOND;
    if (machine->turtle && (!machine->rule->conses || linden_adopt(machine, arguments, at->b)))
        result = linden_command(machine->turtle, (LindenCommand)at->c, arguments, at->b);
    return result != LINDEN_BEYOND
               ? result
               : call_listed(machine, operands - 1, at->b + 1, banks, LINDEN_RARE);
}

static LindenValue draw(LindenMachine *machine, uint32_t op, LindenValue a, LindenValue b)
{
    if (!linden_is_number(a) || !linden_is_number(b))
        return LINDEN_BEYOND;
    machine->drew = true;
    return linden_real((op == LINDEN_UNIFORM ? linden_uniform : linden_normal)(
        machine->seed, machine->draws++, linden_number(a), linden_number(b)));
}

static LindenValue organ_area(const LindenJob *job, LindenValue value)
{
    const LindenAsset *asset = job->asset(value);
    return asset && asset->kind == LINDEN_ORGAN_ASSET
               ? linden_real(((const LindenOrgan *)asset)->sizes.area)
               : LINDEN_BEYOND;
}

/* Tidies up after some TURNS of a loop.  Returns false if a task has looped for long enough. */
static bool may_go_on(LindenMachine *machine, uint64_t turns)
{
    if (machine->cells.count > 2 * machine->live_cells + machine->stack.count + FEW_CELLS)
        linden_collect_cells(machine);
    LindenWord *made = &machine->successor;
    size_t bytes = (machine->stack.count + made->value_count) * sizeof(LindenValue) +
                   made->length * sizeof(LindenId) + machine->live_cells * sizeof(LindenCell);
    bool too_much = bytes > (size_t)MOST_MEGABYTES << 20;
    if (machine->detached)
        return turns < MOST_TURNS && !too_much;
    if (machine->phase != LINDEN_RENDERING)
        linden_check_word_size(machine->job, linden_word_count(made), made->length);
    if (too_much) {
        machine->grammar->host->blame(machine);
        linden_exceed(machine->job,
                      "its recursion is over the limit of %d MB; does it lack a base case?",
                      MOST_MEGABYTES);
    }
    machine->job->poll(machine->job);
    return true;
}

static void enter(LindenMachine *machine, const LindenInstruction *at)
{
    size_t top = machine->stack.count;
    LINDEN_RESERVE(machine->job, machine->stack.at, machine->stack.capacity, top + at->b + 1);
    memcpy(machine->stack.at + top, machine->registers + at->a, at->b * sizeof(LindenValue));
    machine->stack.at[top + at->b] = (LindenValue)(at - machine->rule->code);
    machine->stack.count += at->b + 1;
}

static const LindenInstruction *leave(LindenMachine *machine)
{
    const LindenInstruction *entry =
        machine->rule->code + machine->stack.at[--machine->stack.count];
    machine->stack.count -= entry->b;
    memcpy(machine->registers + entry->a, machine->stack.at + machine->stack.count,
           entry->b * sizeof(LindenValue));
    return machine->rule->code + entry->c;
}

/* A successor's values are gathered just above the registers. */
LINDEN_INLINE bool fill_in(LindenMachine *machine, const LindenSuccessor *to,
                           const LindenValue *const banks[], LindenSpan *span)
{
    LindenValue *values = machine->registers + machine->rule->registers;
    for (size_t i = 0; i < to->value_count; i++)
        values[i] = FETCH(to->operands[i]);
    *span = (LindenSpan){to->ids, values, to->length, to->value_count};
    return !machine->rule->conses || linden_adopt(machine, values, to->value_count);
}

static LindenOutcome run(LindenMachine *machine, const LindenRule *rule, LindenSpan *successor)
{
    LINDEN_RESERVE(machine->job, machine->registers, machine->register_capacity,
                   rule->registers + rule->widest);
    LindenValue *registers = machine->registers;
    const LindenValue *const banks[LINDEN_BANKS] = {registers, machine->parameters,
                                                    rule->constants};
    machine->cells.count = machine->live_cells = machine->stack.count = 0;
    uint64_t turns = 0;
    LindenTurtle *turtle = machine->dry_run ? NULL : machine->turtle;

    for (const LindenInstruction *next = rule->code;;) {
        const LindenInstruction *at = next++;
        LindenValue result = LINDEN_BEYOND;
        switch (at->dispatch) {
        case LINDEN_QUICK_GET:
            if (LINDEN_LIKELY(turtle && at->slot < turtle->row_size)) {
                registers[at->d] = linden_extras(turtle)[at->slot];
                continue;
            }
            result = command(machine, at, banks);
            break;
        case LINDEN_QUICK_SET:
            registers[at->d] = LINDEN_VOID;
            if (LINDEN_LIKELY(turtle && linden_set_quickly(turtle, at->slot, FETCH(at->operand))))
                continue;
            result = command(machine, at, banks);
            break;
        case LINDEN_QUICK_DRAW:
            registers[at->d] = LINDEN_VOID;
            if (LINDEN_LIKELY(turtle && linden_draw_quickly(turtle, FETCH(at->operand))))
                continue;
            result = command(machine, at, banks);
            break;
        case LINDEN_MOVE:
            registers[at->d] = FETCH(at->a);
            continue;
        case LINDEN_LOOP:
            if (++turns % POLL_EVERY == 0 && !may_go_on(machine, turns))
                return LINDEN_DECLINED;
            __attribute__((fallthrough));
        case LINDEN_JUMP:
            next = rule->code + at->c;
            continue;
        case LINDEN_UNLESS:
            if (FETCH(at->a) == LINDEN_FALSE)
                next = rule->code + at->c;
            continue;
        case LINDEN_MATCH:
        case LINDEN_RETRY:
            /* The host says why context is not to be had. */
            if (!linden_can_match(machine, &rule->patterns[at->a])) {
                call(machine, &FETCH(at->b), 1, LINDEN_RARE);
                return LINDEN_DECLINED;
            }
            if (bind_match(machine, rule, at) == (at->op == LINDEN_RETRY))
                next = rule->code + at->c;
            continue;
        case LINDEN_ENTER:
            enter(machine, at);
            continue;
        case LINDEN_RETURN:
            next = leave(machine);
            continue;
        case LINDEN_KEEP:
            return LINDEN_KEPT;
        case LINDEN_YIELD:
            machine->yielded = &rule->successors[at->a];
            return fill_in(machine, machine->yielded, banks, successor) ? LINDEN_REPLACED
                                                                        : LINDEN_DECLINED;
        case LINDEN_EMIT:
            if (!fill_in(machine, &rule->successors[at->a], banks, successor))
                return LINDEN_DECLINED;
            linden_word_append(machine->job, &machine->successor, *successor);
            continue;
        case LINDEN_SPLICE: {
            LindenOutcome outcome = linden_splice(machine, FETCH(at->a));
            if (outcome == LINDEN_REPLACED)
                continue;
            if (outcome == LINDEN_KEPT && !at->b)
                call(machine, (LindenValue[]){FETCH(at->c), FETCH(at->a)}, 2, LINDEN_RARE);
            return at->b ? outcome : LINDEN_DECLINED;
        }
        case LINDEN_DONE:
            linden_word_reserve(machine->job, &machine->successor, 0, 0);
            *successor = linden_span(&machine->successor);
            return LINDEN_REPLACED;
        case LINDEN_ABSORB:
            machine->absorbed_after = at->a;
            machine->absorbed_before = at->b;
            continue;
        case LINDEN_ORGAN_AREA:
            result = organ_area(machine->job, FETCH(at->a));
            break;
        case LINDEN_STEP:
            registers[at->d] = linden_integer((int64_t)machine->grammar->step);
            continue;
        case LINDEN_CONS:
            registers[at->d] = LINDEN_TAGGED(LINDEN_CELL, machine->cells.count);
            LINDEN_PUSH(machine->job, machine->cells, (LindenCell){FETCH(at->a), FETCH(at->b)});
            continue;
        case LINDEN_COMMAND:
        case LINDEN_CALL:
        case LINDEN_RAISE:
            result = at->op == LINDEN_COMMAND ? command(machine, at, banks)
                                              : call_listed(machine, rule->operands + at->a, at->b,
                                                            banks, (LindenEffect)at->c);
            if (result == LINDEN_BEYOND || at->op == LINDEN_RAISE)
                return LINDEN_DECLINED;
            break;
        case LINDEN_UNIFORM:
        case LINDEN_NORMAL:
            result = draw(machine, at->op, FETCH(at->a), FETCH(at->b));
            break;
#define CASE(name, unused)                                                                         \
    case LINDEN_##name: {                                                                          \
        LindenValue a = FETCH(at->a);                                                              \
        LindenValue b = FETCH(at->b);                                                              \
        if (linden_is_real(a) && linden_is_real(b)) {                                              \
            registers[at->d] = linden_operate(LINDEN_##name, a, b);                                \
            continue;                                                                              \
        }                                                                                          \
        result = linden_operate(LINDEN_##name, a, b);                                              \
        break;                                                                                     \
    }
            LINDEN_REAL_OPERATIONS(CASE)
#undef CASE
        default:
            result = linden_is_operation(at->op)
                         ? linden_operate_slowly(at->op, FETCH(at->a), FETCH(at->b))
                         : linden_read_data(machine, at->op, FETCH(at->a), FETCH(at->b));
        }
        if (__builtin_expect(result == LINDEN_BEYOND, 0)) {
            if (at->op == LINDEN_COMMAND)
                return LINDEN_DECLINED;
            result = call(machine, (LindenValue[]){FETCH(at->c), FETCH(at->a), FETCH(at->b)}, 3,
                          LINDEN_RARE);
            if (result == LINDEN_BEYOND)
                return LINDEN_DECLINED;
        }
        registers[at->d] = result;
    }
}

LindenOutcome linden_apply(LindenMachine *machine, LindenRule *rule, LindenId id,
                           const LindenValue *values, LindenSpan *successor)
{
    LindenGrammar *grammar = machine->grammar;
    machine->rule = rule;
    machine->id = id;
    machine->parameters = linden_parameters(id, values);
    machine->draws = 0;
    linden_word_clear(&machine->successor);
    if (rule->native && rule->epoch != grammar->epoch && !machine->detached)
        grammar->host->refresh(machine->job, grammar, rule);
    LindenOutcome outcome = LINDEN_DECLINED;
    if (rule->native) {
        outcome = run(machine, rule, successor);
    } else if (!machine->detached) {
        outcome = grammar->host->run_closure(machine) ? LINDEN_REPLACED : LINDEN_KEPT;
        grammar->epoch++;
        *successor = linden_span(&machine->successor);
    }
    machine->declined |= outcome == LINDEN_DECLINED;
    return outcome;
}
