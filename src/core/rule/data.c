#include "core/rule/data.h"

/* A list that is longer or deeper than this may be circular, so it is left to the host. */
enum { LONGEST = 1 << 20, DEEPEST = 200, ANY_ARITY = INT32_MAX };

static LindenType type_of_plain(LindenValue value)
{
    if (linden_is_real(value))
        return LINDEN_IS_REAL;
    if (linden_is_number(value))
        return linden_is_integer(value) ? LINDEN_IS_INTEGER : LINDEN_IS_RATIO;
    return linden_is_cell(value) ? LINDEN_IS_PAIR : LINDEN_IS_OTHER;
}

LindenValue linden_read_data(LindenMachine *machine, uint32_t op, LindenValue a, LindenValue b)
{
    a = linden_current(machine, a);
    if (op == LINDEN_EQ)
        return linden_boolean(a == linden_current(machine, b));
    if (linden_is_cell(a) && (op == LINDEN_CAR || op == LINDEN_CDR)) {
        const LindenCell *cell = &machine->cells.at[a & LINDEN_PAYLOAD];
        return op == LINDEN_CAR ? cell->car : cell->cdr;
    }
    if (linden_is_hosted(a))
        return machine->grammar->host->inspect(machine, op, a, b);
    return op == LINDEN_TYPE ? linden_integer(type_of_plain(a)) : LINDEN_BEYOND;
}

bool linden_adopt(LindenMachine *machine, LindenValue *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!linden_is_cell(values[i]))
            continue;
        if (machine->detached)
            return false;
        values[i] = machine->grammar->host->adopt(machine, values[i]);
    }
    return true;
}

/* NUMBERS has, for each cell, one more than its new number, or 0 if it is dead.  A register that
 * the program has not set yet may name a cell that is not there. */
static void mark(const LindenCells *cells, uint32_t *numbers, const LindenValue *values,
                 size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (linden_is_cell(values[i]) && (values[i] & LINDEN_PAYLOAD) < cells->count)
            numbers[values[i] & LINDEN_PAYLOAD] = 1;
}

static void renumber(const LindenCells *cells, const uint32_t *numbers, LindenValue *values,
                     size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (linden_is_cell(values[i]) && (values[i] & LINDEN_PAYLOAD) < cells->count)
            values[i] = LINDEN_TAGGED(LINDEN_CELL, numbers[values[i] & LINDEN_PAYLOAD] - 1U);
}

/* A cell refers only to older ones, so one sweep back marks them all, and one forward moves them.
 */
void linden_collect_cells(LindenMachine *machine)
{
    LindenCells *cells = &machine->cells;
    uint32_t *numbers = linden_zeroed(machine->job, cells->count, sizeof *numbers);
    mark(cells, numbers, machine->registers, machine->rule->registers);
    mark(cells, numbers, machine->stack.at, machine->stack.count);
    for (size_t i = cells->count; i-- > 0;)
        if (numbers[i])
            mark(cells, numbers, (LindenValue[]){cells->at[i].car, cells->at[i].cdr}, 2);
    uint32_t live = 0;
    for (size_t i = 0; i < cells->count; i++) {
        if (!numbers[i])
            continue;
        LindenValue parts[2] = {cells->at[i].car, cells->at[i].cdr};
        renumber(cells, numbers, parts, 2);
        cells->at[live] = (LindenCell){parts[0], parts[1]};
        numbers[i] = ++live;
    }
    renumber(cells, numbers, machine->registers, machine->rule->registers);
    renumber(cells, numbers, machine->stack.at, machine->stack.count);
    cells->count = machine->live_cells = live;
    linden_free(numbers);
}

/* Takes the first element off *LIST.  Returns LINDEN_BEYOND if it has none. */
static LindenValue pop(LindenMachine *machine, LindenValue *list)
{
    LindenValue first = linden_read_data(machine, LINDEN_CAR, *list, *list);
    *list = linden_read_data(machine, LINDEN_CDR, *list, *list);
    return first;
}

static LindenId kind_of(LindenMachine *machine, LindenValue symbol, uint32_t arity)
{
    LindenCachedKind *cached = &machine->cached[linden_mix(symbol + arity) % LINDEN_CACHED_KINDS];
    if (cached->symbol != symbol || cached->arity != arity ||
        (cached->id == LINDEN_CLOSE && arity != ANY_ARITY))
        *cached =
            (LindenCachedKind){symbol, arity, machine->grammar->host->find_kind(symbol, arity)};
    return cached->id < machine->grammar->tables[machine->phase].kinds ? cached->id : LINDEN_CLOSE;
}

static void append_id(LindenMachine *machine, LindenId id)
{
    linden_word_reserve(machine->job, &machine->successor, 1, 0);
    machine->successor.ids[machine->successor.length++] = id;
}

/* Returns false on meeting anything but modules of known kinds with plain parameters. */
static bool append_all(LindenMachine *machine, LindenValue list, size_t depth)
{
    LindenWord *word = &machine->successor;
    while (list != LINDEN_NULL) {
        LindenValue rest = pop(machine, &list);
        LindenValue name = pop(machine, &rest);
        if (!linden_is_hosted(name) || word->length > LONGEST)
            return false;
        if (kind_of(machine, name, ANY_ARITY) == LINDEN_OPEN) {
            append_id(machine, LINDEN_OPEN);
            if (depth == DEEPEST || !append_all(machine, rest, depth + 1))
                return false;
            append_id(machine, LINDEN_CLOSE);
            continue;
        }
        uint32_t arity = 0;
        for (; rest != LINDEN_NULL; arity++) {
            LindenValue parameter = pop(machine, &rest);
            if (parameter == LINDEN_BEYOND || linden_is_cell(parameter) || arity == DEEPEST)
                return false;
            linden_word_reserve(machine->job, word, 0, 1);
            word->values[word->value_count++] = parameter;
        }
        LindenId id = kind_of(machine, name, arity);
        if (id == LINDEN_CLOSE)
            return false;
        append_id(machine, id);
    }
    return true;
}

LindenOutcome linden_splice(LindenMachine *machine, LindenValue list)
{
    LindenWord *word = &machine->successor;
    if (list != LINDEN_NULL && !linden_is_object(list))
        return LINDEN_KEPT;
    size_t length = word->length;
    size_t value_count = word->value_count;
    if (!machine->grammar->flat && append_all(machine, list, 0))
        return LINDEN_REPLACED;
    if (machine->detached)
        return LINDEN_DECLINED;
    word->length = length;
    word->value_count = value_count;
    return machine->grammar->host->splice(machine, list) ? LINDEN_REPLACED : LINDEN_KEPT;
}
