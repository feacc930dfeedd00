/* Leaving out what is behind a camera that stands among the things that it sees. */
#ifndef LINDEN_NEAR_PLANE_H
#define LINDEN_NEAR_PLANE_H

#include "core/base/clip.h"
#include "core/turtle/primitive.h"

/* It keeps the points that are at most REACH along the unit vector BACK.  All zeros keeps all. */
typedef struct {
    LindenVector back;
    double reach;
    bool keeps_meshes; /* that cross it, for a sink that cuts their triangles */
} LindenNearPlane;

/* A sink that cuts stems, discs and polygons at a plane, and drops whatever else crosses it. */
typedef struct {
    LindenSink sink;
    LindenJob *job;
    LindenSink *next;
    LindenNearPlane plane;
    LindenPrimitives out, rim;
    LindenPoints contour, spare;
} LindenCutter;

LindenCutter linden_cutter(LindenJob *job, LindenNearPlane plane, LindenSink *next);
void linden_cutter_free(LindenCutter *cutter);

#endif
