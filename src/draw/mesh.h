/* A figure as triangles, a piece at a time. */
#ifndef LINDEN_MESH_H
#define LINDEN_MESH_H

#include "draw/shot.h"
#include "draw/surface.h"

typedef void LindenMeshReader(void *data, const LindenMesh *piece, LindenColor color);

/* Each piece has at least one triangle, and unit normals. */
void linden_mesh_figure(const LindenShot *shot, LindenMeshReader *read, void *data);

#endif
