/* One step on one thread, a module at a time from either end: it can apply any rule. */
#ifndef LINDEN_SERIAL_STEP_H
#define LINDEN_SERIAL_STEP_H

#include "core/grow/trace.h"
#include "core/rule/grammar.h"
#include "core/turtle/turtle.h"

/* As linden_rewrite.  If DECOMPOSING, each successor is decomposed as it is written. */
void linden_rewrite_serially(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                             const LindenWord *from, uint64_t key, LindenWord *to,
                             LindenTrace *trace, bool decomposing);

#endif
