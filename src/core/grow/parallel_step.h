/* One step on all cores, for words whose rules are programs with no state and no new context. */
#ifndef LINDEN_PARALLEL_STEP_H
#define LINDEN_PARALLEL_STEP_H

#include "core/rule/grammar.h"

/* Rewrites FROM into the empty word TO.  Returns false, with TO still empty, if
   the modules must be taken one at a time. */
bool linden_rewrite_in_parallel(LindenJob *job, LindenGrammar *grammar, const LindenWord *from,
                                uint64_t key, LindenWord *to);

#endif
