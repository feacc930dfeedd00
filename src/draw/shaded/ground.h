/* The ground in a lit picture: where the eye meets it, and how much shadow lies on it. */
#ifndef LINDEN_GROUND_H
#define LINDEN_GROUND_H

#include "draw/shaded/light.h"
#include "view/scenery.h"

/* Gives the DEPTHS at which the pixels of a tile's row Y see the ground from above.  One that does
   not, or any if there is no ground, gets minus infinity. */
void linden_ground_depths(const LindenScenery *scenery, const LindenCamera *camera, int y,
                          float depths[LINDEN_TILE]);

/* Makes LIGHT's map of the whole shadow on a bare ground, which is soft and fades at its edge. */
void linden_map_ground_shade(LindenLight *light, const LindenFraming *framing);

/* Gives how dark a bare ground is, from 0 to 1, at the DEPTHS of a tile's row Y. */
void linden_ground_shade(const LindenLight *light, const LindenCamera *camera, int y,
                         const float depths[LINDEN_TILE], float shade[LINDEN_TILE]);

#endif
