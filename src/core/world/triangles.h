/* A tree of boxes over triangles, for finding what is near a point and what a ray meets. */
#ifndef LINDEN_TRIANGLES_H
#define LINDEN_TRIANGLES_H

#include "core/base/memory.h"
#include "core/base/vector.h"

typedef struct {
    LindenVector corners[3];
} LindenTriangle;

typedef struct {
    LindenTriangle *triangles;
    size_t count;
    LindenBox *boxes; /* box 1 holds all, and box N's triangles are halved between 2N and 2N + 1 */
} LindenTriangleTree;

/* COUNT must not be 0. */
LindenTriangleTree linden_triangle_tree(LindenJob *job, const LindenTriangle *triangles,
                                        size_t count);

LindenVector linden_nearest_on_triangles(const LindenTriangleTree *tree, LindenVector point);

typedef struct {
    size_t hits;
    ptrdiff_t winding; /* hits from behind, less those from in front */
} LindenCrossings;

LindenCrossings linden_cross_triangles(const LindenTriangleTree *tree, LindenVector from,
                                       LindenVector direction);

/* Whether the ray meets BOX. */
bool linden_ray_meets_box(const LindenBox *box, LindenVector from, LindenVector direction);

#endif
