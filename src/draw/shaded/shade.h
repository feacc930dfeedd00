/* The color of what a tile sees: once for each primitive in a pixel. */
#ifndef LINDEN_SHADE_H
#define LINDEN_SHADE_H

#include "draw/shaded/fragments.h"

enum { LINDEN_TONES = 2048 };

typedef struct {
    LindenLight light;
    LindenScenery scenery;
    bool once_a_pixel; /* in a draft, one sample's color stands for all */
    /* The tone curve, in sRGB from 0 to 255.  It is indexed by the square root of linear light,
       which spends its entries where the eye can tell. */
    float tones[LINDEN_TONES + 1];
} LindenShader;

void linden_shader_begin(LindenShader *shader, const LindenFraming *framing);

/* The sRGB of each fragment in a batch, from 0 to 255. */
typedef struct {
    float at[3][LINDEN_RECEIVERS];
} LindenTones;

void linden_shade_fragments(const LindenShader *shader, const LindenCamera *camera,
                            const LindenFragments *batch, LindenTones *tones);

/* A pixel's samples: the sum of their sRGB colors, and their number. */
typedef struct {
    float sum[3], count;
} LindenPixelSum;

/* The pixels from LEFT and TOP, up to RIGHT and BOTTOM. */
typedef struct {
    int left, top, right, bottom;
} LindenPixelBox;

/* Shades the facets that SCAN sees in BOX, and forgets them.  Each pixel's sum is put at its place
   in SUMS, which has room for a whole tile. */
void linden_shade_pixels(const LindenShader *shader, LindenScan *scan, LindenPixelBox box,
                         LindenPixelSum *sums);

#endif
