#include "core/figure/figure.h"

#include "core/figure/shared_play.h"
#include "core/grow/forecast.h"
#include "core/play/player.h"
#include "core/turtle/outline.h"

static void record(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    LindenRecorder *recorder = (LindenRecorder *)sink;
    LindenPrimitives *kept = &recorder->records;
    LINDEN_RESERVE(recorder->job, kept->at, kept->capacity, kept->count + count);
    memcpy(kept->at + kept->count, records, count * sizeof *records);
    kept->count += count;
}

LindenRecorder linden_recorder(LindenJob *job)
{
    return (LindenRecorder){.sink = {.take = record}, .job = job};
}

static void play_records(LindenJob *job, const LindenPart *part, LindenSink *sink)
{
    for (size_t start = 0, end = 0; start < part->record_count; start = end) {
        while (end < part->record_count && end - start < LINDEN_BATCH_RECORDS)
            end += linden_records(&part->records[end]);
        sink->take(sink, part->records + start, end - start, 0);
        job->poll(job);
    }
}

void linden_play_part(LindenJob *job, const LindenPart *part, LindenSink *sink)
{
    const LindenStream *stream = &part->stream;
    job->step = stream->steps;
    linden_check_size(job, part->modules);
    LindenPlayer player;
    LindenSink *finisher = sink ? linden_finish_begin(job, &part->finish, sink) : NULL;
    linden_player_begin(job, &player, stream->grammar, &stream->start, stream->render_key,
                        finisher);
    if (part->fill)
        linden_begin_fill(&player.performer.turtle);
    linden_read_stream(job, stream, true, &player.reader);
    const char *problem =
        part->fill ? linden_end_fill(&player.performer.turtle, &part->fill, &part->fill) : NULL;
    if (problem)
        linden_fail(job, "%s", problem);
    linden_player_end(&player);
    linden_finish_end(finisher, sink);
}

void linden_figure_prepare(LindenFigure *figure, double share_from)
{
    for (LindenPart *part = figure->parts; part < figure->parts + figure->count; part++) {
        LindenStream *stream = &part->stream;
        if (!stream->grammar)
            continue;
        LindenGraph graph;
        unsigned traits[LINDEN_PHASES];
        linden_grammar_reach(figure->job, stream->grammar, stream->axiom, traits);
        if ((traits[LINDEN_INTERPRETATION] | traits[LINDEN_RENDERING]) & LINDEN_NEEDS_HOST) {
            LindenRecorder recorder = linden_recorder(figure->job);
            linden_play_part(figure->job, part, &recorder.sink);
            *part = (LindenPart){.records = recorder.records.at,
                                 .record_count = recorder.records.count};
        } else if (linden_graph_build(figure->job, stream, true, &graph)) {
            double size = graph.nodes.at[0].size;
            part->modules = (uint64_t)linden_lesser(size, 1e19);
            if (!part->fill && !linden_has_finish(&part->finish) &&
                !(traits[LINDEN_RENDERING] & LINDEN_USES_WORLD) && isfinite(share_from) &&
                size >= share_from)
                part->shared = linden_share(figure->job, stream, &graph);
            linden_graph_free(&graph);
        } else {
            part->modules = linden_forecast(figure->job, stream, true);
        }
        figure->job->step = stream->steps;
        if (!part->shared)
            linden_check_size(figure->job, part->modules);
        figure->job->step = 0;
    }
}

void linden_figure_play(const LindenFigure *figure, LindenSink *sink)
{
    for (const LindenPart *part = figure->parts; part < figure->parts + figure->count; part++) {
        if (part > figure->parts && sink->separate)
            sink->separate(sink);
        if (!part->stream.grammar)
            play_records(figure->job, part, sink);
        else if (part->shared && sink->take_shared)
            sink->take_shared(sink, part->shared);
        else if (part->shared && sink->detail)
            linden_play_shared(part->shared, &sink, 1);
        else
            linden_play_part(figure->job, part, sink);
    }
}

bool linden_figure_is_shared(const LindenFigure *figure)
{
    for (size_t i = 0; i < figure->count; i++)
        if (figure->parts[i].shared)
            return true;
    return false;
}
