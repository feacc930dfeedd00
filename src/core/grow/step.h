/* One derivation step of a stored word. */
#ifndef LINDEN_STEP_H
#define LINDEN_STEP_H

#include "core/grow/trace.h"
#include "core/rule/grammar.h"
#include "core/turtle/turtle.h"

/* Applies the growth rules to FROM, giving the empty word TO.  Rules start from
   the state of START.  Without one they have neither state nor context, and FROM
   may be any piece of a word.  TRACE may be null.  Returns whether TO is decomposed already. */
bool linden_rewrite(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                    const LindenWord *from, uint64_t key, LindenWord *to, LindenTrace *trace);

/* Finishes a generation: decomposes WORD if DECOMPOSING, then answers its queries, unless it has a
 * world to do that.  Returns the key by which it was drawn to answer them, or 0. */
uint64_t linden_settle(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                       LindenWord *word, uint64_t key, LindenTrace *trace, bool decomposing);

#endif
