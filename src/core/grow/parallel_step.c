/* The word is cut into chunks.  If the grammar's tallies give each chunk's size in the next
   generation, that is allocated once and each chunk writes its own part.  Otherwise a round
   of chunks is rewritten into drafts, which are then copied into place.  A chunk that needs
   the host is rewritten on its thread; programs in tasks have no effects to undo. */
#include "core/grow/parallel_step.h"

#include "core/base/threads.h"
#include "core/grow/plan.h"
#include "core/rule/apply.h"

enum { DRAFTS_EACH = 24 }; /* chunks in a round, for each thread */

typedef struct {
    LindenMachine machine;
    LindenPlan *plan;
} Worker;

typedef struct {
    LindenJob *job;
    LindenGrammar *grammar;
    const LindenTable *table;
    const LindenWord *from;
    LindenWord *to;
    uint64_t key;
    LindenLinks links;
    LindenChunk *chunks;
    Worker *workers[LINDEN_MAX_THREADS];
    LindenWord *drafts;
    size_t first; /* chunk of the round */
} Step;

LINDEN_INLINE void add(LindenTally *sum, const LindenTally *more, uint64_t times)
{
    sum->values_before += more->values_before * times;
    sum->length += more->length * times;
    sum->values += more->values * times;
    sum->modules += more->modules * times;
}

/* Sums the tallies and the traits of a chunk's modules, and links them if a rule needs context. */
LINDEN_VECTORISED static void measure_chunk(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Step *step = data;
    size_t first = index * LINDEN_CHUNK;
    size_t length = linden_min(LINDEN_CHUNK, step->from->length - first);
    const LindenId *ids = step->from->ids + first;
    const LindenTable *table = step->table;
    LindenChunk chunk = {.first = first,
                         .length = length,
                         .row = linden_all_alike(ids, length),
                         .traits = table->traits[ids[0]]};
    if (chunk.row) {
        add(&chunk.size, &table->tally[ids[0]], length);
    } else {
        /* A tally's four counts are added as one vector. */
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
        worker->plan = linden_plan_make(&worker->machine, step->from, step->key);
        step->workers[number] = worker;
    }
    return step->workers[number];
}

/* Rewrites a chunk into DRAFT a module at a time.  Returns false if MACHINE declines. */
static bool draft_singly(const Step *step, size_t index, LindenMachine *machine, LindenWord *draft)
{
    LindenChunk *chunk = &step->chunks[index];
    const LindenId *ids = step->from->ids + chunk->first;
    LindenSpan kept = {.ids = ids, .values = step->from->values + chunk->start.values_before};
    linden_word_clear(draft);
    for (size_t i = 0; i < chunk->length; i++) {
        LindenRule *rule = step->table->rules[ids[i]];
        LindenOutcome outcome = LINDEN_KEPT;
        LindenSpan successor;
        const LindenValue *values = kept.values + kept.value_count;
        if (rule) {
            machine->position = chunk->first + i;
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
    LindenChunk *chunk = &step->chunks[index];
    Worker *worker = get_worker(step, number);
    chunk->declined = !linden_plan_decide(worker->plan, chunk);
    if (!chunk->declined)
        linden_plan_write(worker->plan, step->to->ids + chunk->start.length,
                          step->to->values + chunk->start.values);
}

static void write_draft(void *data, size_t slot, unsigned number)
{
    Step *step = data;
    size_t index = step->first + slot;
    LindenChunk *chunk = &step->chunks[index];
    Worker *worker = get_worker(step, number);
    LindenWord *draft = &step->drafts[slot];
    if (chunk->traits & (LINDEN_ASKS_HOST | LINDEN_ASSEMBLES)) {
        chunk->declined =
            chunk->traits & LINDEN_ASKS_HOST || !draft_singly(step, index, &worker->machine, draft);
        return;
    }
    chunk->declined = !linden_plan_decide(worker->plan, chunk);
    if (chunk->declined)
        return;
    chunk->size = linden_plan_size(worker->plan);
    linden_word_clear(draft);
    linden_word_reserve(step->job, draft, chunk->size.length, chunk->size.values);
    linden_plan_write(worker->plan, draft->ids, draft->values);
}

static void copy_draft(void *data, size_t slot, unsigned worker)
{
    (void)worker;
    const Step *step = data;
    const LindenChunk *chunk = &step->chunks[step->first + slot];
    memcpy(step->to->ids + chunk->start.length, step->drafts[slot].ids,
           chunk->size.length * sizeof(LindenId));
    memcpy(step->to->values + chunk->start.values, step->drafts[slot].values,
           chunk->size.values * sizeof(LindenValue));
}

/* Sets where each chunk starts.  Returns the whole word's sizes and traits. */
static LindenChunk place_chunks(const Step *step, size_t count)
{
    LindenChunk total = {0};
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
    linden_check_word_size(step->job, size->modules, size->length);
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

/* The share of spare room to take when the word has LENGTH symbols so far, and the chunks still to
 * come are REST times those done.  They are likely to grow as those did, but a guess is not worth
 * much memory. */
static double spare_for(size_t length, double rest)
{
    const double margin = 1.05;
    const double most_share = 0.25;
    const double free_symbols = 4e6;
    return linden_lesser(margin * rest, most_share + free_symbols / (double)(length + 1));
}

static void rewrite_by_drafts(Step *step, size_t count, size_t round)
{
    LindenTally size = {0};
    for (step->first = 0; step->first < count; step->first += round) {
        size_t slots = linden_min(round, count - step->first);
        linden_parallel(step->job, slots, write_draft, step);
        for (size_t slot = 0; slot < slots; slot++) {
            LindenChunk *chunk = &step->chunks[step->first + slot];
            if (chunk->declined)
                draft_on_host(step, step->first + slot, &step->drafts[slot]);
            chunk->start = size;
            add(&size, &chunk->size, 1);
        }
        double rest = (double)(count - step->first - slots) / (double)(step->first + slots);
        make_room(step, &size, spare_for(size.length, rest));
        linden_parallel(step->job, slots, copy_draft, step);
        step->job->poll(step->job);
    }
}

static bool run_passes(Step *step, size_t count)
{
    LindenJob *job = step->job;
    linden_parallel(job, count, measure_chunk, step);
    LindenChunk total = place_chunks(step, count);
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
                 .chunks = linden_allocate(job, count, sizeof(LindenChunk))};
    if (traits & LINDEN_USES_CONTEXT)
        linden_links_begin(job, &step.links, from, grammar->ignored);

    bool done = run_passes(&step, count);
    for (unsigned i = 0; i < job->threads; i++)
        if (step.workers[i]) {
            Worker *worker = step.workers[i];
            linden_machine_free(&worker->machine);
            linden_plan_free(worker->plan);
            linden_free(worker);
        }
    linden_links_free(&step.links);
    linden_free(step.chunks);
    return done;
}
