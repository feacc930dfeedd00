/* Casting a figure's shadows, or taking them from the last picture of it. */
#ifndef LINDEN_SHADOWS_H
#define LINDEN_SHADOWS_H

#include "draw/shaded/light.h"

/* Sets up the daylight for FRAMING, with the shadows that its figure casts. */
void linden_light_begin(LindenLight *light, const LindenFraming *framing);

void linden_light_free(LindenLight *light);

#endif
