/* Queries that are not modules of the engine's.  cpfg spells one as two modules, a mark and a
   letter, as in ?P(x,y,z); and a sensor is a module of the user's that has one in its named fields.
 */

#ifndef LINDEN_HIDDEN_QUERY_H
#define LINDEN_HIDDEN_QUERY_H

#include "core/rule/grammar.h"

static inline bool linden_hides_queries(const LindenGrammar *grammar)
{
    return grammar && (grammar->cpfg.query_mark || grammar->sensor_count);
}

static inline bool linden_is_sensor(const LindenSensor *sensor, LindenId id)
{
    return linden_kinds[id].name == sensor->module &&
           linden_kinds[id].arity == sensor->module_arity;
}

/* The name of the query whose letter is at POSITION, after a mark; or 0. */
LindenName linden_marked_query(const LindenGrammar *grammar, const LindenWord *word,
                               size_t position);

/* A letter or a sensor may be a constant module, with no room in the word for an answer.  Gives
 * each room. */
void linden_make_room_for_answers(LindenJob *job, const LindenGrammar *grammar, LindenWord *word);

#endif
