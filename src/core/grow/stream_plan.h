/* A stream: a word, the steps that it has still to take, and how it is then to be drawn. */
#ifndef LINDEN_STREAM_PLAN_H
#define LINDEN_STREAM_PLAN_H

#include "core/grow/traversal.h"

/* A stored word is a stream with no steps. */
typedef struct {
    LindenGrammar *grammar;
    LindenSpan axiom;
    const uint64_t *keys;
    size_t steps;
    uint64_t generation; /* after those steps */
    uint64_t render_key;
    LindenTurtle start;
    LindenAnnotations annotations; /* of a stored word */
} LindenStream;

/* Begins a PLAYER for what STREAM is interpreted as.  SINK may be null. */
static inline void linden_stream_player(LindenJob *job, const LindenStream *stream,
                                        LindenPlayer *player, LindenSink *sink)
{
    stream->grammar->step = stream->generation;
    linden_player_begin(job, player, stream->grammar, &stream->start, stream->render_key, sink);
}

/* Calls VISITOR on each symbol of STREAM, which has no steps to take. */
static inline void linden_traverse_stream(LindenJob *job, const LindenStream *stream,
                                          LindenVisitor *visitor, void *data)
{
    LindenPlayer player;
    linden_stream_player(job, stream, &player, NULL);
    linden_traverse(&player, stream->axiom, stream->annotations, visitor, data);
}

#endif
