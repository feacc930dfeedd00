/* Binding a mesh's vertices to a skeleton. */
#ifndef LINDEN_WIND_SKIN_H
#define LINDEN_WIND_SKIN_H

#include "core/base/box_tree.h"
#include "wind/sway.h"

typedef struct {
    LindenSkeleton skeleton;
    LindenBoxTree tree;
    LindenSite *order; /* the segments, as the tree has them */
} LindenRig;

/* How a vertex moves. */
typedef struct {
    size_t bones[2];
    double share; /* of the first bone; the second has the rest */
    /* For a shader that makes its own wind.  Each is from 0 to 1. */
    double along;   /* the way from the ground to the furthest tip */
    double flutter; /* 0 for wood and at a leaf's base, and 1 at its tip */
    double supple, lag;
} LindenBinding;

LindenRig linden_rig(const LindenFraming *framing, size_t most_bones);

/* The segment whose surface is nearest to POINT, of the STEMS or of all; or null if there is none.
 */
const LindenSegment *linden_nearest_segment(const LindenRig *rig, LindenVector point, bool stems);

/* The binding of a vertex at POINT that moves with SEGMENT, which may be null. */
LindenBinding linden_binding(const LindenRig *rig, const LindenSegment *segment,
                             LindenVector point);

void linden_rig_free(LindenRig *rig);

#endif
