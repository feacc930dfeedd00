/* A trace says what each module of a word has become, after any number of passes. */
#ifndef LINDEN_TRACE_H
#define LINDEN_TRACE_H

#include "core/word/word.h"

/* The module at position I has become those from STARTS[I] up to STARTS[I + 1]. */
typedef struct {
    uint32_t *starts;
    size_t length; /* of the first word */
} LindenTrace;

/* The trace of a word of LENGTH to itself. */
LindenTrace linden_trace(LindenJob *job, size_t length);

/* Null if TRACE is.  Otherwise a block in which a pass over a word of LENGTH notes where the
   successor of each module starts.  A module that it does not note has none. */
uint32_t *linden_trace_room(LindenJob *job, const LindenTrace *trace, size_t length);

/* Takes TRACE through that pass, which made a word of NEW_LENGTH, and frees STARTS. */
void linden_trace_follow(LindenJob *job, LindenTrace *trace, uint32_t *starts, size_t length,
                         size_t new_length);

/* Among what a module has become, those of its own name. */
typedef struct {
    size_t first; /* on the module's own axis if any is, or else anywhere; or SIZE_MAX */
    size_t on_axis;
} LindenHeirs;

/* The position in TO of the module that the one at POSITION in FROM lives on as, or SIZE_MAX.  That
   is its heir if it has just one on its axis. */
size_t linden_survivor(const LindenTrace *trace, LindenSpan from, LindenSpan to, size_t position);

/* Those of the module at POSITION in FROM, which has become TO. */
LindenHeirs linden_heirs(const LindenTrace *trace, LindenSpan from, LindenSpan to, size_t position);

#endif
