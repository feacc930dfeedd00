/* The word is cut into chunks.  If the grammar's tallies give each chunk's size in the next
   generation, that is allocated once and each chunk writes its own part.  Otherwise a round
   of chunks is rewritten into drafts, which are then copied into place.  A chunk that needs
   the host is rewritten on its thread; programs in tasks have no effects to undo. */
#include "core/grow/parallel_step.h"

#include "core/base/threads.h"
#include "core/rule/apply.h"
#include "core/rule/lanes.h"

enum { DRAFTS_EACH = 24 }; /* chunks in a round, for each thread */

typedef struct {
    LindenTally size, start;
    unsigned traits;
    bool row; /* all of one kind */
    bool declined;
} Chunk;

/* The modules of a chunk that have a rule, and what becomes of each. */
typedef struct {
    size_t count;
    uint32_t places[LINDEN_CHUNK + 1], offsets[LINDEN_CHUNK + 1];
    const LindenSuccessor *successors[LINDEN_CHUNK];
    size_t results[LINDEN_CHUNK]; /* where in the worker's results its values are */
    const LindenSuccessor *same;  /* of a whole row, whose results are then packed; or null */
} Plan;

typedef struct {
    LindenMachine machine;
    LindenColumns room;
    Plan plan;
    LindenValue *results;
    size_t result_capacity;
} Worker;

typedef struct {
    LindenJob *job;
    LindenGrammar *grammar;
    const LindenTable *table;
    const LindenWord *from;
    LindenWord *to;
    uint64_t key;
    LindenLinks links;
    Chunk *chunks;
    Worker *workers[LINDEN_MAX_THREADS];
    LindenWord *drafts;
    size_t first; /* chunk of the round */
} Step;

static size_t chunk_length(const Step *step, size_t chunk)
{
    return linden_min(LINDEN_CHUNK, step->from->length - chunk * LINDEN_CHUNK);
}

LINDEN_INLINE void add(LindenTally *sum, const LindenTally *more, uint64_t times)
{
    sum->values_before += more->values_before * times;
    sum->length += more->length * times;
    sum->values += more->values * times;
    sum->modules += more->modules * times;
}

LINDEN_VECTORISED static void survey(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Step *step = data;
    const LindenId *ids = step->from->ids + index * LINDEN_CHUNK;
    size_t length = chunk_length(step, index);
    const LindenTable *table = step->table;
    Chunk chunk = {.row = linden_all_alike(ids, length), .traits = table->traits[ids[0]]};
    if (chunk.row) {
        add(&chunk.size, &table->tally[ids[0]], length);
    } else {
        typedef uint64_t Four __attribute__((vector_size(sizeof(LindenTally))));
        Four sum = {0};
        for (size_t i = 0; i < length; i++) {
            Four more;
            memcpy(&more, &table->tally[ids[i]], sizeof more);
            sum += more;
            chunk.traits |= table->traits[ids[i]];
        }
        memcpy(&chunk.size, &sum, sizeof sum);
    }
    step->chunks[index] = chunk;
    if (step->links.word)
        linden_links_chunk(&step->links, index);
}

static Worker *get_worker(Step *step, unsigned number)
{
    if (!step->workers[number]) {
        Worker *worker = linden_allocate(step->job, 1, sizeof *worker);
        worker->machine = (LindenMachine){.job = step->job,
                                          .grammar = step->grammar,
                                          .detached = true,
                                          .old_links = &step->links};
        worker->room = (LindenColumns){0};
        worker->results = NULL;
        worker->result_capacity = 0;
        step->workers[number] = worker;
    }
    return step->workers[number];
}

LINDEN_INLINE void find_ruled(const Step *step, size_t index, Plan *plan)
{
    const LindenId *ids = step->from->ids + index * LINDEN_CHUNK;
    LindenRule *const *rules = step->table->rules;
    uint32_t length = (uint32_t)chunk_length(step, index);
    size_t count = 0;
    if (step->chunks[index].row) {
        uint32_t stored = linden_stored[ids[0]];
        count = rules[ids[0]] ? length : 0;
        for (size_t i = 0; i < count; i++) {
            plan->places[i] = (uint32_t)i;
            plan->offsets[i] = (uint32_t)i * stored;
        }
    } else {
        for (uint32_t i = 0, offset = 0; i < length; i++) {
            LindenId id = ids[i];
            plan->places[count] = i;
            plan->offsets[count] = offset;
            count += rules[id] != NULL;
            offset += linden_stored[id];
        }
    }
    plan->count = count;
    plan->same = NULL;
}

static LindenValue *reserve_results(const Step *step, Worker *worker, size_t used, size_t more)
{
    LINDEN_RESERVE(step->job, worker->results, worker->result_capacity, used + more);
    return worker->results + used;
}

/* Returns the one module that all of a row of kind ID becomes, or null.  Modules that
   are kept count if that is their own kind, and their VALUES then join the RESULTS. */
LINDEN_INLINE const LindenSuccessor *sole_successor(const Plan *plan, LindenId id,
                                                    const LindenValue *values, LindenValue *results,
                                                    size_t width)
{
    const LindenSuccessor *sole = plan->successors[plan->count / 2];
    if (!sole || sole->length != 1 || sole->value_count != width)
        return NULL;
    uintptr_t difference = 0;
    for (size_t i = 0, count = plan->count; i < count; i++)
        difference |= (uintptr_t)plan->successors[i] ^ (uintptr_t)sole;
    for (size_t i = 0; difference && i < plan->count; i++) {
        if (plan->successors[i] == sole)
            continue;
        if (plan->successors[i] || sole->ids[0] != id)
            return NULL;
        memcpy(results + i * width, values + i * width, width * sizeof *values);
    }
    return sole;
}

/* For a chunk in which all that have a rule have one rule. */
LINDEN_INLINE bool decide_alike(const Step *step, Worker *worker, LindenLanes lanes)
{
    Plan *plan = &worker->plan;
    LindenRule *rule = step->table->rules[step->from->ids[lanes.first + *plan->places]];
    LindenValue *results = reserve_results(step, worker, 0, plan->count * rule->widest);
    for (size_t done = 0; done < plan->count; done += LINDEN_LANES) {
        lanes.count = linden_min(LINDEN_LANES, plan->count - done);
        lanes.places = plan->places + done;
        lanes.offsets = plan->offsets + done;
        lanes.successors = plan->successors + done;
        lanes.results = results + done * rule->widest;
        if (!linden_apply_to_lanes(&worker->machine, &worker->room, rule, &lanes))
            return false;
    }
    if (lanes.row)
        plan->same =
            sole_successor(plan, step->from->ids[lanes.first], lanes.values, results, rule->widest);
    for (size_t i = 0; !plan->same && i < plan->count; i++)
        plan->results[i] = i * rule->widest;
    return true;
}

/* Gathers the modules of each rule in turn from those still waiting. */
LINDEN_INLINE bool decide_mixed(const Step *step, Worker *worker, LindenLanes lanes)
{
    Plan *plan = &worker->plan;
    const LindenId *ids = step->from->ids + lanes.first;
    LindenRule *const *rules = step->table->rules;
    uint32_t waiting[LINDEN_CHUNK + 1];
    size_t remaining = 0;
    for (uint32_t i = 0; i < plan->count; i++) {
        const LindenRule *rule = rules[ids[plan->places[i]]];
        plan->successors[i] = rule->successors;
        plan->results[i] = 0;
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
        lanes.results = reserve_results(step, worker, used, count * rule->widest);
        if (!linden_apply_to_lanes(&worker->machine, &worker->room, rule, &lanes))
            return false;
        for (size_t i = 0; i < count; i++, used += rule->widest) {
            plan->successors[members[i]] = successors[i];
            plan->results[members[i]] = used;
        }
    }
    return true;
}

/* Whether the modules that have a rule are of one kind, for which it computes. */
LINDEN_INLINE bool has_one_rule(const Step *step, size_t index, const Plan *plan)
{
    const LindenId *ids = step->from->ids + index * LINDEN_CHUNK;
    if (!plan->count || !(step->table->traits[ids[*plan->places]] & LINDEN_COMPUTES))
        return false;
    LindenId general = linden_kinds[ids[*plan->places]].general;
    for (size_t i = 1; i < plan->count; i++)
        if (ids[plan->places[i]] != ids[*plan->places] &&
            linden_kinds[ids[plan->places[i]]].general != general)
            return false;
    return true;
}

/* Fills the worker's plan for a chunk. */
LINDEN_VECTORISED static bool decide(Step *step, size_t index, Worker *worker)
{
    const Chunk *chunk = &step->chunks[index];
    find_ruled(step, index, &worker->plan);
    LindenLanes lanes = {.word = step->from,
                         .values = step->from->values + chunk->start.values_before,
                         .first = index * LINDEN_CHUNK,
                         .key = step->key,
                         .row = chunk->row && worker->plan.count};
    reserve_results(step, worker, 0, 0);
    return lanes.row || has_one_rule(step, index, &worker->plan)
               ? decide_alike(step, worker, lanes)
               : decide_mixed(step, worker, lanes);
}

/* The size of what the worker's plan makes of a chunk. */
LINDEN_INLINE LindenTally planned_size(const Step *step, size_t index, const Plan *plan)
{
    const LindenId *ids = step->from->ids + index * LINDEN_CHUNK;
    LindenTally size = step->chunks[index].size;
    if (!(step->chunks[index].traits & LINDEN_UNEVEN))
        return size;
    const LindenTally *tally = step->table->tally;
    size_t i = 0;
    for (; step->chunks[index].row && i < plan->count && plan->successors[i]; i++) {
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

/* Where a chunk writes one of the word's two arrays.  Past END is another chunk's. */
typedef struct {
    char *at;
    const char *end;
} Cursor;

LINDEN_INLINE void put(Cursor *cursor, const void *from, size_t bytes)
{
    enum { VECTOR = 32 };
    if (__builtin_expect(bytes <= VECTOR && cursor->end - cursor->at >= VECTOR, 1))
        memcpy(cursor->at, from, VECTOR);
    else
        memcpy(cursor->at, from, bytes);
    cursor->at += bytes;
}

/* WITH_VALUES is a constant in each caller, so that plain words skip half the work. */
LINDEN_INLINE void emit(const Step *step, size_t index, const Worker *worker, LindenId *to_ids,
                        LindenValue *to_values, bool with_values)
{
    const Chunk *chunk = &step->chunks[index];
    const Plan *plan = &worker->plan;
    const LindenId *ids = step->from->ids + index * LINDEN_CHUNK;
    const LindenValue *values = step->from->values + chunk->start.values_before;
    if (plan->same) {
        LindenId id = plan->same->ids[0];
        for (size_t i = 0, count = plan->count; i < count; i++)
            to_ids[i] = id;
        memcpy(to_values, worker->results, chunk->size.values * sizeof *to_values);
        return;
    }

    if (!(chunk->traits & LINDEN_RESHAPES)) {
        memcpy(to_ids, ids, chunk->size.length * sizeof *ids);
        memcpy(to_values, values, chunk->size.values * sizeof *values);
        for (size_t i = 0, count = plan->count; i < count; i++)
            for (size_t k = 0; plan->successors[i] && k < plan->successors[i]->value_count; k++)
                to_values[plan->offsets[i] + k] = worker->results[plan->results[i] + k];
        return;
    }

    Cursor id_cursor = {(char *)to_ids, (char *)(to_ids + chunk->size.length)};
    Cursor value_cursor = {(char *)to_values, (char *)(to_values + chunk->size.values)};
    const LindenValue *results = worker->results;
    const bool row = chunk->row;
    const size_t count = plan->count;
    /* In a row there is nothing between one successor and the next, until a module is kept. */
    size_t first = 0;
    for (; row && first < count && plan->successors[first]; first++) {
        size_t length = plan->successors[first]->length;
        size_t value_count = plan->successors[first]->value_count;
        put(&id_cursor, plan->successors[first]->ids, length * sizeof *ids);
        if (with_values)
            put(&value_cursor, results + plan->results[first], value_count * sizeof *values);
    }
    size_t place = first;
    size_t offset = first * linden_stored[ids[0]];
    for (size_t i = first; i < count; i++) {
        const LindenSuccessor *successor = plan->successors[i];
        if (!successor)
            continue;
        size_t here = plan->places[i];
        bool gap = !row || here != place;
        if (gap)
            put(&id_cursor, ids + place, (here - place) * sizeof *ids);
        put(&id_cursor, successor->ids, successor->length * sizeof *ids);
        place = here + 1;
        if (with_values) {
            if (gap)
                put(&value_cursor, values + offset, (plan->offsets[i] - offset) * sizeof *values);
            put(&value_cursor, results + plan->results[i], successor->value_count * sizeof *values);
            offset = plan->offsets[i] + linden_stored[ids[here]];
        }
    }
    put(&id_cursor, ids + place, (chunk_length(step, index) - place) * sizeof *ids);
    if (with_values)
        put(&value_cursor, values + offset, (chunk->size.values_before - offset) * sizeof *values);
}

LINDEN_VECTORISED static void emit_plan(const Step *step, size_t index, const Worker *worker,
                                        LindenId *ids, LindenValue *values)
{
    if (step->chunks[index].size.values)
        emit(step, index, worker, ids, values, true);
    else
        emit(step, index, worker, ids, values, false);
}

/* Rewrites a chunk into DRAFT a module at a time.  Returns false if MACHINE declines. */
static bool draft_singly(const Step *step, size_t index, LindenMachine *machine, LindenWord *draft)
{
    Chunk *chunk = &step->chunks[index];
    const LindenId *ids = step->from->ids + index * LINDEN_CHUNK;
    LindenSpan kept = {.ids = ids, .values = step->from->values + chunk->start.values_before};
    linden_word_clear(draft);
    for (size_t i = 0, length = chunk_length(step, index); i < length; i++) {
        LindenRule *rule = step->table->rules[ids[i]];
        LindenOutcome outcome = LINDEN_KEPT;
        LindenSpan successor;
        const LindenValue *values = kept.values + kept.value_count;
        if (rule) {
            machine->position = index * LINDEN_CHUNK + i;
            machine->seed = linden_seed(step->key, machine->position);
            outcome = linden_apply(machine, rule, ids[i], values, &successor);
        }
        if (outcome == LINDEN_DECLINED)
            return false;
        if (outcome == LINDEN_KEPT) {
            kept.length++;
            kept.value_count += linden_stored[ids[i]];
            continue;
        }
        linden_word_append(step->job, draft, kept);
        linden_word_append(step->job, draft, successor);
        kept = (LindenSpan){.ids = ids + i + 1, .values = values + linden_stored[ids[i]]};
    }
    linden_word_append(step->job, draft, kept);
    chunk->size = (LindenTally){chunk->size.values_before, draft->length, draft->value_count,
                                linden_word_count(draft)};
    return true;
}

static void draft_on_host(Step *step, size_t index, LindenWord *draft)
{
    LindenMachine *machine = &get_worker(step, 0)->machine;
    machine->detached = false;
    draft_singly(step, index, machine, draft);
    machine->detached = true;
}

static void write_in_place(void *data, size_t index, unsigned number)
{
    Step *step = data;
    Chunk *chunk = &step->chunks[index];
    Worker *worker = get_worker(step, number);
    chunk->declined = !decide(step, index, worker);
    if (!chunk->declined)
        emit_plan(step, index, worker, step->to->ids + chunk->start.length,
                  step->to->values + chunk->start.values);
}

static void write_draft(void *data, size_t slot, unsigned number)
{
    Step *step = data;
    size_t index = step->first + slot;
    Chunk *chunk = &step->chunks[index];
    Worker *worker = get_worker(step, number);
    LindenWord *draft = &step->drafts[slot];
    if (chunk->traits & (LINDEN_ASKS_HOST | LINDEN_ASSEMBLES)) {
        chunk->declined =
            chunk->traits & LINDEN_ASKS_HOST || !draft_singly(step, index, &worker->machine, draft);
        return;
    }
    chunk->declined = !decide(step, index, worker);
    if (chunk->declined)
        return;
    chunk->size = planned_size(step, index, &worker->plan);
    linden_word_clear(draft);
    linden_word_reserve(step->job, draft, chunk->size.length, chunk->size.values);
    emit_plan(step, index, worker, draft->ids, draft->values);
}

static void copy_draft(void *data, size_t slot, unsigned worker)
{
    (void)worker;
    const Step *step = data;
    const Chunk *chunk = &step->chunks[step->first + slot];
    memcpy(step->to->ids + chunk->start.length, step->drafts[slot].ids,
           chunk->size.length * sizeof(LindenId));
    memcpy(step->to->values + chunk->start.values, step->drafts[slot].values,
           chunk->size.values * sizeof(LindenValue));
}

/* Sets where each chunk starts.  Returns the whole word's sizes and traits. */
static Chunk place_chunks(const Step *step, size_t count)
{
    Chunk total = {0};
    for (size_t i = 0; i < count; i++) {
        step->chunks[i].start = total.size;
        add(&total.size, &step->chunks[i].size, 1);
        total.traits |= step->chunks[i].traits;
    }
    return total;
}

/* Makes room in the new word for SIZE, and for a share SPARE of that again. */
static void make_room(const Step *step, const LindenTally *size, double spare)
{
    LindenWord *to = step->to;
    linden_check_size(step->job, linden_max(size->modules, size->length / 4));
    if (!to->ids || size->length > to->id_capacity)
        to->ids =
            linden_resize(step->job, to->ids,
                          to->id_capacity = size->length + (size_t)((double)size->length * spare),
                          sizeof *to->ids);
    if (!to->values || size->values > to->value_capacity)
        to->values = linden_resize(step->job, to->values,
                                   to->value_capacity =
                                       size->values + (size_t)((double)size->values * spare),
                                   sizeof *to->values);
    to->length = to->counted = size->length;
    to->value_count = size->values;
    to->modules = size->modules;
}

static void rewrite_in_place(Step *step, size_t count, const LindenTally *size)
{
    make_room(step, size, 0);
    linden_parallel(step->job, count, write_in_place, step);
    for (step->first = 0; step->first < count; step->first++)
        if (step->chunks[step->first].declined) {
            draft_on_host(step, step->first, step->drafts);
            copy_draft(step, 0, 0);
            step->job->poll(step->job);
        }
}

static void rewrite_by_drafts(Step *step, size_t count, size_t round)
{
    LindenTally size = {0};
    for (step->first = 0; step->first < count; step->first += round) {
        size_t slots = linden_min(round, count - step->first);
        linden_parallel(step->job, slots, write_draft, step);
        for (size_t slot = 0; slot < slots; slot++) {
            Chunk *chunk = &step->chunks[step->first + slot];
            if (chunk->declined)
                draft_on_host(step, step->first + slot, &step->drafts[slot]);
            chunk->start = size;
            add(&size, &chunk->size, 1);
        }
        /* The rest is likely to grow as this part did, but a guess is not worth much memory. */
        double rest = (double)(count - step->first - slots) / (double)(step->first + slots);
        make_room(step, &size, linden_lesser(1.05 * rest, 0.25 + 4e6 / (double)(size.length + 1)));
        linden_parallel(step->job, slots, copy_draft, step);
        step->job->poll(step->job);
    }
}

static bool run_passes(Step *step, size_t count)
{
    LindenJob *job = step->job;
    linden_parallel(job, count, survey, step);
    Chunk total = place_chunks(step, count);
    if (total.traits & (LINDEN_USES_HOST | LINDEN_USES_TURTLE | LINDEN_USES_ORDER) ||
        (total.traits & LINDEN_ASKS_HOST && step->grammar->backward))
        return false;
    if (step->links.word)
        linden_finish_links(job, step->grammar, &step->links);
    bool even = !(total.traits & (LINDEN_UNEVEN | LINDEN_ASKS_HOST));
    size_t round = even ? 1 : linden_min(count, (size_t)DRAFTS_EACH * job->threads);
    step->drafts = linden_zeroed(job, round, sizeof *step->drafts);
    if (even)
        rewrite_in_place(step, count, &total.size);
    else
        rewrite_by_drafts(step, count, round);
    for (size_t i = 0; i < round; i++)
        linden_word_free(&step->drafts[i]);
    linden_free(step->drafts);
    return true;
}

bool linden_rewrite_in_parallel(LindenJob *job, LindenGrammar *grammar, const LindenWord *from,
                                uint64_t key, LindenWord *to)
{
    unsigned traits = linden_grammar_prepare(job, grammar, LINDEN_GROWTH);
    if (traits & LINDEN_USES_HOST)
        return false;
    size_t count = (from->length + LINDEN_CHUNK - 1) / LINDEN_CHUNK;
    Step step = {.job = job,
                 .grammar = grammar,
                 .table = &grammar->tables[LINDEN_GROWTH],
                 .from = from,
                 .to = to,
                 .key = key,
                 .chunks = linden_allocate(job, count, sizeof(Chunk))};
    if (traits & LINDEN_USES_CONTEXT)
        linden_links_begin(job, &step.links, from, grammar->ignored);

    bool done = run_passes(&step, count);
    for (unsigned i = 0; i < job->threads; i++)
        if (step.workers[i]) {
            Worker *worker = step.workers[i];
            linden_machine_free(&worker->machine);
            linden_free(worker->room.values);
            linden_free(worker->room.matches.values);
            linden_free(worker->results);
            linden_free(worker);
        }
    linden_links_free(&step.links);
    linden_free(step.chunks);
    return done;
}
