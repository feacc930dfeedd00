/* The boundary of what some paths fill, however they cross or touch. */
#ifndef LINDEN_BOUNDARY_H
#define LINDEN_BOUNDARY_H

#include "core/base/clip.h"

/* Contours in x and y, within about 1 of the origin.  Each is ended by a gap. */
typedef struct {
    const LindenVector *points;
    size_t count;
    bool even_odd; /* or else it is filled by the nonzero rule */
} LindenFilledPath;

/* Returns loops round all that any of the COUNT PATHS fills, each ended by a gap.  They have the
   inside on their left, and may touch but do not cross. */
LindenPoints linden_boundary(LindenJob *job, const LindenFilledPath *paths, size_t count);

#endif
