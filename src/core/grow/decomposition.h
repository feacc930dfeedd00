/* Decomposing a stored word. */
#ifndef LINDEN_DECOMPOSITION_H
#define LINDEN_DECOMPOSITION_H

#include "core/rule/grammar.h"

/* Applies the decomposition rules to WORD until none applies. */
void linden_decompose(LindenJob *job, LindenGrammar *grammar, LindenWord *word, uint64_t key);

#endif
