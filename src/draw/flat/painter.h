/* Painting primitives flat, on some of a picture's rows. */
#ifndef LINDEN_PAINTER_H
#define LINDEN_PAINTER_H

#include "core/shape/silhouette.h"
#include "draw/raster/raster.h"

enum {
    LINDEN_RUN = 8,         /* pixels at a time; rows of coverage are padded to allow it */
    LINDEN_STAMP_TEXELS = 8 /* across a pixel */
};

/* A part of a figure with so small a radius, in pixels, is drawn as one stem. */
static const double linden_dot_radius = 0.6;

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

/* Returns a painter of all IMAGE's rows, with arrays of its own.  Its coverage is yet to be
 * cleared. */
LindenPainter linden_blank_painter(const LindenFraming *framing, LindenImage *image);
void linden_blank_painter_free(LindenPainter *painter);

void linden_paint(LindenPainter *painter, const LindenPrimitive *records, size_t count);

/* Whether STEM, in a picture without perspective, is so thin that its coverage adds to what a pixel
   has.  A wider one's takes the place of that, if it is more. */
bool linden_is_thin(const LindenFraming *framing, const LindenPrimitive *stem);

/* Stems of one COLOR that lie in the plane z = 0, as the coverage that they give a pixel whose
   centre is on each texel of a fine grid.  Its rows go down from CORNER. */
typedef struct {
    LindenVector corner;
    int width, height;
    float *coverage;
    LindenColor color;
    bool thin;
} LindenStamp;

/* PLACING must keep STAMP square on to a camera without perspective. */
void linden_paint_stamp(LindenPainter *painter, const LindenStamp *stamp,
                        const LindenPlacing *placing);

/* Whether the layer in hand already covers the painter's pixels within REACH of CENTER. */
bool linden_is_covered(const LindenPainter *painter, LindenSpot center, double reach);

/* Puts the layer in hand into the picture. */
void linden_blend_layer(LindenPainter *painter);

#endif
