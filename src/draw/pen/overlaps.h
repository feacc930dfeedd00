/* Leaving out what would be drawn twice. */
#ifndef LINDEN_OVERLAPS_H
#define LINDEN_OVERLAPS_H

#include "core/turtle/primitive.h"

/* A straight line in the plane z = 0. */
typedef struct {
    LindenVector ends[2];
    LindenColor color;
} LindenLine;

typedef LINDEN_ARRAY(LindenLine) LindenLines;

/* Replaces LINES with ones that do not overlap, to within TOLERANCE.  The last color drawn stays.
 */
void linden_remove_overlaps(LindenJob *job, LindenLines *lines, double tolerance);

#endif
