/* A bounding volume hierarchy: a tree of boxes over items, for finding those near a point or on a
   ray.  An item is known by its place in the tree's order. */
#ifndef LINDEN_BOX_TREE_H
#define LINDEN_BOX_TREE_H

#include "core/base/nearest.h"

typedef struct {
    size_t count;
    LindenBox *boxes; /* box 1 holds all, and box N's items are halved between 2N and 2N + 1 */
} LindenBoxTree;

/* Puts the COUNT CENTERS in the tree's order.  The number of each is that of its item in BOXES. */
LindenBoxTree linden_box_tree(LindenJob *job, LindenSite *centers, const LindenBox *boxes,
                              size_t count);

static inline LindenBox linden_tree_box(const LindenBoxTree *tree) { return tree->boxes[1]; }

/* Calls VISIT on the items that may be nearer to POINT than the root of SQUARE, the nearer ones
   first.  VISIT returns the square to go on with. */
void linden_visit_near(const LindenBoxTree *tree, LindenVector point, double square,
                       double (*visit)(void *data, size_t place), void *data);

/* Calls VISIT on the items that a ray may meet, until it returns true.  Returns whether it did. */
bool linden_visit_along(const LindenBoxTree *tree, LindenVector from, LindenVector direction,
                        bool (*visit)(void *data, size_t place), void *data);

bool linden_ray_meets_box(const LindenBox *box, LindenVector from, LindenVector direction);

#endif
