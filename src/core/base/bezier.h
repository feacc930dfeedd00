/* Cubic Bézier curves. */

#ifndef LINDEN_BEZIER_H
#define LINDEN_BEZIER_H

#include "core/base/basics.h"
#include "core/base/vector.h"

/* The length of the handles of the curve that is nearest a quarter of a unit circle. */
#define LINDEN_CIRCLE_HANDLE 0.5522847498

/* The Bernstein polynomials: the weight of each control point at T, from 0 to 1. */
static inline void linden_bezier_weights(double t, double weights[4])
{
    double s = 1 - t;
    weights[0] = s * s * s;
    weights[1] = 3 * t * s * s;
    weights[2] = 3 * t * t * s;
    weights[3] = t * t * t;
}

/* The WEIGHTS must add up to 1.  The sum starts from the first of the POINTS, so that it is exactly
   there if all that have weight are. */
static inline LindenVector linden_weighted_mean(const LindenVector *points, const double *weights,
                                                size_t count)
{
    LindenVector sum = *points;
    for (size_t i = 1; i < count; i++)
        sum = linden_along(sum, linden_minus(points[i], *points), weights[i]);
    return sum;
}

static inline LindenVector linden_bezier(const LindenVector controls[4], double t)
{
    double weights[4];
    linden_bezier_weights(t, weights);
    return linden_weighted_mean(controls, weights, 4);
}

#endif
