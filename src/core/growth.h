/* A word described by its axiom and the keys of the steps still to take. */
#ifndef LINDEN_GROWTH_H
#define LINDEN_GROWTH_H

#include "core/walk.h"

/* A stored word is a growth with no steps. */
typedef struct {
    LindenGrammar *grammar;
    LindenSpan axiom;
    const uint64_t *keys;
    size_t steps;
    uint64_t render_key;
    LindenTurtle start;
} LindenGrowth;

/* Whether steps from AXIOM can be taken depth first: nothing that can grow from
   it needs context, state or a closure, in any phase. */
bool linden_can_stream(LindenJob *job, LindenGrammar *grammar, LindenSpan axiom);

LindenStages linden_growth_stages(LindenJob *job, const LindenGrowth *growth, bool interpret);

/* Gives READER the last generation or, if INTERPRET, what that is interpreted as. */
void linden_unfold(LindenJob *job, const LindenGrowth *growth, bool interpret,
                   LindenReader *reader);

#endif
