/* Cutting contours and segments down to one side of a line, as seen along the z axis. */
#ifndef LINDEN_CLIP_H
#define LINDEN_CLIP_H

#include "core/base/memory.h"
#include "core/base/vector.h"

/* The points with A x + B y at most C. */
typedef struct {
    double a, b, c;
} LindenHalfPlane;

typedef LINDEN_ARRAY(LindenVector) LindenPoints;

/* What lies to the left of the line from P through Q. */
static inline LindenHalfPlane linden_left_side(LindenVector p, LindenVector q)
{
    return (LindenHalfPlane){q.y - p.y, p.x - q.x, (q.y - p.y) * p.x + (p.x - q.x) * p.y};
}

static inline double linden_beyond(LindenHalfPlane plane, LindenVector p)
{
    return plane.a * p.x + plane.b * p.y - plane.c;
}

/* Cuts the closed CONTOUR down to PLANE, keeping its winding number there.  SPARE is scratch. */
void linden_clip_contour(LindenJob *job, LindenPoints *contour, LindenHalfPlane plane,
                         LindenPoints *spare);

/* Cuts the segment between two ENDS down to PLANE.  Returns false if nothing is left. */
bool linden_clip_ends(LindenVector ends[2], LindenHalfPlane plane);

#endif
