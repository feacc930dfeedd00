/* Painting primitives flat, on some of a picture's rows. */
#ifndef LINDEN_PAINTER_H
#define LINDEN_PAINTER_H

#include "core/shape/silhouette.h"
#include "draw/raster/raster.h"

enum { LINDEN_RUN = 8 }; /* pixels at a time; rows of coverage are padded to allow it */

typedef struct {
    int from, to;
} LindenRange;

#define LINDEN_NO_RANGE ((LindenRange){INT32_MAX, 0})

/* How much of a pixel the last color of surface to touch it has covered: in all, and before the
   layer in hand. */
typedef struct {
    LindenColor color;
    float covered, blended;
} LindenRim;

/* Painters whose rows differ can share their arrays. */
typedef struct {
    const LindenFraming *framing;
    LindenImage *image;
    size_t stride;
    float *coverage;
    float *area;        /* zeros between shapes; needed only for surfaces */
    LindenRim *rims;    /* likewise */
    LindenRange *spans; /* by row: the columns that have coverage */
    LindenRows rows;
    LindenRange dirty; /* rows */
    LindenColor color, bottom;
    double top_y, bottom_y; /* of a shaded polygon */
    LindenSilhouette silhouette;
    char apart[64];
} LindenPainter;

void linden_paint(LindenPainter *painter, const LindenPrimitive *records, size_t count);

/* Whether the layer in hand already covers the painter's pixels within REACH of CENTER. */
bool linden_is_covered(const LindenPainter *painter, LindenSpot center, double reach);

/* Puts the layer in hand into the picture. */
void linden_blend_layer(LindenPainter *painter);

#endif
