/* A system is a Scheme object that owns a word. */
#ifndef LINDEN_GUILE_SYSTEM_H
#define LINDEN_GUILE_SYSTEM_H

#include "core/grow/stream.h"
#include "guile/call.h"

/* The caller keeps SYSTEM alive. */
LindenSpan linden_system_span(SCM system);

/* Fills STREAM from the Scheme vector #(grammar system keys render-key state). */
void linden_stream_from_scm(LindenCallFrame *call, SCM description, LindenStream *stream);

void linden_init_systems(void);

#endif
