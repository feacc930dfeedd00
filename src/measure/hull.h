/* The convex hull of any number of points, in bounded memory. */
#ifndef LINDEN_HULL_H
#define LINDEN_HULL_H

#include "core/base/clip.h"

/* All zeros at first, but for the job. */
typedef struct {
    LindenJob *job;
    LindenPoints points; /* among which are the hull's corners */
    size_t corners;      /* how many there were when they were last sifted */
    LindenVector center; /* of a ball that is known to be inside */
    double inner_square;
    double volume; /* as of that sifting */
} LindenHull;

void linden_hull_add(LindenHull *hull, LindenVector point);

/* Leaves only the corners in POINTS, and sets VOLUME.  A point that is outside by under a hundred
   thousandth of the size may be passed over. */
void linden_hull_sift(LindenHull *hull);

#endif
