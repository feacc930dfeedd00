/* A framed figure as a scene for rays, with the detail that its camera can see. */
#ifndef LINDEN_SEEN_H
#define LINDEN_SEEN_H

#include "ray/hit.h"
#include "view/framing.h"

/* Returns an empty scene that is most precise where FRAMING's camera looks. */
LindenRayScene *linden_begin_scene_for(const LindenFraming *framing);

/* Returns such a scene with the whole figure in it, committed. */
LindenRayScene *linden_scene_seen(const LindenFraming *framing);

/* The ray through a place in FRAMING's picture. */
LindenRay linden_eye_ray(const LindenFraming *framing, double x, double y);

#endif
