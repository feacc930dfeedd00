/* The quick answer to query-light, for a world with no lights: an overcast sky, seen through a grid
 * of haze. */
#ifndef LINDEN_HAZE_H
#define LINDEN_HAZE_H

#include "core/world/world.h"

/* Why the answers may be far out. */
#define LINDEN_DOUBTS(X) X(NO_DOUBT) X(COARSE_GRID) X(FINE_GRID) X(CLOSE_COVER)

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_DOUBTS(ENUMERATE)
#undef ENUMERATE
} LindenDoubt;

LindenDoubt linden_answer_by_haze(LindenJob *job, const LindenWorld *world,
                                  const LindenSurvey *survey);

#endif
