/* A solid's surface: closed, with two triangles at every edge. */
#ifndef LINDEN_SKIN_H
#define LINDEN_SKIN_H

#include "mesh/solid.h"

/* CORNERS are in millimetres, anticlockwise from outside. */
typedef void LindenFacetReader(void *data, const LindenVector corners[3]);

/* Returns the number of triangles.  READ may be null. */
uint64_t linden_skin(const LindenSolid *solid, LindenFacetReader *read, void *data);

#endif
