/* A branch that closes leaves the turtle as it found it.  So the state at the end
   of a slice follows from its spine: the modules outside all branches that both
   open and close in it.  The performer's turtle runs along the spines, leaving a
   copy of itself at each slice's start, and the copies then play the slices. */
#include "core/play/slices.h"

#include "core/base/threads.h"

typedef struct {
    uint32_t place, offset;
} Vertebra;

struct LindenSlice {
    LindenSpan span;
    uint64_t position;
    unsigned traits;
    size_t closes; /* branches opened in earlier slices that end here */
    size_t depth;  /* of branches outside those */
    size_t spine_start;
    Vertebra spine[LINDEN_SLICE + 1];
    LindenTurtle start, turtle;
    LindenMachine machine;
    bool declined;
};

static int32_t depth_change(LindenId id) { return (id == LINDEN_OPEN) - (id == LINDEN_CLOSE); }

static void find_spine(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const LindenSlicer *slicer = data;
    LindenSlice *slice = &slicer->slices[index];
    const uint16_t *traits = slicer->performer->machine.grammar->tables[LINDEN_RENDERING].traits;
    const LindenId *ids = slice->span.ids;
    size_t length = slice->span.length;
    int16_t least_before[LINDEN_SLICE];
    int32_t depth = 0;
    int32_t least = 0;
    size_t offset = 0;
    unsigned seen = 0;
    for (size_t i = 0; i < length; i++) {
        least_before[i] = (int16_t)least;
        depth += depth_change(ids[i]);
        least = depth < least ? depth : least;
        offset += linden_stored[ids[i]];
        seen |= traits[ids[i]];
    }
    slice->traits = offset > UINT32_MAX ? LINDEN_USES_HISTORY : seen;
    slice->closes = (size_t)-least;
    slice->span.value_count = offset;

    size_t next = LINDEN_SLICE;
    least = depth;
    for (size_t i = length; i-- > 0;) {
        int32_t before = depth - depth_change(ids[i]);
        int32_t inner = before > depth ? before : depth;
        offset -= linden_stored[ids[i]];
        slice->spine[next] = (Vertebra){(uint32_t)i, (uint32_t)offset};
        next -= (inner <= least) | (inner <= least_before[i]);
        depth = before;
        least = depth < least ? depth : least;
    }
    slice->spine_start = next + 1;
}

static void play(LindenSlicer *slicer, LindenSlice *slice)
{
    LindenTurtle *turtle = &slice->turtle;
    linden_turtle_copy(turtle, &slice->start, slice->closes);
    slice->declined =
        !linden_perform(slicer->performer, &slice->machine, slice->span, slice->position);
    const LindenSink *sink = slicer->performer->turtle.sink;
    if (!sink)
        turtle->out.count = 0;
    for (size_t i = 0; i < turtle->out.count && !sink->unordered;
         i += linden_records(&turtle->out.at[i]))
        if (turtle->out.at[i].shape == LINDEN_STEM)
            turtle->out.at[i].number += slice->depth & LINDEN_MAX_NUMBER;
}

static void play_task(void *data, size_t index, unsigned worker)
{
    LindenSlicer *slicer = data;
    LindenSlice *slice = &slicer->slices[index];
    LindenSink *sink = slicer->performer->turtle.sink;
    play(slicer, slice);
    if (sink && sink->unordered && !slice->declined) {
        sink->take(sink, slice->turtle.out.at, slice->turtle.out.count, worker);
        slice->turtle.out.count = 0;
    }
}

static void follow_spine(LindenSlicer *slicer, LindenSlice *slice)
{
    linden_turtle_copy(&slice->start, &slicer->performer->turtle, slice->closes);
    slice->depth = slicer->performer->turtle.stack.count - slice->closes;
    for (size_t i = slice->spine_start; i <= LINDEN_SLICE; i++) {
        Vertebra at = slice->spine[i];
        linden_perform(slicer->performer, &slicer->performer->machine,
                       linden_module(slice->span.ids + at.place, slice->span.values + at.offset),
                       slice->position + at.place);
    }
    slicer->performer->turtle.out.count = 0;
}

static void make_slices(LindenSlicer *slicer)
{
    LindenJob *job = slicer->performer->machine.job;
    slicer->slices = linden_allocate(job, LINDEN_SLICES, sizeof(LindenSlice));
    for (LindenSlice *slice = slicer->slices; slice < slicer->slices + LINDEN_SLICES; slice++) {
        linden_turtle_begin(job, &slice->start);
        linden_turtle_begin(job, &slice->turtle);
        slice->machine = (LindenMachine){.job = job,
                                         .grammar = slicer->performer->machine.grammar,
                                         .phase = LINDEN_RENDERING,
                                         .turtle = &slice->turtle,
                                         .detached = true};
    }
}

/* Cuts a round from SPAN.  Returns the number of slices, or 0 if they are not worth playing. */
static size_t cut(LindenSlicer *slicer, const LindenSpan *span, uint64_t position)
{
    size_t length = linden_min(span->length, LINDEN_SLICE_ROUND);
    size_t count = (length + LINDEN_SLICE - 1) / LINDEN_SLICE;
    for (size_t i = 0; i < count; i++) {
        size_t first = i * LINDEN_SLICE;
        slicer->slices[i].span = (LindenSpan){.ids = span->ids + first,
                                              .length = linden_min(LINDEN_SLICE, length - first)};
        slicer->slices[i].position = position + first;
    }
    linden_parallel(slicer->performer->machine.job, count, find_spine, slicer);
    const LindenValue *values = span->values;
    size_t spine = 0;
    for (LindenSlice *slice = slicer->slices; slice < slicer->slices + count; slice++) {
        if (slice->traits & (LINDEN_USES_HISTORY | LINDEN_NEEDS_HOST))
            return 0;
        slice->span.values = values;
        values += slice->span.value_count;
        spine += LINDEN_SLICE + 1 - slice->spine_start;
    }
    return spine < length / 4 ? count : 0;
}

static bool has_saved(LindenTurtle *turtle)
{
    for (size_t i = turtle->has_saved ? turtle->stack.count : 0; i-- > 0;)
        if (turtle->stack.at[i].style.flags & LINDEN_SAVED)
            return true;
    return turtle->has_saved = false;
}

size_t linden_play_slices(LindenSlicer *slicer, LindenSpan *span, uint64_t position)
{
    LindenJob *job = slicer->performer->machine.job;
    LindenTurtle *turtle = &slicer->performer->turtle;
    if (job->threads < 2 || span->length < 2 * (size_t)LINDEN_SLICE || turtle->polygons.count ||
        turtle->fills.open.count || has_saved(turtle) ||
        linden_grammar_prepare(job, slicer->performer->machine.grammar, LINDEN_RENDERING) &
            LINDEN_USES_HOST)
        return 0;
    if (!slicer->slices)
        make_slices(slicer);
    size_t count = cut(slicer, span, position);
    if (!count)
        return 0;

    linden_turtle_flush(turtle);
    for (size_t i = 0; i < count; i++)
        follow_spine(slicer, &slicer->slices[i]);
    linden_performer_prepare(slicer->performer);
    linden_parallel(job, count, play_task, slicer);

    size_t played = 0;
    for (LindenSlice *slice = slicer->slices; slice < slicer->slices + count; slice++) {
        if (slice->declined) {
            slice->machine.detached = false;
            play(slicer, slice);
            slice->machine.detached = true;
        }
        if (slice->turtle.out.count)
            turtle->sink->take(turtle->sink, slice->turtle.out.at, slice->turtle.out.count, 0);
        played += slice->span.length;
        span->values += slice->span.value_count;
    }
    span->ids += played;
    span->length -= played;
    return played;
}

void linden_slicer_free(LindenSlicer *slicer)
{
    for (size_t i = 0; slicer->slices && i < LINDEN_SLICES; i++) {
        linden_turtle_free(&slicer->slices[i].start);
        linden_turtle_free(&slicer->slices[i].turtle);
        linden_machine_free(&slicer->slices[i].machine);
    }
    linden_free(slicer->slices);
}
