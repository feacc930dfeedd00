/* Decomposition and interpretation: rules applied to their own results until none
   applies, on all cores. */
#ifndef LINDEN_EXPANDER_H
#define LINDEN_EXPANDER_H

#include "core/grow/depth_first.h"
#include "core/grow/trace.h"

/* Reads a word and passes on what it becomes. */
typedef struct {
    LindenReader reader;
    LindenWalker own; /* for the host's thread */
    LindenWalker *tasks;
    uint64_t position;
} LindenExpander;

void linden_expander_begin(LindenJob *job, LindenExpander *expander, LindenGrammar *grammar,
                           LindenPhase phase, uint64_t key, LindenReader *next);

/* Passes on what is left. */
void linden_expander_end(LindenExpander *expander);

/* Applies the decomposition rules to WORD.  TRACE may be null. */
void linden_decompose(LindenJob *job, LindenGrammar *grammar, LindenWord *word, uint64_t key,
                      LindenTrace *trace);

#endif
