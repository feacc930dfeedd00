/* A figure as triangles, a piece at a time. */
#ifndef LINDEN_MESHER_H
#define LINDEN_MESHER_H

#include "shape/triangulate.h"
#include "view/framing.h"

typedef void LindenMeshReader(void *data, const LindenMesh *piece, LindenColor color);

/* Each piece has at least one triangle, and unit normals. */
void linden_mesh_figure(const LindenFraming *framing, LindenMeshReader *read, void *data);

#endif
