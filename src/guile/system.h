/* A system is a Scheme object that owns a word. */
#ifndef LINDEN_GUILE_SYSTEM_H
#define LINDEN_GUILE_SYSTEM_H

#include "core/growth.h"
#include "guile/call.h"

/* The caller keeps SYSTEM alive. */
LindenSpan linden_system_span(SCM system);

/* Fills GROWTH from the Scheme vector #(grammar system keys render-key state). */
void linden_growth_from_scm(LindenCallFrame *call, SCM description, LindenGrowth *growth);

#endif
