#include "core/play/player.h"

static void read_span(LindenReader *reader, LindenSpan span)
{
    LindenPlayer *player = (LindenPlayer *)reader;
    LindenPerformer *performer = &player->performer;
    while (span.length) {
        size_t played = linden_play_slices(&player->slicer, &span, player->position);
        player->position += played;
        /* What cannot be shared out is played in pieces, to keep the turtle's output small. */
        for (size_t left = played ? 0 : linden_min(span.length, LINDEN_SLICE_ROUND); left;) {
            size_t piece = linden_min(left, LINDEN_BATCH_RECORDS);
            span.values =
                linden_perform(performer, &performer->machine,
                               (LindenSpan){span.ids, span.values, piece, 0}, player->position);
            span.ids += piece;
            span.length -= piece;
            player->position += piece;
            left -= piece;
            if (performer->turtle.out.count >= LINDEN_BATCH_RECORDS)
                linden_turtle_flush(&performer->turtle);
        }
        if (span.length)
            performer->machine.job->poll(performer->machine.job);
    }
}

void linden_player_begin(LindenJob *job, LindenPlayer *player, LindenGrammar *grammar,
                         const LindenTurtle *start, uint64_t key, LindenSink *sink)
{
    *player = (LindenPlayer){.reader = {read_span}, .slicer = {.performer = &player->performer}};
    linden_performer_begin(job, &player->performer, grammar, start, key);
    player->performer.turtle.sink = sink;
}

void linden_player_end(LindenPlayer *player)
{
    linden_slicer_free(&player->slicer);
    linden_performer_end(&player->performer);
}
