/* A world is what plants grow in.  It answers all of their queries of one kind at once. */
#ifndef LINDEN_WORLD_H
#define LINDEN_WORLD_H

#include "core/turtle/recorder.h"
#include "core/word/kind.h"
#include "core/world/region.h"
#include "core/world/sky.h"

/* A module that asks, and where the turtle was.  Answers replace its leading parameters. */
typedef struct {
    LindenValue *values;
    const int32_t *places; /* of its parameters among VALUES, or -1; null if they are in order */
    uint32_t arity;
    LindenVector position, heading;
    size_t module; /* its position, counted through all the plants of a survey */
    LindenId id;
} LindenQuery;

typedef LINDEN_ARRAY(LindenQuery) LindenQueries;

/* What a turtle found in some plants.  All zeros at first. */
typedef struct {
    LindenQueries queries[LINDEN_FIRST_NAME]; /* by name */
    LindenRecorder drawn; /* begun only if light is asked for, of a world with no lights */
    size_t symbols;       /* in the plants so far */
} LindenSurvey;

typedef struct {
    LindenAsset asset;
    LindenRegion *obstacles;
    size_t obstacle_count;
    /* The grounds have no end, and are not in the tree.  ORDER lists the obstacles that are, in the
       tree's order, and then the grounds. */
    LindenBoxTree tree;
    size_t *order;
    LindenVector *points; /* of attraction */
    size_t point_count;
    double reach, kill;  /* how near a query must be to feel a point, and to use it up */
    LindenCellSize cell; /* of the sky; or zeros, to suit the plants */
} LindenWorld;

/* QUERY's parameter number PLACE, or null if it has none. */
static inline LindenValue *linden_query_slot(const LindenQuery *query, size_t place)
{
    if (place >= query->arity || (query->places && query->places[place] < 0))
        return NULL;
    return query->values + (query->places ? (size_t)query->places[place] : place);
}

/* Likewise, but its value, or else false. */
static inline LindenValue linden_query_value(const LindenQuery *query, size_t place)
{
    const LindenValue *slot = linden_query_slot(query, place);
    return slot ? *slot : LINDEN_FALSE;
}

static inline void linden_put_answer(const LindenQuery *query, size_t place, LindenValue value)
{
    LindenValue *slot = linden_query_slot(query, place);
    if (slot)
        *slot = value;
}

static inline void linden_put_vector(const LindenQuery *query, size_t place, LindenVector v)
{
    linden_put_answer(query, place, linden_real(v.x));
    linden_put_answer(query, place + 1, linden_real(v.y));
    linden_put_answer(query, place + 2, linden_real(v.z));
}

/* Makes WORLD's tree, once it has its obstacles. */
void linden_sort_obstacles(LindenJob *job, LindenWorld *world);

/* Whether any obstacle hides the sky from POINT in DIRECTION. */
bool linden_is_shaded(const LindenWorld *world, LindenVector point, LindenVector direction);

/* Answers the queries about neighbours, space and obstacles.  USED has a flag for each of the
 * world's points. */
void linden_world_answer(LindenJob *job, const LindenWorld *world, const LindenSurvey *survey,
                         bool *used);

#endif
