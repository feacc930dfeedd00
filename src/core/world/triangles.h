/* Triangles, for finding what is near a point and what a ray meets. */
#ifndef LINDEN_TRIANGLES_H
#define LINDEN_TRIANGLES_H

#include "core/base/box_tree.h"

typedef struct {
    LindenVector corners[3];
} LindenTriangle;

typedef struct {
    LindenTriangle *triangles;
    size_t count;
    LindenBoxTree tree;
} LindenTriangleTree;

/* Takes over the block TRIANGLES, and reorders them.  COUNT must not be 0. */
LindenTriangleTree linden_triangle_tree(LindenJob *job, LindenTriangle *triangles, size_t count);

LindenVector linden_nearest_on_triangles(const LindenTriangleTree *tree, LindenVector point);

typedef struct {
    size_t hits;
    ptrdiff_t winding; /* hits from behind, less those from in front */
} LindenCrossings;

LindenCrossings linden_cross_triangles(const LindenTriangleTree *tree, LindenVector from,
                                       LindenVector direction);

#endif
