/* A descent is a depth-first walk that can pause, so that the host gets its turn. */
#include "core/figure/shared_play.h"

#include "core/base/random.h"
#include "core/base/threads.h"

enum { STINT = 1 << 15, PROBES = 4096, TASK_RECORDS = 256 };

/* An entry being drawn. */
typedef struct {
    LindenPlacing placing;
    const LindenMove *next, *end;
} Visit;

typedef struct {
    const LindenShared *shared;
    LindenSink *sink;
    size_t batch;           /* how many records to gather for the sink */
    uint64_t work, painted; /* moves made, and how many of those were already painted */
    LINDEN_ARRAY(Visit) visits;
    LindenPrimitives out;
    char apart[64];
} Descent;

LINDEN_INLINE void emit(Descent *descent, const LindenPlacing *placing,
                        const LindenPrimitive *records, size_t count)
{
    LindenPrimitives *out = &descent->out;
    LINDEN_RESERVE(descent->shared->job, out->at, out->capacity, out->count + count);
    for (size_t i = 0; i < count;)
        i += linden_place_simple(&out->at[out->count + i], placing, &records[i]);
    out->count += count;
}

/* Returns whether MOVE is to an entry that the sink takes whole.  Its placing is then in the first
   free visit. */
LINDEN_INLINE bool make_move(Descent *descent, const LindenPlacing *outer, const LindenMove *move)
{
    const LindenShared *shared = descent->shared;
    if (!move->child) {
        emit(descent, outer, shared->records.at + move->first_record, move->records);
        return false;
    }
    const LindenEntry *entry = &shared->entries.at[move->child];
    const LindenCluster *local = &entry->bounds.drawing.cluster;
    LindenCluster cluster = {linden_placed(outer, move->center),
                             linden_out_of(&outer->frame, move->placing.frame.z), local->radius,
                             local->girth, local->flat};
    LindenDetail detail = descent->sink->detail(descent->sink, &cluster);
    descent->painted += detail == LINDEN_PAINTED;
    if (detail == LINDEN_SKIP || detail == LINDEN_PAINTED)
        return false;
    Visit *inner = &descent->visits.at[descent->visits.count];
    inner->placing.position = linden_placed(outer, move->placing.position);
    inner->placing.frame = linden_compose(&outer->frame, &move->placing.frame);
    if (detail == LINDEN_SKETCH || detail == LINDEN_CHORD) {
        const LindenDrawing *drawing = &entry->bounds.drawing;
        LindenPrimitive stem = detail == LINDEN_CHORD ? drawing->chord : linden_sketch(drawing);
        LindenPrimitives *out = &descent->out;
        LINDEN_RESERVE(shared->job, out->at, out->capacity, out->count + 1);
        linden_place_head(&out->at[out->count++], &inner->placing, &stem);
        return false;
    }
    if (descent->sink->whole_entries && descent->sink->whole_entries[move->child])
        return true;
    inner->next = shared->moves.at + entry->first_move;
    inner->end = inner->next + entry->move_count;
    descent->visits.count++;
    return false;
}

LINDEN_VECTORISED static void descend(void *data, size_t index, unsigned worker)
{
    Descent *descent = (Descent *)data + index;
    LindenPrimitives *out = &descent->out;
    for (size_t left = STINT; left && descent->visits.count; left--) {
        LINDEN_RESERVE(descent->shared->job, descent->visits.at, descent->visits.capacity,
                       descent->visits.count + 1);
        Visit *visit = &descent->visits.at[descent->visits.count - 1];
        bool whole = false;
        if (visit->next == visit->end)
            descent->visits.count--;
        else
            whole = make_move(descent, &visit->placing, visit->next++);
        descent->work++;
        if (out->count >= descent->batch || (out->count && (whole || !descent->visits.count))) {
            descent->sink->take(descent->sink, out->at, out->count, worker);
            out->count = 0;
        }
        if (whole)
            descent->sink->take_entry(descent->sink, visit->next[-1].child, &visit[1].placing);
    }
}

/* Knuth's estimate of the moves in a descent: the mean of many random paths down. */
static double estimate_work(const LindenShared *shared, LindenSink *const *sinks, size_t count)
{
    double sum = 0;
    Descent probe = {.shared = shared};
    LINDEN_RESERVE(shared->job, probe.visits.at, probe.visits.capacity, 1);
    for (uint64_t i = 0; i < PROBES; i++) {
        const LindenEntry *root = &shared->entries.at[shared->root];
        const LindenMove *first = shared->moves.at + root->first_move;
        Visit visit = {shared->start, first, first + root->move_count};
        probe.sink = sinks[i % count];
        double paths = (double)count;
        for (uint64_t depth = 0; paths < 1e30; depth++) {
            double moves = (double)(visit.end - visit.next);
            sum += paths *= moves;
            probe.visits.count = probe.out.count = 0;
            make_move(&probe, &visit.placing,
                      visit.next + (size_t)(moves * linden_draw(linden_mix(i), depth)));
            if (!probe.visits.count)
                break;
            visit = probe.visits.at[0];
        }
    }
    linden_free(probe.visits.at);
    linden_free(probe.out.at);
    return sum / PROBES;
}

void linden_play_shared(const LindenShared *shared, LindenSink *const *sinks, size_t count)
{
    LindenJob *job = shared->job;
    const LindenEntry *root = &shared->entries.at[shared->root];
    if (!root->move_count)
        return;
    const LindenMove *first = shared->moves.at + root->first_move;
    Descent *descents = linden_allocate(job, count, sizeof *descents);
    for (size_t i = 0; i < count; i++) {
        size_t batch = count > 1 ? TASK_RECORDS : LINDEN_BATCH_RECORDS;
        descents[i] = (Descent){shared, sinks[i], .batch = sinks[i]->unordered ? 1 : batch};
        LINDEN_PUSH(job, descents[i].visits,
                    (Visit){shared->start, first, first + root->move_count});
    }
    uint64_t work = 0;
    uint64_t painted = 0;
    for (size_t busy = count, round = 1; busy; round++) {
        if (count > 1)
            linden_parallel(job, busy, descend, descents);
        else
            descend(descents, 0, 0);
        size_t still = 0;
        uint64_t before = work;
        for (size_t i = 0; i < busy; i++) {
            work += descents[i].work;
            painted += descents[i].painted;
            descents[i].work = descents[i].painted = 0;
            if (descents[i].visits.count) {
                descents[still++] = descents[i];
            } else {
                linden_free(descents[i].visits.at);
                linden_free(descents[i].out.at);
            }
        }
        busy = still;
        linden_check_size(job, work / 2);
        /* Only skipping what is painted could make the estimate far too high. */
        if (round == 2 && busy && painted < work / 1000 && !sinks[0]->unordered)
            linden_check_size(
                job, (uint64_t)linden_lesser(estimate_work(shared, sinks, count) / 64, 1e19));
        linden_progress(job, work - before);
    }
    linden_free(descents);
}
