/* A region of space: an obstacle, or somewhere for a plant to fill. */
#ifndef LINDEN_REGION_H
#define LINDEN_REGION_H

#include "core/world/triangles.h"

typedef enum { LINDEN_GROUND, LINDEN_BOX, LINDEN_BALL, LINDEN_MESH } LindenRegionKind;

typedef struct {
    LindenRegionKind kind;
    LindenBox box; /* round it; the ground is all that lies below HIGH */
    LindenTriangleTree mesh;
} LindenRegion;

/* The point of REGION's surface that is nearest to POINT. */
LindenVector linden_region_nearest(const LindenRegion *region, LindenVector point);

/* A mesh that encloses nothing has no inside. */
bool linden_region_holds(const LindenRegion *region, LindenVector point);

/* Whether REGION hides the sky in DIRECTION, which points up. */
bool linden_region_shades(const LindenRegion *region, LindenVector point, LindenVector direction);

/* Puts COUNT random POINTS evenly through REGION, or over it if it is a mesh that encloses nothing.
   Returns about how far apart they are. */
double linden_region_scatter(LindenJob *job, const LindenRegion *region, uint64_t key,
                             LindenVector *points, size_t count);

#endif
