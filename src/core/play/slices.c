/* The performer's turtle runs along the spines of the slices, leaving a copy of itself at each
 * slice's start.  The copies then play the slices, all at once. */
#include "core/play/slices.h"

#include "core/base/threads.h"

struct LindenSlice {
    LindenSpine spine;
    uint64_t position;
    size_t depth; /* of the branches that are open all through it */
    LindenTurtle start, turtle;
    LindenMachine machine;
    bool declined;
};

static void find_spine(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const LindenSlicer *slicer = data;
    linden_find_spine(&slicer->slices[index].spine, slicer->performer->machine.grammar);
}

static void play(LindenSlicer *slicer, LindenSlice *slice)
{
    LindenTurtle *turtle = &slice->turtle;
    linden_turtle_copy(turtle, &slice->start, slice->spine.closes);
    slice->declined =
        !linden_perform(slicer->performer, &slice->machine, slice->spine.span, slice->position);
    const LindenSink *sink = slicer->performer->turtle.sink;
    if (!sink)
        turtle->out.count = 0;
    for (size_t i = 0; i < turtle->out.count && !sink->unordered;
         i += linden_records(&turtle->out.at[i]))
        if (turtle->out.at[i].shape == LINDEN_STEM)
            turtle->out.at[i].depth += slice->depth & LINDEN_MAX_DEPTH;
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

static void pass_slice(LindenPerformer *performer, LindenSlice *slice)
{
    linden_turtle_copy(&slice->start, &performer->turtle, slice->spine.closes);
    slice->depth = performer->turtle.stack.count - slice->spine.closes;
    linden_follow_spine(performer, &slice->spine, slice->position);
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
        slicer->slices[i].spine.span = (LindenSpan){
            .ids = span->ids + first, .length = linden_min(LINDEN_SLICE, length - first)};
        slicer->slices[i].position = position + first;
    }
    linden_parallel(slicer->performer->machine.job, count, find_spine, slicer);
    const LindenValue *values = span->values;
    size_t spine = 0;
    for (LindenSlice *slice = slicer->slices; slice < slicer->slices + count; slice++) {
        if (!slice->spine.sufficient)
            return 0;
        slice->spine.span.values = values;
        values += slice->spine.span.value_count;
        spine += slice->spine.count;
    }
    /* The spines are played by one thread, and then again with their slices. */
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
        pass_slice(slicer->performer, &slicer->slices[i]);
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
        played += slice->spine.span.length;
        span->values += slice->spine.span.value_count;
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
