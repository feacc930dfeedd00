/* Filling in the modules that ask where the turtle is. */
#ifndef LINDEN_QUERY_H
#define LINDEN_QUERY_H

#include "core/rule/grammar.h"
#include "core/turtle/turtle.h"

bool linden_has_query(const LindenWord *word);

/* Runs a turtle from START over WORD, and writes each answer into its query. */
void linden_answer_queries(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                           LindenWord *word, uint64_t key);

#endif
