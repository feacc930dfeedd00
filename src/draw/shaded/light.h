/* Daylight: a sun with some breadth, and a sky. */
#ifndef LINDEN_LIGHT_H
#define LINDEN_LIGHT_H

#include "view/framing.h"

typedef struct LindenLight LindenLight;

/* Linear light that reaches a surface. */
typedef struct {
    float diffuse[3];
    float gloss;
} LindenGlow;

/* Finds the shadows that FRAMING's figure casts. */
LindenLight *linden_light(const LindenFraming *framing);

/* NORMAL is on the side of the surface that the eye sees. */
LindenGlow linden_glow(const LindenLight *light, LindenVector point, LindenVector normal,
                       bool sheet);

/* How dark the ground is at POINT, from 0 to 1. */
float linden_ground_shade(const LindenLight *light, LindenVector point);

void linden_light_free(LindenLight *light);

#endif
