/* Scan conversion of primitives as solids, for the eye and for each light. */
#ifndef LINDEN_SCAN_H
#define LINDEN_SCAN_H

#include "draw/raster/raster.h"
#include "shape/triangulate.h"

/* What is nearest the eye at a sample. */
typedef struct {
    int16_t normal[2]; /* right and up; the rest of a unit vector points at the eye */
    uint8_t color[3];
    bool sheet; /* thin enough for light to come through */
} LindenSample;

typedef struct LindenScan LindenScan;
struct LindenScan {
    LindenJob *job;
    LindenCamera camera; /* its pixels are the samples */
    LindenRows rows;
    int width;
    float *depth;           /* from the top of ROWS; larger is nearer */
    LindenSample *surfaces; /* null to find only depths */
    /* If set, is told of each sample in front of DEPTH, and nothing is stored. */
    void (*veil)(LindenScan *scan, int x, int y, float depth, LindenSample surface);
    LindenSample surface; /* the color to draw in */
    LindenMesh mesh;
};

/* The hull of two spheres, whose radii are the SCALEs of A and B. */
void linden_scan_stem(LindenScan *scan, LindenSpot a, LindenSpot b);

/* A disc, blade or polygon, within a ball of RADIUS samples. */
void linden_scan_sheet(LindenScan *scan, const LindenPrimitive *primitive, double radius);

/* The ends of a stem or sphere through CAMERA, with radii for SCALEs.  HAIRLINE is in model units.
 */
static inline void linden_project_stem(const LindenCamera *camera, const LindenPrimitive *stem,
                                       double hairline, LindenSpot ends[2])
{
    bool bare = stem->shape == LINDEN_STEM && stem->width[0] == 0 && stem->width[1] == 0;
    ends[0] = linden_project(camera, stem->a);
    ends[1] = linden_project(camera, stem->b);
    for (size_t i = 0; i < 2; i++)
        ends[i].scale *= (bare ? hairline : stem->width[i]) / 2;
}

#endif
