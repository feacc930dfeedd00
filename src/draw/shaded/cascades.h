/* Where shadows are needed, and how finely.

   If the whole figure is in view, one map covers it.  Otherwise maps cover only what the camera
   sees. For a camera that stands among things they are cascaded: each reaches several times as far
   as the last, and its grain follows from the camera alone, so nothing that is far off can coarsen
   what is near. */
#ifndef LINDEN_CASCADES_H
#define LINDEN_CASCADES_H

#include "view/framing.h"

enum { LINDEN_MAX_CASCADES = 6 };

typedef struct {
    LindenCamera camera; /* the sun's */
    LindenBox box;       /* of the sky's grid */
    double cell;
} LindenCascadePlan;

/* All that the shadows of one figure depend on. */
typedef struct {
    LindenVector sun;
    LindenCascadePlan cascades[LINDEN_MAX_CASCADES]; /* from the nearest */
    size_t count;
    double hairline;
    bool cropped;     /* the grids of the sky fade out at their sides */
    bool outdoors;    /* the eye is among things, or they stand on a painted ground */
    bool bare_ground; /* the whole shadow lies on a ground that shows nothing else */
} LindenShadowPlan;

LindenShadowPlan linden_plan_shadows(const LindenFraming *framing, LindenVector sun);

bool linden_same_shadows(const LindenShadowPlan *a, const LindenShadowPlan *b);

#endif
