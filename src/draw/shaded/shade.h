/* The color of what a tile sees: once for each primitive in a pixel. */
#ifndef LINDEN_SHADE_H
#define LINDEN_SHADE_H

#include "draw/shaded/light.h"
#include "view/scenery.h"

enum { LINDEN_TONES = 2048 };

typedef struct {
    LindenLight light;
    LindenScenery scenery;
    /* The tone curve, in sRGB from 0 to 255.  It is indexed by the square root of linear light,
       which spends its entries where the eye can tell. */
    float tones[LINDEN_TONES + 1];
} LindenShader;

void linden_shader_begin(LindenShader *shader, const LindenFraming *framing);

/* Gives the sRGB TONE of the painted ground, which CAMERA sees at SPOT. */
void linden_shade_ground(const LindenShader *shader, const LindenCamera *camera, LindenSpot spot,
                         float tone[3]);

/* A pixel's samples: the sum of their sRGB colors, and their number. */
typedef struct {
    float sum[3], count;
} LindenPixelSum;

/* Shades the facets that row Y of SCAN sees, from column FROM up to TO, and forgets them.  Each
   pixel's sum goes in ROW. */
void linden_shade_row(const LindenShader *shader, LindenScan *scan, int y, int from, int to,
                      LindenPixelSum *row);

#endif
