/* Bicubic Bézier patches as a mesh. */
#ifndef LINDEN_PATCHES_H
#define LINDEN_PATCHES_H

#include "core/shape/mesh.h"

/* Each of the COUNT patches is four rows of four POINTS. */
void linden_mesh_patches(LindenJob *job, const LindenVector *points, size_t count,
                         LindenMesh *mesh);

#endif
