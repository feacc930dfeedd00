#include "core/grow/query.h"

#include "core/grow/hidden_query.h"
#include "core/grow/traversal.h"

/* The name of the query at POSITION, or 0. */
LINDEN_INLINE LindenName query_at(const LindenGrammar *grammar, const LindenWord *word,
                                  size_t position)
{
    LindenName name = linden_kinds[word->ids[position]].name;
    if (linden_is_query(name))
        return name;
    return linden_hides_queries(grammar) ? linden_marked_query(grammar, word, position) : 0;
}

static void note_query(LindenAsked *asked, LindenName query)
{
    asked->answerers |= linden_answerer(query);
    asked->light |= query == LINDEN_QUERY_LIGHT || query == LINDEN_QUERY_ABSORBED ||
                    query == LINDEN_QUERY_WAVEBANDS;
}

LindenAsked linden_find_queries(const LindenGrammar *grammar, const LindenWord *word)
{
    bool possible = linden_hides_queries(grammar);
    for (LindenName name = 0; name < LINDEN_FIRST_NAME; name++)
        possible |= linden_is_query(name) && linden_name_is_used(name);
    LindenAsked asked = {0};
    for (size_t i = 0; possible && i < word->length; i++) {
        note_query(&asked, query_at(grammar, word, i));
        for (size_t k = 0; grammar && k < grammar->sensor_count; k++)
            if (linden_is_sensor(&grammar->sensors[k], word->ids[i]))
                note_query(&asked, grammar->sensors[k].query);
    }
    return asked;
}

/* The answer to a query called NAME that is the turtle's to give. */
static LindenVector turtle_answer(const LindenPose *pose, LindenName name)
{
    const LindenVector zero = {0, 0, 0};
    return name == LINDEN_QUERY_POSITION  ? pose->position
           : name == LINDEN_QUERY_HEADING ? pose->frame.y
           : name == LINDEN_QUERY_LEFT    ? linden_minus(zero, pose->frame.x)
                                          : linden_minus(zero, pose->frame.z);
}

static void leave_for_world(LindenJob *job, LindenSurvey *survey, LindenName name,
                            LindenQuery query)
{
    if (!survey)
        linden_fail(job, "the plant has a query that only a world can answer; give its "
                         "class #:world (make-world)");
    if (!(linden_length(query.position) < 1e150))
        linden_exceed(job, "a query's coordinates are over the limit of 1e150, or not finite");
    LINDEN_PUSH(job, survey->queries[name], query);
}

/* Takes the query NAME at POSITION, which is SENSOR's unless that is null. */
static void ask(LindenTraversal *traversal, LindenWord *word, size_t position, LindenName name,
                const LindenSensor *sensor, LindenSurvey *survey)
{
    const LindenMachine *machine = &traversal->player->performer.machine;
    const LindenPose *pose = linden_traverse_to(traversal, position);
    LindenQuery query = {word->values + (traversal->rest.values - word->values),
                         sensor ? sensor->places : NULL,
                         sensor ? sensor->arity : linden_kinds[word->ids[position]].arity,
                         pose->position,
                         pose->frame.y,
                         (survey ? survey->symbols : 0) + position,
                         word->ids[position]};
    if (linden_answerer(name) == LINDEN_BY_TURTLE)
        linden_put_vector(&query, 0, turtle_answer(pose, name));
    else if (survey || !machine->grammar->cpfg.senses_early || !machine->grammar->has_world)
        leave_for_world(machine->job, survey, name, query);
}

void linden_survey(LindenJob *job, const LindenStream *plant, LindenWord *word,
                   LindenSurvey *survey)
{
    const LindenGrammar *grammar = plant->grammar;
    if (linden_hides_queries(grammar))
        linden_make_room_for_answers(job, grammar, word);
    bool draws = survey && survey->drawn.job;
    LindenPlayer player;
    linden_stream_player(job, plant, &player, draws ? &survey->drawn.sink : NULL);
    LindenTraversal traversal;
    linden_traversal_begin(&traversal, &player, linden_span(word), plant->annotations);
    for (size_t i = 0; i < word->length; i++) {
        LindenName name = query_at(grammar, word, i);
        if (name)
            ask(&traversal, word, i, name, NULL, survey);
        for (size_t k = 0; k < grammar->sensor_count; k++)
            if (linden_is_sensor(&grammar->sensors[k], word->ids[i]))
                ask(&traversal, word, i, grammar->sensors[k].query, &grammar->sensors[k], survey);
    }
    if (draws)
        linden_traverse_to(&traversal, word->length);
    linden_traversal_end(&traversal);
    linden_player_end(&player);
    if (survey)
        survey->symbols += word->length;
}
