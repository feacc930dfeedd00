/* Picking points evenly over the surfaces of a scene. */
#ifndef LINDEN_AREA_H
#define LINDEN_AREA_H

#include "ray/sampler.h"
#include "ray/scene.h"

/* Gives a committed SCENE's assemblies their running totals of area. */
void linden_measure_scene(const LindenRayScene *scene);

/* Pieces FIRST up to END of an assembly that is in the scene's own axes. */
typedef struct {
    const LindenAssembly *assembly;
    size_t first, end;
} LindenPieceRange;

/* In the model's coordinates. */
typedef struct {
    LindenVector point, normal;
    double area;   /* that the point stands for, if it is the only one */
    double radius; /* of its outermost piece */
    double error;  /* with which a ray finds it, as a share of the radius */
    bool round;    /* it is on a cone, and the normal points out */
} LindenAreaSample;

/* Returns one with no area if RANGE has none. */
LindenAreaSample linden_sample_area(const LindenRayScene *scene, LindenPieceRange range,
                                    LindenSample sample);

#endif
