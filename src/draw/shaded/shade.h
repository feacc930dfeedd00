/* The color of what a tile sees: once for each primitive in a pixel. */
#ifndef LINDEN_SHADE_H
#define LINDEN_SHADE_H

#include "draw/shaded/light.h"

enum { LINDEN_TONES = 2048 };

typedef struct {
    LindenLight light;
    float linear[256];
    float
        tones[LINDEN_TONES + 1]; /* sRGB from 0 to 255, by the root of a quarter of linear light */
} LindenShader;

void linden_shader_begin(LindenShader *shader, const LindenFraming *framing);

/* A pixel's samples: the sum of their sRGB colors, and their number. */
typedef struct {
    float sum[3], count;
} LindenPaint;

/* Shades the facets that row Y of SCAN sees, from column FROM up to TO, and forgets them.  Each
   pixel's paint goes in ROW. */
void linden_shade_row(const LindenShader *shader, LindenScan *scan, int y, int from, int to,
                      LindenPaint *row);

#endif
