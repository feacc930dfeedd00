/* A plan lists the modules of a chunk that have a rule, and what becomes of each.  Those that
   share a rule are decided together, as lanes. */
#include "core/grow/plan.h"

#include "core/rule/lanes.h"

struct LindenPlan {
    LindenMachine *machine;
    const LindenTable *table;
    const LindenWord *from;
    uint64_t key;
    LindenColumns room;

    const LindenChunk *chunk;
    const LindenId *ids; /* of the chunk */
    const LindenValue *values;
    size_t count;
    LindenId row_kind; /* if not 0, PLACES and OFFSETS are those of a whole row of this kind */
    uint32_t places[LINDEN_CHUNK + 1], offsets[LINDEN_CHUNK + 1];
    const LindenSuccessor *successors[LINDEN_CHUNK]; /* null for a module that is kept */
    const LindenSuccessor *same; /* of a whole row, whose results are then packed; or null */

    /* The successors' values.  Under one rule they are STRIDE apart; otherwise see STARTS. */
    LindenValue *results;
    size_t result_capacity, stride;
    bool one_rule;
    size_t starts[LINDEN_CHUNK];
};

LindenPlan *linden_plan_make(LindenMachine *machine, const LindenWord *from, uint64_t key)
{
    LindenPlan *plan = linden_allocate(machine->job, 1, sizeof *plan);
    plan->machine = machine;
    plan->table = &machine->grammar->tables[LINDEN_GROWTH];
    plan->from = from;
    plan->key = key;
    plan->room = (LindenColumns){0};
    plan->row_kind = 0;
    plan->results = NULL;
    plan->result_capacity = 0;
    return plan;
}

void linden_plan_free(LindenPlan *plan)
{
    linden_free(plan->room.values);
    linden_free(plan->room.matches.values);
    linden_free(plan->results);
    linden_free(plan);
}

/* Deciding */

/* Lists a chunk that is all of one kind. */
LINDEN_INLINE void list_row(LindenPlan *plan)
{
    LindenId id = *plan->ids;
    plan->count = plan->table->rules[id] ? plan->chunk->length : 0;
    plan->one_rule = plan->count > 0;
    if (!plan->count || plan->row_kind == id)
        return;
    plan->row_kind = id;
    for (uint32_t i = 0, stored = linden_stored[id]; i < LINDEN_CHUNK; i++) {
        plan->places[i] = i;
        plan->offsets[i] = i * stored;
    }
}

/* Lists the modules that have a rule.  Which those are is hard to predict, so there is no branch:
 * each module is written to the list, and stays only if the count then advances. */
LINDEN_INLINE void list_ruled(LindenPlan *plan)
{
    const LindenId *ids = plan->ids;
    LindenRule *const *rules = plan->table->rules;
    size_t count = 0;
    uint64_t any = 0;
    uint64_t sum = 0;
    for (uint32_t i = 0, offset = 0, length = (uint32_t)plan->chunk->length; i < length; i++) {
        LindenId id = ids[i];
        uintptr_t rule = (uintptr_t)rules[id];
        plan->places[count] = i;
        plan->offsets[count] = offset;
        count += rule != 0;
        any |= rule;
        sum += rule;
        offset += linden_stored[id];
    }
    plan->count = count;
    plan->row_kind = 0;
    /* Do all the listed modules share one rule?  Comparing would need the branch that the loop
     * avoids.  But no rule's address is more than the bitwise or of them all, so their sum is COUNT
     * times that only if all are the same. */
    bool shared = count && sum == any * count;
    plan->one_rule = shared && plan->table->traits[ids[*plan->places]] & LINDEN_COMPUTES;
}

static LindenValue *reserve_results(LindenPlan *plan, size_t used, size_t more)
{
    LINDEN_RESERVE(plan->machine->job, plan->results, plan->result_capacity, used + more);
    return plan->results + used;
}

/* Returns the one module that all of a row becomes, or null.  Modules that are kept count if
   that is their own kind, and their values then join the results. */
LINDEN_INLINE const LindenSuccessor *sole_successor(const LindenPlan *plan)
{
    const LindenSuccessor *sole = plan->successors[plan->count / 2];
    size_t width = plan->stride;
    if (!sole || sole->length != 1 || sole->value_count != width)
        return NULL;
    uintptr_t difference = 0;
    for (size_t i = 0, count = plan->count; i < count; i++)
        difference |= (uintptr_t)plan->successors[i] ^ (uintptr_t)sole;
    for (size_t i = 0; difference && i < plan->count; i++) {
        if (plan->successors[i] == sole)
            continue;
        if (plan->successors[i] || sole->ids[0] != *plan->ids)
            return NULL;
        memcpy(plan->results + i * width, plan->values + i * width, width * sizeof(LindenValue));
    }
    return sole;
}

/* Decides modules that all have one rule, so that their lanes need no gathering. */
LINDEN_INLINE bool decide_alike(LindenPlan *plan, LindenLanes lanes)
{
    LindenRule *rule = plan->table->rules[plan->ids[*plan->places]];
    plan->stride = rule->widest;
    reserve_results(plan, 0, plan->count * plan->stride);
    for (size_t done = 0; done < plan->count; done += LINDEN_LANES) {
        lanes.count = linden_min(LINDEN_LANES, plan->count - done);
        lanes.places = plan->places + done;
        lanes.offsets = plan->offsets + done;
        lanes.successors = plan->successors + done;
        lanes.results = plan->results + done * plan->stride;
        if (!linden_apply_to_lanes(plan->machine, &plan->room, rule, &lanes))
            return false;
    }
    if (lanes.row)
        plan->same = sole_successor(plan);
    return true;
}

/* Gathers the modules of each rule in turn from those still waiting. */
LINDEN_INLINE bool decide_mixed(LindenPlan *plan, LindenLanes lanes)
{
    const LindenId *ids = plan->ids;
    LindenRule *const *rules = plan->table->rules;
    /* A rule that computes nothing always gives its first successor, so only the others wait. */
    uint32_t waiting[LINDEN_CHUNK + 1];
    size_t remaining = 0;
    for (uint32_t i = 0; i < plan->count; i++) {
        const LindenRule *rule = rules[ids[plan->places[i]]];
        plan->successors[i] = rule->successors;
        plan->starts[i] = 0;
        waiting[remaining] = i;
        remaining += (rule->traits & LINDEN_COMPUTES) != 0;
    }

    uint32_t members[LINDEN_LANES + 1] = {0};
    uint32_t places[LINDEN_LANES];
    uint32_t offsets[LINDEN_LANES];
    const LindenSuccessor *successors[LINDEN_LANES];
    lanes.places = places;
    lanes.offsets = offsets;
    lanes.successors = successors;
    for (size_t used = 0, next = 0; next < remaining;) {
        /* Looking a bounded way ahead keeps a chunk with very many rules linear. */
        size_t end = linden_min(remaining, next + LINDEN_LANES);
        LindenRule *rule = rules[ids[plan->places[waiting[next]]]];
        size_t count = 0;
        uint32_t others[LINDEN_LANES + 1];
        /* Part those of RULE from the others, without a branch. */
        for (size_t w = next; w < end; w++) {
            members[count] = others[w - next - count] = waiting[w];
            count += rules[ids[plan->places[waiting[w]]]] == rule;
        }
        next += count;
        memcpy(waiting + next, others, (end - next) * sizeof *waiting);

        for (size_t i = 0; i < count; i++) {
            places[i] = plan->places[members[i]];
            offsets[i] = plan->offsets[members[i]];
        }
        lanes.count = count;
        lanes.results = reserve_results(plan, used, count * rule->widest);
        if (!linden_apply_to_lanes(plan->machine, &plan->room, rule, &lanes))
            return false;
        for (size_t i = 0; i < count; i++, used += rule->widest) {
            plan->successors[members[i]] = successors[i];
            plan->starts[members[i]] = used;
        }
    }
    return true;
}

LINDEN_VECTORISED bool linden_plan_decide(LindenPlan *plan, const LindenChunk *chunk)
{
    plan->chunk = chunk;
    plan->ids = plan->from->ids + chunk->first;
    plan->values = plan->from->values + chunk->start.values_before;
    plan->same = NULL;
    if (chunk->row)
        list_row(plan);
    else
        list_ruled(plan);
    LindenLanes lanes = {.word = plan->from,
                         .values = plan->values,
                         .first = chunk->first,
                         .key = plan->key,
                         .row = chunk->row && plan->count};
    reserve_results(plan, 0, 0);
    return plan->one_rule ? decide_alike(plan, lanes) : decide_mixed(plan, lanes);
}

LindenTally linden_plan_size(const LindenPlan *plan)
{
    const LindenId *ids = plan->ids;
    LindenTally size = plan->chunk->size;
    if (!(plan->chunk->traits & LINDEN_UNEVEN))
        return size;
    /* The chunk's size assumed each kind's tally.  Correct it by what each module really becomes:
     * for the start of a row in one go, and then module by module. */
    const LindenTally *tally = plan->table->tally;
    size_t i = 0;
    for (; plan->chunk->row && i < plan->count && plan->successors[i]; i++) {
        size.length += plan->successors[i]->length;
        size.values += plan->successors[i]->value_count;
        size.modules += plan->successors[i]->modules;
    }
    size.length -= i * tally[ids[0]].length;
    size.values -= i * tally[ids[0]].values;
    size.modules -= i * tally[ids[0]].modules;
    for (; i < plan->count; i++) {
        const LindenTally *assumed = &tally[ids[plan->places[i]]];
        const LindenSuccessor *to = plan->successors[i];
        size.length += (to ? to->length : 1) - assumed->length;
        size.values += (to ? to->value_count : assumed->values_before) - assumed->values;
        size.modules += (to ? to->modules : 1) - assumed->modules;
    }
    return size;
}

/* Writing */

/* Where a chunk writes one of the word's two arrays.  Past END is another chunk's. */
typedef struct {
    char *at;
    const char *end;
} Cursor;

enum { NARROW = 16, WIDE = 32 };

/* A copy of up to VECTOR bytes, a constant, is made whole and the excess written over later. */
LINDEN_INLINE void put(Cursor *cursor, const void *from, size_t bytes, size_t vector)
{
    if (LINDEN_LIKELY(bytes <= vector && (size_t)(cursor->end - cursor->at) >= vector))
        memcpy(cursor->at, from, vector);
    else
        memcpy(cursor->at, from, bytes);
    cursor->at += bytes;
}

LINDEN_INLINE const LindenValue *results_of(const LindenPlan *plan, size_t i, bool one_rule)
{
    return plan->results + (one_rule ? i * plan->stride : plan->starts[i]);
}

/* For a chunk whose modules all keep their kinds. */
LINDEN_INLINE void write_values(const LindenPlan *plan, LindenValue *restrict to)
{
    memcpy(to, plan->values, plan->chunk->size.values * sizeof *to);
    if (plan->one_rule && plan->stride == 1) {
        const LindenValue *results = plan->results;
        for (size_t i = 0, count = plan->count; i < count; i++)
            if (plan->successors[i] && plan->successors[i]->value_count)
                to[plan->offsets[i]] = results[i];
        return;
    }
    for (size_t i = 0, count = plan->count; i < count; i++)
        for (size_t k = 0; plan->successors[i] && k < plan->successors[i]->value_count; k++)
            to[plan->offsets[i] + k] = results_of(plan, i, plan->one_rule)[k];
}

/* In a row there is nothing between one successor and the next, until a module is kept.  Returns
   how many come before that. */
LINDEN_INLINE size_t write_row(const LindenPlan *plan, Cursor *ids, Cursor *values, size_t vector)
{
    const LindenValue *results = plan->results;
    const size_t count = plan->count;
    const size_t stride = plan->stride;
    size_t i = 0;
    for (; i < count && plan->successors[i]; i++, results += stride) {
        const LindenSuccessor successor = *plan->successors[i];
        put(ids, successor.ids, successor.length * sizeof(LindenId), vector);
        put(values, results, successor.value_count * sizeof(LindenValue), vector);
    }
    return i;
}

/* WITH_VALUES is a constant in each caller, so that plain words skip half the work. */
LINDEN_INLINE void write_reshaped(const LindenPlan *plan, Cursor id_cursor, Cursor value_cursor,
                                  bool with_values)
{
    const LindenId *ids = plan->ids;
    const LindenValue *values = plan->values;
    const bool row = plan->chunk->row;
    const bool one_rule = plan->one_rule;
    const size_t count = plan->count;
    size_t place = 0;
    if (row && count && with_values)
        place = plan->stride * sizeof *values <= NARROW
                    ? write_row(plan, &id_cursor, &value_cursor, NARROW)
                    : write_row(plan, &id_cursor, &value_cursor, WIDE);
    size_t offset = place * linden_stored[ids[0]];
    for (size_t i = place; i < count; i++) {
        const LindenSuccessor *successor = plan->successors[i];
        if (!successor)
            continue;
        size_t here = plan->places[i];
        bool gap = !row || here != place;
        if (gap)
            put(&id_cursor, ids + place, (here - place) * sizeof *ids, WIDE);
        put(&id_cursor, successor->ids, successor->length * sizeof *ids, WIDE);
        place = here + 1;
        if (with_values) {
            if (gap)
                put(&value_cursor, values + offset, (plan->offsets[i] - offset) * sizeof *values,
                    WIDE);
            put(&value_cursor, results_of(plan, i, one_rule),
                successor->value_count * sizeof *values, WIDE);
            offset = plan->offsets[i] + linden_stored[ids[here]];
        }
    }
    put(&id_cursor, ids + place, (plan->chunk->length - place) * sizeof *ids, WIDE);
    if (with_values)
        put(&value_cursor, values + offset,
            (plan->chunk->size.values_before - offset) * sizeof *values, WIDE);
}

LINDEN_VECTORISED void linden_plan_write(const LindenPlan *plan, LindenId *ids, LindenValue *values)
{
    const LindenTally *size = &plan->chunk->size;
    Cursor id_cursor = {(char *)ids, (char *)(ids + size->length)};
    Cursor value_cursor = {(char *)values, (char *)(values + size->values)};
    if (plan->same) {
        LindenId id = plan->same->ids[0];
        for (size_t i = 0, count = plan->count; i < count; i++)
            ids[i] = id;
        memcpy(values, plan->results, size->values * sizeof *values);
    } else if (!(plan->chunk->traits & LINDEN_RESHAPES)) {
        memcpy(ids, plan->ids, size->length * sizeof *ids);
        write_values(plan, values);
    } else if (size->values) {
        write_reshaped(plan, id_cursor, value_cursor, true);
    } else {
        write_reshaped(plan, id_cursor, value_cursor, false);
    }
}
