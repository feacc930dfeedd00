/* A system is a Scheme object that owns a word. */
#ifndef LINDEN_GUILE_SYSTEM_H
#define LINDEN_GUILE_SYSTEM_H

#include "core/grow/stream.h"
#include "core/grow/trace.h"
#include "guile/model/call.h"

/* The caller keeps SYSTEM alive. */
LindenSpan linden_system_span(SCM system);

/* Fills STREAM from the Scheme vector #(grammar system keys render-key state identities bends). */
void linden_stream_from_scm(LindenCallFrame *call, SCM description, LindenStream *stream);

/* STARTS is a bytevector from a step, or an empty one if nothing is known. */
LindenTrace linden_trace_from_scm(SCM starts);

/* SYSTEM's word, as a copy that belongs to CALL. */
LindenWord linden_copy_word(LindenCallFrame *call, SCM system);

/* A system of the class and generation of SYSTEM, which takes WORD from CALL.  SENSED_KEY is that
 * by which it was drawn to answer queries, or 0. */
SCM linden_system_like(LindenCallFrame *call, LindenWord *word, uint64_t sensed_key, SCM system);

void linden_init_systems(void);

#endif
