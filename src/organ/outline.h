/* A flat mesh from an outline, with its holes. */
#ifndef LINDEN_ORGAN_OUTLINE_H
#define LINDEN_ORGAN_OUTLINE_H

#include "core/shape/mesh.h"

enum { LINDEN_MAX_OUTLINE = 2000 };

/* Fills MESH with what the CONTOURS, in x and y, enclose by the even-odd rule.  Each is ended by a
   gap.  No edge is longer than SPACING, and none crosses x = 0. */
void linden_fill_outline(LindenJob *job, const LindenVector *contours, size_t count, double spacing,
                         LindenMesh *mesh);

#endif
