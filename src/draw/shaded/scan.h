/* Scan conversion of primitives as solids, a tile at a time, for the eye and for the sun.  A pixel
   has eight samples, which is one vector.  Each holds a depth and the facet that it sees. */
#ifndef LINDEN_SCAN_H
#define LINDEN_SCAN_H

#include "core/shape/group.h"
#include "draw/raster/raster.h"
#include "draw/shaded/footprint.h"

enum { LINDEN_SAMPLES = 8, LINDEN_TILE = 64 };

/* No two share a row or a column, and the nearest the centre come first. */
static const float linden_sample_x[LINDEN_SAMPLES] = {0.5625F, 0.4375F, 0.8125F, 0.3125F,
                                                      0.1875F, 0.0625F, 0.6875F, 0.9375F};
static const float linden_sample_y[LINDEN_SAMPLES] = {0.3125F, 0.6875F, 0.5625F, 0.1875F,
                                                      0.8125F, 0.4375F, 0.9375F, 0.0625F};

/* A loop over a pixel's samples that is left whole, so that it becomes one vector. */
#define LINDEN_EACH_SAMPLE(i) _Pragma("GCC unroll 1") for (int(i) = 0; (i) < LINDEN_SAMPLES; (i)++)

/* In the tile's pixels, with the normal in the camera's axes.  A stem's end has its radius in U. */
typedef struct {
    float x, y, z;
    float normal[3];
    float u, v;
} LindenCorner;

/* What the facets of one primitive share. */
typedef struct {
    const LindenMaterial *material;
    LindenColor color;
    bool sheet, round;
    bool ribbon;     /* it is a stem that is a sheet, such as a blade of grass */
    float variation; /* from -1 to 1 */
    uint32_t limb;   /* one more than its place among the limbs, or 0 */
} LindenAppearance;

/* A triangle, or a stem between its first two corners. */
typedef struct {
    uint32_t appearance;
    uint32_t corners[3];
} LindenFacet;

typedef struct LindenScan LindenScan;
struct LindenScan {
    LindenJob *job;
    const LindenSettings *settings;
    LindenCamera camera; /* of the tile alone */
    int width, height;
    double hairline;
    double per_variation;             /* one over the distance at which organs vary */
    double grain;                     /* the smallest detail worth drawing, in pixels */
    unsigned least_alpha, most_alpha; /* of what is to be scanned */
    size_t stride;                    /* pixels from row to row */
    float *depth;                     /* larger is nearer */
    uint32_t *ids; /* one more than a facet's place, or 0; null to find only depths */
    /* If not null, is called after a primitive when there are at least MOST_FACETS. */
    void (*flush)(LindenScan *scan, const LindenPrimitive *last);
    size_t most_facets;
    LINDEN_ARRAY(LindenFacet) facets;
    LINDEN_ARRAY(LindenCorner) corners;
    LINDEN_ARRAY(LindenAppearance) appearances;
    LINDEN_ARRAY(LindenLimbTail) limbs; /* in the camera's axes */
    LindenScratch scratch;
    LindenMesh clipped;
    LindenMemberRoom room;
};

/* What is wholly behind that which was scanned before it costs little. */
void linden_scan(LindenScan *scan, const LindenPrimitive *primitive);

void linden_scan_free(LindenScan *scan);

#endif
