/* Triangles for any polygon: concave, with holes, or crossing itself. */
#ifndef LINDEN_POLYGON_H
#define LINDEN_POLYGON_H

#include "core/shape/mesh.h"
#include "core/turtle/primitive.h"

/* Appends to MESH what POLYGON encloses, as seen from the side that shows the most of it. */
void linden_triangulate_polygon(LindenJob *job, const LindenPrimitive *polygon, LindenMesh *mesh);

#endif
