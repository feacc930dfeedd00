/* Places spread over a surface, as a plant sets its spines, seeds or florets. */
#ifndef LINDEN_SPREAD_H
#define LINDEN_SPREAD_H

#include "core/shape/mesh.h"

/* A height is a share of the way from base to tip: the texture's v, or y if there is no texture. */
typedef struct {
    size_t count;
    size_t rows; /* that run from base to tip; or 0 for a spiral by the golden angle */
    double from, to;
} LindenSpreading;

typedef struct {
    LindenVector point, normal, up;
    double height;
} LindenSurfacePlace;

typedef LINDEN_ARRAY(LindenSurfacePlace) LindenSurfacePlaces;

/* In a spiral each place has an equal area.  They come in order of height. */
LindenSurfacePlaces linden_spread_over(LindenJob *job, const LindenMesh *mesh, LindenSpreading how);

#endif
