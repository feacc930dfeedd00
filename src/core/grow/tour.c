#include "core/grow/tour.h"

static void read_span(LindenReader *reader, LindenSpan span)
{
    LindenTour *tour = (LindenTour *)reader;
    LindenPerformer *performer = &tour->performer;
    for (size_t done = 0, piece = 0; done < span.length; done += piece) {
        piece = linden_min(span.length - done, LINDEN_BATCH_RECORDS);
        span.values =
            linden_perform(performer, &performer->machine,
                           (LindenSpan){span.ids + done, span.values, piece, 0}, tour->drawn);
        tour->drawn += piece;
        if (performer->turtle.out.count >= LINDEN_BATCH_RECORDS) {
            linden_turtle_flush(&performer->turtle);
            performer->machine.job->poll(performer->machine.job);
        }
    }
}

void linden_tour_begin(LindenJob *job, LindenTour *tour, LindenGrammar *grammar,
                       const LindenTurtle *start, LindenSpan word, uint64_t key, LindenSink *sink)
{
    *tour = (LindenTour){.reader = {read_span}, .rest = word};
    linden_performer_begin(job, &tour->performer, grammar, start, key);
    tour->performer.turtle.sink = sink;
    linden_grammar_extend(job, grammar, LINDEN_INTERPRETATION);
    linden_walker_begin(
        job, &tour->walker, grammar,
        (LindenStages){.last = LINDEN_INTERPRETATION, .last_key = linden_subkey(key)},
        &tour->reader);
    linden_walker_see(&tour->walker, word);
}

void linden_tour_to(LindenTour *tour, size_t position)
{
    const LindenTable *table = &tour->walker.machine.grammar->tables[LINDEN_INTERPRETATION];
    while (tour->position < position) {
        LindenSpan span =
            linden_take(&tour->rest, tour->identities ? 1 : position - tour->position);
        *tour->walker.arrived = tour->position;
        if (tour->identities) {
            tour->walker.disguise = tour->identities[tour->position].position - tour->position;
            tour->drawn = tour->identities[tour->position].drawn;
        }
        tour->position += span.length;
        size_t plain = 0;
        while (plain < span.length && !table->rules[span.ids[plain]])
            plain++;
        if (plain == span.length && !tour->walker.owed) {
            read_span(&tour->reader, span);
        } else {
            tour->walker.reader.read(&tour->walker.reader, span);
            linden_walker_flush(&tour->walker);
        }
    }
}

void linden_tour_end(LindenTour *tour)
{
    linden_walker_end(&tour->walker);
    linden_performer_end(&tour->performer);
}
