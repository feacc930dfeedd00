#include "core/figure/figure.h"

#include "core/base/threads.h"
#include "core/figure/shared_play.h"
#include "core/grow/forecast.h"
#include "core/shape/group.h"
#include "core/shape/limbs.h"
#include "core/turtle/outline.h"

enum { ROUND = 16 };

typedef struct {
    LindenSink *sink;
    const LindenPrimitive *starts[ROUND + 1];
} Round;

static void take_batch(void *data, size_t index, unsigned worker)
{
    const Round *round = data;
    round->sink->take(round->sink, round->starts[index],
                      (size_t)(round->starts[index + 1] - round->starts[index]), worker);
}

static void play_records(LindenJob *job, const LindenPart *part, LindenSink *sink)
{
    Round round = {.sink = sink};
    for (size_t end = 0; end < part->record_count; job->poll(job)) {
        size_t count = 0;
        round.starts[0] = part->records + end;
        while (end < part->record_count && count < (sink->unordered ? ROUND : 1)) {
            for (size_t start = end;
                 end < part->record_count && end - start < LINDEN_BATCH_RECORDS;)
                end += linden_records(&part->records[end]);
            round.starts[++count] = part->records + end;
        }
        if (sink->unordered)
            linden_parallel(job, count, take_batch, &round);
        else if (sink->take_lasting)
            sink->take_lasting(sink, round.starts[0], (size_t)(round.starts[1] - round.starts[0]));
        else
            take_batch(&round, 0, 0);
    }
}

static void draw_part(LindenJob *job, const LindenPart *part, LindenPlayer *player)
{
    const LindenStream *stream = &part->stream;
    if (part->tween) {
        linden_tween_make(job, part->tween, &part->earlier, stream, &part->trace);
        linden_blend(&part->tween->from, &part->tween->to, part->time, &part->tween->morphs,
                     &player->performer.turtle);
    } else if (linden_is_annotated(stream->annotations)) {
        LindenTraversal traversal;
        linden_traversal_begin(&traversal, player, stream->axiom, stream->annotations);
        linden_traverse_to(&traversal, stream->axiom.length);
        linden_traversal_end(&traversal);
    } else {
        linden_read_stream(job, stream, true, &player->reader);
    }
}

static void play_stream(LindenJob *job, const LindenPart *part, LindenSink *sink)
{
    const LindenStream *stream = &part->stream;
    job->step = stream->steps;
    linden_check_size(job, part->modules);
    LindenSink *finisher = sink ? linden_finish_begin(job, &part->finish, sink) : NULL;
    LindenPlayer player;
    linden_stream_player(job, stream, &player, finisher);
    LindenTurtle *turtle = &player.performer.turtle;
    if (part->fill)
        linden_begin_fill(turtle);
    draw_part(job, part, &player);
    const char *problem = part->fill ? linden_end_fill(turtle, &part->fill, &part->fill) : NULL;
    if (problem)
        linden_fail(job, "%s", problem);
    linden_player_end(&player);
    linden_finish_end(finisher, sink);
}

void linden_play_part(LindenJob *job, const LindenPart *part, LindenSink *sink)
{
    LindenLimbs limbs = linden_limbs(job, sink);
    if (sink && !sink->as_drawn && (part->stream.grammar ? !part->plain : part->as_drawn))
        sink = &limbs.sink;
    if (part->stream.grammar)
        play_stream(job, part, sink);
    else if (sink)
        play_records(job, part, sink);
    linden_limbs_end(&limbs);
}

static void hold_part(LindenJob *job, LindenPart *part, bool as_drawn)
{
    LindenRecorder recorder = linden_recorder(job);
    recorder.sink.as_drawn = as_drawn;
    linden_play_part(job, part, &recorder.sink);
    *part = (LindenPart){.records = recorder.records.at,
                         .record_count = recorder.records.count,
                         .as_drawn = as_drawn};
}

/* Finds out which stages a part of records can do without. */
static void note_contents(LindenPart *part)
{
    bool groups = false;
    bool limbs = false;
    for (size_t i = 0; i < part->record_count; i += linden_records(&part->records[i])) {
        groups |= linden_is_group(&part->records[i]);
        limbs |= linden_is_in_limb(&part->records[i]);
    }
    part->plain = !groups;
    part->as_drawn &= limbs;
}

void linden_figure_hold(const LindenFigure *figure, uint64_t most)
{
    for (LindenPart *part = figure->parts; part < figure->parts + figure->count; part++)
        if (part->as_drawn || (part->stream.grammar && !part->shared && part->modules < most &&
                               part->stream.axiom.length < most)) {
            bool plain = part->plain;
            hold_part(figure->job, part, figure->keeps_stems);
            part->plain = plain;
            if (!plain)
                note_contents(part);
        }
}

void linden_figure_prepare(LindenFigure *figure, double share_from)
{
    for (LindenPart *part = figure->parts; part < figure->parts + figure->count; part++) {
        LindenStream *stream = &part->stream;
        if (!stream->grammar) {
            note_contents(part);
            continue;
        }
        if (part->tween)
            continue;
        LindenGraph graph;
        unsigned traits[LINDEN_PHASES];
        linden_grammar_reach(figure->job, stream->grammar, stream->axiom, traits);
        bool hosted =
            (traits[LINDEN_INTERPRETATION] | traits[LINDEN_RENDERING]) & LINDEN_NEEDS_HOST;
        part->plain = !hosted && !(traits[LINDEN_RENDERING] & LINDEN_USES_ASSETS) &&
                      !(stream->start.pose.style.flags & LINDEN_DRESSED);
        if (hosted) {
            hold_part(figure->job, part, true);
            note_contents(part);
        } else if (linden_graph_build(figure->job, stream, true, &graph)) {
            double size = graph.nodes.at[0].size;
            part->modules = (uint64_t)linden_lesser(size, 1e19);
            if (!part->fill && !figure->stems && !stream->annotations.bend_count &&
                !linden_has_finish(&part->finish) &&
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

static void play_parts(const LindenFigure *figure, LindenSink *sink, bool opening)
{
    LindenCutter cutter = linden_cutter(figure->job, figure->near, sink);
    LindenSink *last = linden_length(figure->near.back) > 0 ? &cutter.sink : sink;
    LindenOpener opener = linden_opener(figure->job, last);
    for (const LindenPart *part = figure->parts; part < figure->parts + figure->count; part++) {
        LindenSink *first = opening && !part->plain ? &opener.sink : last;
        LindenStyler styler = linden_styler(figure->stems, figure->pixel, first);
        first = figure->stems ? &styler.sink : first;
        if (part > figure->parts && sink->separate)
            sink->separate(sink);
        first->as_drawn = opener.room.as_drawn = sink->as_drawn;
        if (part->shared && sink->take_shared)
            sink->take_shared(sink, part->shared);
        else if (part->shared && sink->detail)
            linden_play_shared(part->shared, &sink, 1);
        else
            linden_play_part(figure->job, part, first);
    }
    linden_opener_free(&opener);
    linden_cutter_free(&cutter);
}

void linden_figure_play(const LindenFigure *figure, LindenSink *sink)
{
    play_parts(figure, sink, true);
}

void linden_figure_play_whole(const LindenFigure *figure, LindenSink *sink)
{
    play_parts(figure, sink, false);
}

bool linden_figure_is_between(const LindenFigure *figure)
{
    for (size_t i = 0; i < figure->count; i++)
        if (figure->parts[i].tween)
            return true;
    return false;
}

bool linden_figure_is_shared(const LindenFigure *figure)
{
    for (size_t i = 0; i < figure->count; i++)
        if (figure->parts[i].shared)
            return true;
    return false;
}
