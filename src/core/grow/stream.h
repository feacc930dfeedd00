/* A word described by its axiom and the keys of the steps still to take. */
#ifndef LINDEN_STREAM_H
#define LINDEN_STREAM_H

#include "core/grow/stream_plan.h"

/* Whether steps from AXIOM can be taken depth first: nothing that can grow from
   it needs context, state or a closure, in any phase. */
bool linden_can_stream(LindenJob *job, LindenGrammar *grammar, LindenSpan axiom);

LindenStages linden_stream_stages(LindenJob *job, const LindenStream *stream, bool interpret);

/* Gives READER the last generation or, if INTERPRET, what that is interpreted as. */
void linden_read_stream(LindenJob *job, const LindenStream *stream, bool interpret,
                        LindenReader *reader);

#endif
