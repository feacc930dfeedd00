/* A flat mesh from an outline, with its holes. */
#ifndef LINDEN_ORGAN_OUTLINE_H
#define LINDEN_ORGAN_OUTLINE_H

#include "core/shape/mesh.h"
#include "organ/boundary.h"

/* Fills MESH with what any of the COUNT PATHS fills.  No edge is longer than SPACING, and none
   crosses x = 0. */
void linden_fill_outline(LindenJob *job, const LindenFilledPath *paths, size_t count,
                         double spacing, LindenMesh *mesh);

#endif
