/* A word described by its axiom and the keys of the steps still to take. */
#ifndef LINDEN_STREAM_H
#define LINDEN_STREAM_H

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

/* Whether steps from AXIOM can be taken depth first: nothing that can grow from
   it needs context, state or a closure, in any phase. */
bool linden_can_stream(LindenJob *job, LindenGrammar *grammar, LindenSpan axiom);

LindenStages linden_stream_stages(LindenJob *job, const LindenStream *stream, bool interpret);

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

/* Gives READER the last generation or, if INTERPRET, what that is interpreted as. */
void linden_read_stream(LindenJob *job, const LindenStream *stream, bool interpret,
                        LindenReader *reader);

#endif
