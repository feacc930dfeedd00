/* A figure's skeleton.  Each primitive is a segment, and is borne by a stem that was drawn before
   it. A bone is a run of segments, with their side shoots, that turns as one about its base.  All
   is found from the drawing, so a scene or a frame between two steps has one too. */
#ifndef LINDEN_SKELETON_H
#define LINDEN_SKELETON_H

#include "view/framing.h"

#define LINDEN_ON_GROUND SIZE_MAX

typedef struct {
    LindenVector base, tip;
    double radius;
    size_t record;
    size_t parent; /* an earlier segment, or LINDEN_ON_GROUND */
    size_t bone;
    double path; /* the length from the ground to its base */
    double load; /* its length, with that of all that it bears */
    bool stem;
} LindenSegment;

/* Bone 0 is the ground, which stays still. */
typedef struct {
    size_t parent; /* an earlier bone */
    size_t first;  /* its first segment */
    LindenVector pivot, tip;
    double length; /* along its segments, from the pivot to the furthest tip */
} LindenBone;

typedef struct {
    LindenPrimitives records; /* as drawn, with the large groups opened */
    LINDEN_ARRAY(LindenSegment) segments;
    LINDEN_ARRAY(LindenBone) bones;
    LindenBox box;
    double longest_path, heaviest_load;
} LindenSkeleton;

/* With enough MOST_BONES, each segment is a bone. */
LindenSkeleton linden_skeleton(const LindenFraming *framing, size_t most_bones);

/* Whether a group of this RADIUS is one segment. */
bool linden_moves_whole(const LindenSkeleton *skeleton, double radius);

static inline double linden_segment_length(const LindenSegment *segment)
{
    return linden_distance(segment->base, segment->tip);
}

void linden_skeleton_free(LindenSkeleton *skeleton);

#endif
