/* Finding the modules that ask, and where the turtle is at each. */
#ifndef LINDEN_QUERY_H
#define LINDEN_QUERY_H

#include "core/rule/grammar.h"
#include "core/turtle/turtle.h"
#include "core/world/world.h"

typedef struct {
    unsigned answerers; /* each LindenAnswerer that is needed */
    bool light;
} LindenAsked;

/* What the queries in WORD ask for.  GRAMMAR may be null. */
LindenAsked linden_find_queries(const LindenGrammar *grammar, const LindenWord *word);

/* Runs a turtle from START over WORD, and answers the queries that need no world.  The others are
   added to SURVEY, and are an error if that is null. */
void linden_survey(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                   LindenWord *word, uint64_t key, LindenSurvey *survey);

#endif
