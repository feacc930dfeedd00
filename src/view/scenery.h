/* What surrounds a figure in a lit picture: the ground, the sky and the haze.  Colors are linear.
 */
#ifndef LINDEN_SCENERY_H
#define LINDEN_SCENERY_H

#include "view/framing.h"

typedef struct {
    bool has_ground; /* it hides what is beneath it, and shows shadows */
    bool painted;    /* it has a color; or else it is the background, and shows only shadows */
    double level;
    float ground[3];
    LindenGroundTexture texture;
    double tile;
    LindenVector eye;
    bool graded; /* the sky is not all of one color */
    bool wooded;
    float horizon[3], zenith[3], opacity;
    float clouds;
    double haze;   /* the distance that leaves 1/e of a color; or 0 */
    bool own_haze; /* it was not asked for */
} LindenScenery;

LindenScenery linden_scenery(const LindenFraming *framing);

static inline bool linden_may_see_woods(const LindenScenery *scenery, LindenVector direction)
{
    const double highest = 0.06; /* in radians */
    return scenery->wooded && direction.y < highest;
}

/* The color that a picture shows where the unit vector DIRECTION meets nothing. */
void linden_backdrop(const LindenScenery *scenery, LindenVector direction, float color[3]);

/* The ground's color about POINT, where a pixel is FOOTPRINT wide. */
void linden_ground_albedo(const LindenScenery *scenery, LindenVector point, double footprint,
                          float albedo[3]);

/* The share of a surface's color that is left at DISTANCE.  The horizon's takes its place. */
static inline float linden_clearness(const LindenScenery *scenery, double distance)
{
    const float before_woods = 0.9F; /* the least: the ground must not be hazier than they are */
    float clearness = scenery->haze > 0 ? expf((float)(-distance / scenery->haze)) : 1;
    return scenery->wooded && scenery->own_haze ? fmaxf(clearness, before_woods) : clearness;
}

#endif
