/* cpfg spells a query as two modules, a mark and a letter, as in ?P(x,y,z). */

#ifndef LINDEN_MARKED_QUERY_H
#define LINDEN_MARKED_QUERY_H

#include "core/rule/grammar.h"

static inline bool linden_has_marked_queries(const LindenGrammar *grammar)
{
    return grammar && grammar->cpfg.query_mark;
}

/* The name of the query whose letter is at POSITION, after a mark; or 0. */
LindenName linden_marked_query(const LindenGrammar *grammar, const LindenWord *word,
                               size_t position);

/* A letter may be a constant module, with no room in the word for an answer.  Gives each room. */
void linden_make_room_for_answers(LindenJob *job, const LindenGrammar *grammar, LindenWord *word);

#endif
