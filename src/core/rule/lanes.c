/* A SIMD interpreter.  Each register is a column, with a lane for each module.  Jumps only go
 * forward, so the program is read once from top to bottom: a lane that jumps is inactive until the
 * instruction at which it resumes.  If every active lane holds doubles, arithmetic is done on all
 * lanes, active or not; otherwise lane by lane.  The rare lane that must go back for another
 * context, or make a pair, is run again by the scalar interpreter. */
#include "core/rule/lanes.h"

#include "core/rule/apply.h"
#include "core/rule/data.h"

/* The instruction at which a lane resumes.  It is signed, which vector units compare faster. */
typedef int64_t Resume;

#define DONE INT64_MAX
#define NEEDS_SCALAR (INT64_MAX - 1)

typedef struct {
    LindenMachine *machine;
    const LindenRule *rule;
    const LindenLanes *lanes;
    LindenColumns *room;
    size_t count, active;
    Resume pc;
    size_t claimed;      /* how many of a lane's results may belong to one that is done */
    uint64_t known_real; /* operands that hold doubles in every lane that will read them */
    Resume *resume;
    uint64_t *draws;
    LindenValue *registers, *parameters, *spare[2];
} Run;

#define EACH_LANE(run) for (size_t i = 0, lanes_ = (run)->count; i < lanes_; i++)

/* As ?: but with no branch or masked store, either of which costs several times as much. */
LINDEN_INLINE uint64_t blend(bool first, uint64_t a, uint64_t b)
{
    return b ^ ((a ^ b) & -(uint64_t)first);
}

LINDEN_INLINE LindenValue *target(const Run *run, uint32_t slot)
{
    return run->registers + (size_t)slot * LINDEN_LANES;
}

LINDEN_INLINE const LindenValue *spread(const Run *run, LindenValue value, size_t spare)
{
    LindenValue *to = run->spare[spare];
    EACH_LANE (run)
        to[i] = value;
    return to;
}

LINDEN_INLINE const LindenValue *column(const Run *run, LindenOperand operand, size_t spare)
{
    if (linden_bank(operand) == LINDEN_CONSTANTS)
        return spread(run, run->rule->constants[linden_slot(operand)], spare);
    return (linden_bank(operand) == LINDEN_REGISTERS ? run->registers : run->parameters) +
           (size_t)linden_slot(operand) * LINDEN_LANES;
}

LINDEN_INLINE void count_active(Run *run)
{
    const Resume *resume = run->resume;
    Resume pc = run->pc;
    size_t inactive = 0;
    EACH_LANE (run)
        inactive += resume[i] > pc;
    run->active = run->count - inactive;
}

/* Whether the active lanes of V hold only values from LOW up to HIGH. */
LINDEN_INLINE bool all_between(const Run *run, const LindenValue *v, LindenValue low,
                               LindenValue high)
{
    const Resume *resume = run->resume;
    uint64_t outside = 0;
    if (run->active == run->count) {
        EACH_LANE (run)
            outside |= -(uint64_t)(v[i] - low >= high - low);
        return !outside;
    }
    EACH_LANE (run)
        outside |= (uint64_t)(resume[i] <= run->pc) & (uint64_t)(v[i] - low >= high - low);
    return !outside;
}

LINDEN_INLINE bool all_real(const Run *run, const LindenValue *v)
{
    return all_between(run, v, 0, LINDEN_TAGGED(LINDEN_INTEGER, 0));
}

/* The bit of KNOWN_REAL for a register or a parameter, or 0 if there are too many. */
LINDEN_INLINE uint64_t real_bit(LindenOperand operand)
{
    return linden_slot(operand) < 32
               ? UINT64_C(1) << (linden_slot(operand) +
                                 32 * (linden_bank(operand) == LINDEN_PARAMETERS))
               : 0;
}

/* An operand as doubles: a column, or else one value for all lanes. */
typedef struct {
    const LindenValue *column;
    double value;
} Reals;

/* An integer constant beside a column acts as a double, but for a zero that divides or negates. */
LINDEN_INLINE bool as_reals(Run *run, LindenOp op, LindenOperand operand, Reals *reals)
{
    if (linden_bank(operand) == LINDEN_CONSTANTS) {
        LindenValue v = run->rule->constants[linden_slot(operand)];
        if (!linden_is_real(v) &&
            (!linden_is_integer(v) ||
             (linden_numerator(v) == 0 && !(linden_operation_traits[op] & LINDEN_COMPARES))))
            return false;
        *reals = (Reals){NULL, linden_number(v)};
        return true;
    }
    *reals = (Reals){column(run, operand, 0), 0};
    if (run->known_real & real_bit(operand))
        return true;
    if (!all_real(run, reals->column))
        return false;
    /* A lane that is inactive now may read the operand when it resumes. */
    run->known_real |= run->active == run->count ? real_bit(operand) : 0;
    return true;
}

LINDEN_INLINE bool operate_on_reals(Run *run, const LindenInstruction *at)
{
    Reals a;
    Reals b;
    if (!linden_is_operation(at->op) || !(linden_operation_traits[at->op] & LINDEN_ON_REALS) ||
        !as_reals(run, at->op, at->a, &a) || !as_reals(run, at->op, at->b, &b) ||
        (!a.column && !b.column))
        return false;
    LindenValue *restrict d = target(run, at->d);
    switch (at->op) {
#define LOOP(first, second, result)                                                                \
    EACH_LANE (run) {                                                                              \
        double x = (first);                                                                        \
        double y = (second);                                                                       \
        d[i] = (result);                                                                           \
    }
#define CASE(name, result)                                                                         \
    case LINDEN_##name:                                                                            \
        if (!a.column) {                                                                           \
            LOOP(a.value, linden_real_of(b.column[i]), result)                                     \
        } else if (!b.column) {                                                                    \
            LOOP(linden_real_of(a.column[i]), b.value, result)                                     \
        } else {                                                                                   \
            LOOP(linden_real_of(a.column[i]), linden_real_of(b.column[i]), result)                 \
        }                                                                                          \
        break;
        LINDEN_REAL_OPERATIONS(CASE)
#undef CASE
#undef LOOP
    default:
        break;
    }
    /* Only lanes that are active here will ever read the result. */
    if (!(linden_operation_traits[at->op] & LINDEN_COMPARES))
        run->known_real |= real_bit(linden_operand(LINDEN_REGISTERS, at->d));
    return true;
}

LINDEN_INLINE bool operate(Run *run, const LindenInstruction *at)
{
    if (operate_on_reals(run, at))
        return true;
    LindenValue *d = target(run, at->d);
    const LindenValue *a = column(run, at->a, 0);
    const LindenValue *b = column(run, at->b, 1);
    /* Neighbours often have equal operands, and constants always do. */
    LindenValue last_a = LINDEN_BEYOND;
    LindenValue last_b = LINDEN_BEYOND;
    LindenValue result = LINDEN_BEYOND;
    EACH_LANE (run) {
        if (run->resume[i] > run->pc)
            continue;
        if (a[i] != last_a || b[i] != last_b) {
            last_a = a[i];
            last_b = b[i];
            result = linden_is_operation(at->op)
                         ? linden_operate(at->op, last_a, last_b)
                         : linden_read_data(run->machine, at->op, last_a, last_b);
            if (result == LINDEN_BEYOND)
                return false;
        }
        d[i] = result;
    }
    return true;
}

LINDEN_INLINE bool draw(const Run *run, const LindenInstruction *at)
{
    const LindenValue *a = column(run, at->a, 0);
    const LindenValue *b = column(run, at->b, 1);
    LindenValue *restrict d = target(run, at->d);
    uint64_t *restrict draws = run->draws;
    const Resume *resume = run->resume;
    const uint32_t *places = run->lanes->places;
    uint64_t key = run->lanes->key;
    uint64_t first = run->lanes->first;
    Resume pc = run->pc;
    if (at->op == LINDEN_UNIFORM && all_real(run, a) && all_real(run, b)) {
        EACH_LANE (run)
            d[i] = linden_real(linden_uniform(linden_seed(key, first + places[i]), draws[i],
                                              linden_real_of(a[i]), linden_real_of(b[i])));
    } else if (all_between(run, a, 0, LINDEN_FALSE) && all_between(run, b, 0, LINDEN_FALSE)) {
        EACH_LANE (run)
            if (resume[i] <= pc)
                d[i] = linden_real((at->op == LINDEN_UNIFORM ? linden_uniform : linden_normal)(
                    linden_seed(key, first + places[i]), draws[i], linden_number(a[i]),
                    linden_number(b[i])));
    } else {
        return false;
    }
    EACH_LANE (run)
        draws[i] += resume[i] <= pc;
    return true;
}

/* Copies parameter K of COUNT adjacent modules of kind ID. */
LINDEN_INLINE void copy_row(LindenValue *restrict to, LindenId id, const LindenValue *values,
                            size_t k, size_t count)
{
    size_t stride = linden_stored[id];
    const LindenValue *from = linden_parameters(id, values) + k;
    if (stride == 1)
        memcpy(to, from, count * sizeof *to);
    else
        for (size_t i = 0; i < count; i++)
            to[i] = from[i * stride];
}

typedef struct {
    size_t from, to;
} Range;

/* In a row of like modules, the neighbours are the row itself, shifted.  Returns the
   lanes for which that settled it: all but those near where the row ends. */
LINDEN_INLINE Range match_row(const Run *run, const LindenInstruction *at)
{
    const LindenLanes *lanes = run->lanes;
    const LindenPattern *pattern = &run->rule->patterns[at->a];
    size_t first = lanes->first + lanes->places[0];
    const LindenId *ids = lanes->word->ids + first;
    size_t before = pattern->left.count;
    size_t after = pattern->right.count;
    if (!lanes->row || run->machine->grammar->ignored[ids[0]] || before + after >= run->count)
        return (Range){0, 0};
    bool starts = first < before || !linden_all_alike(ids - before, before + 1);
    bool ends = first + run->count + after > lanes->word->length ||
                !linden_all_alike(ids + run->count - 1, after + 1);
    Range inner = {starts ? before : 0, run->count - (ends ? after : 0)};
    size_t stored = linden_stored[ids[0]];
    const LindenValue *start = lanes->values + lanes->offsets[inner.from] - before * stored;
    for (size_t e = 0; e < before + after; e++) {
        const LindenElement *element =
            e < before ? &pattern->left.elements[e] : &pattern->right.elements[e - before];
        if (element->want != LINDEN_WANT_MODULE || !linden_fits(pattern, element, ids[0]))
            return (Range){0, 0};
        for (uint32_t k = 0; k < element->binds; k++)
            copy_row(target(run, at->d + element->first + k) + inner.from, ids[0],
                     start + (e + (e >= before)) * stored, k, inner.to - inner.from);
    }
    return inner;
}

static size_t count_matches(const Run *run, const LindenPattern *pattern, size_t lane, size_t limit)
{
    LindenPlace place = {
        run->machine->old_links, NULL, run->lanes->first + run->lanes->places[lane], 0, {0}};
    place.next = place.position + 1;
    linden_match(run->machine->job, pattern, place, limit, &run->room->matches);
    return run->room->matches.count;
}

/* The commonest pattern of all: one module on the left, with one parameter. */
static void match_one_left(const Run *run, const LindenInstruction *at, Range range)
{
    const LindenPattern *pattern = &run->rule->patterns[at->a];
    const LindenLinks links = *run->machine->old_links;
    const size_t first = run->lanes->first;
    const uint32_t *places = run->lanes->places;
    const LindenId *ids = links.word->ids;
    const LindenValue *values = run->lanes->values;
    const bool plain = !links.chunks[first / LINDEN_CHUNK].row;
    const Resume pc = run->pc;
    Resume *restrict resume = run->resume;
    LindenValue *restrict to = target(run, at->d);
    LindenId fitting = LINDEN_OPEN;
    for (size_t i = range.from; i < range.to; i++) {
        if (resume[i] > pc)
            continue;
        uint32_t left =
            plain ? links.at[first + places[i]].link : linden_left_of(&links, first + places[i]);
        if (plain && left - first < LINDEN_CHUNK && ids[left] == fitting)
            to[i] = values[links.at[left].offset];
        else if (!linden_bind_left(&links, pattern, left, to + i, LINDEN_LANES))
            resume[i] = at->c;
        else if (linden_stored[ids[left]])
            fitting = ids[left];
    }
}

static void match_lanes(const Run *run, const LindenInstruction *at, Range range)
{
    const LindenPattern *pattern = &run->rule->patterns[at->a];
    const LindenLinks *links = run->machine->old_links;
    if (pattern->left.count == 1 && pattern->binds == 1 && !pattern->right.count) {
        match_one_left(run, at, range);
        return;
    }
    for (size_t i = range.from; i < range.to; i++) {
        if (run->resume[i] > run->pc)
            continue;
        if (pattern->right.count == 0) {
            uint32_t left = linden_left_of(links, run->lanes->first + run->lanes->places[i]);
            if (!linden_bind_left(links, pattern, left, target(run, at->d) + i, LINDEN_LANES))
                run->resume[i] = at->c;
        } else if (count_matches(run, pattern, i, 1) == 0) {
            run->resume[i] = at->c;
        } else {
            for (uint32_t k = 0; k < pattern->binds; k++)
                target(run, at->d + k)[i] = run->room->matches.values[k];
        }
    }
}

LINDEN_INLINE void match(Run *run, const LindenInstruction *at)
{
    Range settled = match_row(run, at);
    if (settled.to - settled.from == run->count)
        return;
    match_lanes(run, at, (Range){0, settled.from});
    match_lanes(run, at, (Range){settled.to, run->count});
    count_active(run);
}

LINDEN_INLINE void retry(Run *run, const LindenPattern *pattern)
{
    if (pattern->axis_only || pattern->right.count == 0)
        return;
    EACH_LANE (run)
        if (run->resume[i] <= run->pc && count_matches(run, pattern, i, 2) == 2)
            run->resume[i] = NEEDS_SCALAR;
    count_active(run);
}

/* Sends the active lanes to instruction TO. */
LINDEN_INLINE void jump(Run *run, Resume to)
{
    Resume *restrict resume = run->resume;
    Resume pc = run->pc;
    EACH_LANE (run)
        resume[i] = (Resume)blend(resume[i] > pc, (uint64_t)resume[i], (uint64_t)to);
    run->active = 0;
}

LINDEN_INLINE void jump_unless(Run *run, const LindenValue *test, Resume to)
{
    Resume *restrict resume = run->resume;
    Resume pc = run->pc;
    size_t leaving = 0;
    EACH_LANE (run) {
        bool leaves = (resume[i] <= pc) & (test[i] == LINDEN_FALSE);
        leaving += leaves;
        resume[i] = (Resume)blend(leaves, (uint64_t)to, (uint64_t)resume[i]);
    }
    run->active -= leaving;
}

/* A lane that is inactive and not yet done may be written over, as its turn is still to come. */
LINDEN_INLINE void finish(Run *run, const LindenSuccessor *successor)
{
    const Resume *resume = run->resume;
    const LindenSuccessor **restrict successors = run->lanes->successors;
    size_t stride = run->rule->widest;
    size_t count = successor ? successor->value_count : 0;
    Resume pc = run->pc;
    for (size_t k = 0; k < count; k++) {
        const LindenValue *from = column(run, successor->operands[k], 0);
        LindenValue *restrict to = run->lanes->results + k;
        if (k < run->claimed) {
            EACH_LANE (run)
                to[i * stride] = blend(resume[i] > pc, to[i * stride], from[i]);
        } else if (stride == 1) {
            memcpy(to, from, run->count * sizeof *to);
        } else {
            EACH_LANE (run)
                to[i * stride] = from[i];
        }
    }
    run->claimed = linden_max(run->claimed, count);
    EACH_LANE (run)
        successors[i] = (const LindenSuccessor *)(uintptr_t)blend(
            resume[i] > pc, (uintptr_t)successors[i], (uintptr_t)successor);
    jump(run, DONE);
}

LINDEN_INLINE void load_parameters(Run *run, uint32_t arity)
{
    const LindenLanes *lanes = run->lanes;
    const LindenId *ids = lanes->word->ids + lanes->first;
    if (lanes->row && linden_stored[ids[lanes->places[0]]] == 1) {
        /* The word's own values are the column. */
        run->parameters = (LindenValue *)lanes->values + lanes->offsets[0];
        return;
    }
    for (size_t k = 0; k < arity; k++) {
        LindenValue *restrict to = run->parameters + k * LINDEN_LANES;
        if (lanes->row) {
            copy_row(to, ids[lanes->places[0]], lanes->values + lanes->offsets[0], k, run->count);
        } else {
            EACH_LANE (run)
                to[i] =
                    linden_parameters(ids[lanes->places[i]], lanes->values + lanes->offsets[i])[k];
        }
    }
}

LINDEN_VECTORISED static bool execute(Run start, uint32_t arity)
{
    Run *run = &start;
    EACH_LANE (run)
        run->resume[i] = 0;
    if (run->rule->draws)
        memset(run->draws, 0, run->count * sizeof *run->draws);
    load_parameters(run, arity);
    for (; run->pc < (Resume)run->rule->length; run->pc++) {
        const LindenInstruction *at = &run->rule->code[run->pc];
        if (at->jump_target)
            count_active(run);
        if (run->active == 0)
            continue;
        switch (at->op) {
        case LINDEN_MOVE: {
            const LindenValue *a = column(run, at->a, 0);
            LindenValue *d = target(run, at->d);
            EACH_LANE (run)
                d[i] = blend(run->resume[i] <= run->pc, a[i], d[i]);
            run->known_real &= ~real_bit(linden_operand(LINDEN_REGISTERS, at->d));
            break;
        }
        case LINDEN_JUMP:
            jump(run, at->c);
            break;
        case LINDEN_UNLESS:
            jump_unless(run, column(run, at->a, 0), at->c);
            break;
        case LINDEN_MATCH:
            match(run, at);
            break;
        case LINDEN_RETRY:
            retry(run, &run->rule->patterns[at->a]);
            break;
        case LINDEN_YIELD:
            finish(run, &run->rule->successors[at->a]);
            break;
        case LINDEN_KEEP:
            finish(run, NULL);
            break;
        case LINDEN_UNIFORM:
        case LINDEN_NORMAL:
            if (!draw(run, at))
                return false;
            break;
        default:
            if (linden_instruction_traits[at->op] & LINDEN_SCALAR)
                jump(run, NEEDS_SCALAR);
            else if (!operate(run, at))
                return false;
        }
    }
    return true;
}

static bool apply_singly(LindenMachine *machine, LindenRule *rule, const LindenLanes *lanes,
                         size_t lane)
{
    machine->position = lanes->first + lanes->places[lane];
    machine->seed = linden_seed(lanes->key, machine->position);
    LindenSpan successor;
    LindenOutcome outcome = linden_apply(machine, rule, lanes->word->ids[machine->position],
                                         lanes->values + lanes->offsets[lane], &successor);
    lanes->successors[lane] = outcome == LINDEN_REPLACED ? machine->yielded : NULL;
    if (outcome == LINDEN_REPLACED)
        memcpy(lanes->results + lane * rule->widest, successor.values,
               successor.value_count * sizeof(LindenValue));
    return outcome != LINDEN_DECLINED;
}

bool linden_apply_to_lanes(LindenMachine *machine, LindenColumns *room, LindenRule *rule,
                           const LindenLanes *lanes)
{
    /* The columns are four of working space, then the parameters, and then the registers. */
    enum { WORTH_RUNNING_TOGETHER = 6, WORKING_COLUMNS = 4, CACHE_LINE = 64 };
    uint32_t arity = linden_kinds[lanes->word->ids[lanes->first + lanes->places[0]]].arity;
    LINDEN_RESERVE(machine->job, room->values, room->capacity,
                   (WORKING_COLUMNS + arity + rule->registers) * LINDEN_LANES +
                       CACHE_LINE / sizeof(LindenValue));
    LindenValue *columns = room->values + (-(uintptr_t)room->values % CACHE_LINE) / sizeof *columns;
    const size_t width = LINDEN_LANES;
    Run run = {.machine = machine,
               .rule = rule,
               .lanes = lanes,
               .room = room,
               .count = lanes->count,
               .active = lanes->count,
               .resume = (Resume *)columns,
               .draws = columns + width,
               .spare = {columns + 2 * width, columns + 3 * width},
               .parameters = columns + WORKING_COLUMNS * width,
               .registers = columns + (WORKING_COLUMNS + arity) * width};

    bool together = lanes->count >= WORTH_RUNNING_TOGETHER;
    if (together) {
        if (!execute(run, arity))
            return false;
        if (!rule->has_scalar)
            return true;
    }
    for (size_t i = 0; i < lanes->count; i++)
        if ((!together || run.resume[i] == NEEDS_SCALAR) && !apply_singly(machine, rule, lanes, i))
            return false;
    return true;
}
