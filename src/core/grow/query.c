#include "core/grow/query.h"

#include "core/grow/tour.h"

/* The name of the query at POSITION, or 0. */
LINDEN_INLINE LindenName query_at(const LindenGrammar *grammar, const LindenWord *word,
                                  size_t position)
{
    LindenName name = linden_kinds[word->ids[position]].name;
    if (linden_is_query(name))
        return name;
    if (grammar && grammar->query_mark && name && position &&
        linden_kinds[word->ids[position - 1]].name == grammar->query_mark)
        for (LindenName query = LINDEN_QUERY_POSITION; query < LINDEN_FIRST_NAME; query++)
            if (grammar->query_letters[query] == name)
                return query;
    return 0;
}

unsigned linden_find_queries(const LindenGrammar *grammar, const LindenWord *word)
{
    bool possible = grammar && grammar->query_mark;
    for (LindenName name = LINDEN_QUERY_POSITION; name < LINDEN_FIRST_NAME; name++)
        possible |= linden_name_is_used(name);
    unsigned found = 0;
    for (size_t i = 0; possible && i < word->length; i++)
        found |= 1U << query_at(grammar, word, i);
    return found & ~1U;
}

/* A query that is spelt with a mark may be a constant module, which has no room for an answer. */
static void make_room(LindenJob *job, const LindenGrammar *grammar, LindenWord *word)
{
    LindenWord roomy = {0};
    for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
        LindenId id =
            query_at(grammar, word, i) ? linden_kinds[word->ids[i]].general : word->ids[i];
        linden_word_reserve(job, &roomy, 1, linden_stored[id]);
        roomy.ids[roomy.length++] = id;
        for (size_t k = 0; k < linden_stored[id]; k++)
            roomy.values[roomy.value_count++] =
                linden_parameters(word->ids[i], word->values + offset)[k];
    }
    linden_word_free(word);
    *word = roomy;
    linden_word_count(word);
}

static void note(const LindenPerformer *performer, LindenName name, LindenId id,
                 LindenValue *values, LindenSurvey *survey)
{
    const LindenTurtle *turtle = &performer->turtle;
    const LindenPose *pose = &turtle->pose;
    LindenQuery query = {values, linden_kinds[id].arity, pose->position, pose->frame.y};
    if (name == LINDEN_QUERY_POSITION || name == LINDEN_QUERY_HEADING)
        linden_put_vector(&query, 0,
                          name == LINDEN_QUERY_POSITION ? query.position : query.heading);
    else if (name < LINDEN_QUERY_LIGHT)
        linden_put_vector(&query, 0,
                          linden_minus((LindenVector){0, 0, 0},
                                       name == LINDEN_QUERY_LEFT ? pose->frame.x : pose->frame.z));
    else if (!survey && performer->machine.grammar->has_world)
        return;
    else if (!survey)
        linden_fail(turtle->job, "the plant has a query that only a world can answer; give its "
                                 "class #:world (make-world)");
    else if (!(linden_length(query.position) < 1e150))
        linden_exceed(turtle->job,
                      "a query's coordinates are over the limit of 1e150, or not finite");
    else
        LINDEN_PUSH(turtle->job, survey->queries[name], query);
}

/* Plays only the axes that lead to a query.  Modules wait until one comes, and those still
   waiting at the end of their branch are dropped. */
static void follow_axes(LindenPerformer *performer, LindenWord *word, LindenSurvey *survey)
{
    typedef struct {
        size_t position, offset;
    } Place;
    LindenJob *job = performer->machine.job;
    const LindenTable *table = &performer->machine.grammar->tables[LINDEN_RENDERING];
    LINDEN_ARRAY(Place) waiting = {0};
    for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
        LindenId id = word->ids[i];
        if (id == LINDEN_CLOSE) {
            while (waiting.count &&
                   word->ids[waiting.at[waiting.count - 1].position] != LINDEN_OPEN)
                waiting.count--;
            if (waiting.count)
                waiting.count--;
            else
                linden_close_branch(&performer->turtle);
            continue;
        }
        LindenName query = query_at(performer->machine.grammar, word, i);
        if (query) {
            for (const Place *at = waiting.at; at && at < waiting.at + waiting.count; at++)
                linden_perform(performer, &performer->machine,
                               linden_module(word->ids + at->position, word->values + at->offset),
                               at->position);
            waiting.count = performer->turtle.out.count = 0;
            note(performer, query, id, word->values + offset, survey);
        }
        if (id == LINDEN_OPEN || table->rules[id])
            LINDEN_PUSH(job, waiting, (Place){i, offset});
    }
    linden_free(waiting.at);
}

void linden_survey(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                   LindenWord *word, uint64_t key, LindenSurvey *survey)
{
    if (grammar->query_mark)
        make_room(job, grammar, word);
    bool draws = survey && survey->drawn.job;
    LindenTour tour;
    linden_tour_begin(job, &tour, grammar, start, linden_span(word), key,
                      draws ? &survey->drawn.sink : NULL);
    if (draws || grammar->tables[LINDEN_INTERPRETATION].first ||
        linden_phase_traits(grammar, LINDEN_RENDERING) &
            (LINDEN_USES_HISTORY | LINDEN_NEEDS_HOST)) {
        for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
            LindenName query = query_at(grammar, word, i);
            if (query) {
                linden_tour_to(&tour, i);
                note(&tour.performer, query, word->ids[i], word->values + offset, survey);
            }
        }
        linden_tour_to(&tour, draws ? word->length : 0);
    } else {
        follow_axes(&tour.performer, word, survey);
    }
    linden_tour_end(&tour);
}
