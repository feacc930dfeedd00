/* Joining lines into the fewest trails, and ordering those for little travel. */
#ifndef LINDEN_ROUTE_H
#define LINDEN_ROUTE_H

#include "draw/pen/overlaps.h"

/* A closed trail ends with its first point again. */
typedef void LindenTrailReader(void *data, const LindenVector *points, size_t count,
                               LindenColor color);

/* The COUNT LINES have one color, and their ends meet if within about TOLERANCE.  The pen starts at
   PEN, which is moved to where it ends. */
void linden_route(LindenJob *job, const LindenLine *lines, size_t count, double tolerance,
                  LindenVector *pen, LindenTrailReader *read, void *data);

#endif
