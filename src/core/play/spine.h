/* A branch that closes leaves the turtle as it found it.  So the state at the end of a span follows
   from its spine: the symbols outside all branches that both open and close in it. */

#ifndef LINDEN_SPINE_H
#define LINDEN_SPINE_H

#include "core/play/performer.h"

enum { LINDEN_LONGEST_SPINE = 1 << 13 };

/* Where a symbol's id and values are, from the start of the span. */
typedef struct {
    uint32_t place, offset;
} LindenSpineSymbol;

typedef struct {
    LindenSpan span;
    size_t closes;   /* how many branches that opened before the span end in it */
    bool sufficient; /* no render rule in the span does anything that outlasts its branch */
    size_t count;
    LindenSpineSymbol symbols[LINDEN_LONGEST_SPINE + 1];
} LindenSpine;

/* Fills in SPINE from the ids of its span, which has at most LINDEN_LONGEST_SPINE.  That includes
   the span's count of values.  Tasks may call this. */
void linden_find_spine(LindenSpine *spine, const LindenGrammar *grammar);

/* Takes PERFORMER's turtle past SPINE's span, which starts at POSITION, and draws nothing. */
void linden_follow_spine(LindenPerformer *performer, const LindenSpine *spine, uint64_t position);

#endif
