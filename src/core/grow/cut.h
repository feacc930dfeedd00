/* A cut is a cut-branch module and the rest of its branch, which a step leaves out. */
#ifndef LINDEN_CUT_H
#define LINDEN_CUT_H

#include "core/grow/trace.h"
#include "core/rule/grammar.h"

typedef struct {
    size_t start, start_value, end, end_value;
} LindenCut;

typedef LINDEN_ARRAY(LindenCut) LindenCuts;

/* WORD's cuts, in order.  None lies inside another. */
LindenCuts linden_find_cuts(LindenJob *job, const LindenGrammar *grammar, const LindenWord *word);

/* Removes them from WORD now.  TRACE may be null. */
void linden_make_cuts(LindenJob *job, LindenGrammar *grammar, LindenWord *word, LindenTrace *trace);

#endif
