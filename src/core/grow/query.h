/* Finding the modules that ask, and where the turtle is at each. */
#ifndef LINDEN_QUERY_H
#define LINDEN_QUERY_H

#include "core/grow/stream_plan.h"
#include "core/world/world.h"

typedef struct {
    unsigned answerers; /* each LindenAnswerer that is needed */
    bool light;         /* which needs to know all that is drawn */
} LindenAsked;

/* What the queries in WORD ask for.  GRAMMAR may be null. */
LindenAsked linden_find_queries(const LindenGrammar *grammar, const LindenWord *word);

/* Runs a turtle over WORD, which is drawn as PLANT's own would be, and answers the queries that
   need no world.  The others are added to SURVEY, and are an error if that is null. */
void linden_survey(LindenJob *job, const LindenStream *plant, LindenWord *word,
                   LindenSurvey *survey);

#endif
