/* Building a polygon at the end of an array of records, a corner at a time. */
#ifndef LINDEN_CONTOUR_H
#define LINDEN_CONTOUR_H

#include "core/turtle/primitive.h"

typedef struct {
    LindenJob *job;
    LindenPrimitives *records;
    size_t header;         /* where the polygon is in RECORDS */
    size_t corners, first; /* FIRST starts the contour in hand */
} LindenContours;

/* Starts a polygon with the colors of HEADER. */
LindenContours linden_begin_contours(LindenJob *job, LindenPrimitives *records,
                                     LindenPrimitive header);

/* A corner that repeats the one before is left out. */
void linden_add_corner(LindenContours *contours, LindenVector corner);

/* A contour of fewer than three corners is dropped. */
void linden_end_contour(LindenContours *contours);

/* So is a polygon with no contours. */
void linden_end_contours(LindenContours *contours);

#endif
