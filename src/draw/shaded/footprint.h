/* Bounds on what a primitive can cover in a picture. */
#ifndef LINDEN_FOOTPRINT_H
#define LINDEN_FOOTPRINT_H

#include "core/turtle/primitive.h"
#include "view/camera.h"

/* A stem is at least this thick, in pixels, and if thinner covers only its share of the samples. */
static const double linden_least_radius = 0.3;

/* In pixels.  Nothing of the primitive has a greater depth than NEAREST. */
typedef struct {
    float left, top, right, bottom, nearest;
} LindenFootprint;

/* HAIRLINE is the width of a stem that has none, in model units. */
LindenFootprint linden_footprint(const LindenCamera *camera, const LindenPrimitive *primitive,
                                 double hairline);

static inline bool linden_is_in_picture(const LindenFootprint *footprint, int width, int height)
{
    return footprint->right > 0 && footprint->bottom > 0 && footprint->left < (float)width &&
           footprint->top < (float)height;
}

/* Gives the spheres at the ENDS of a round STEM.  The scale of each is its radius in pixels. */
LINDEN_INLINE void linden_project_ends(const LindenCamera *camera, const LindenPrimitive *stem,
                                       double hairline, LindenSpot ends[2])
{
    ends[0] = linden_project(camera, stem->origin);
    ends[1] = linden_project(camera, stem->end);
    for (size_t i = 0; i < 2; i++)
        ends[i].scale *= (linden_is_hairline(stem) ? hairline : stem->width[i]) / 2;
}

/* The footprint of the hull of two such spheres. */
LINDEN_INLINE LindenFootprint linden_footprint_between(LindenSpot a, LindenSpot b)
{
    double reach = linden_greater(linden_greater(a.scale, b.scale), linden_least_radius);
    return (LindenFootprint){
        (float)(linden_lesser(a.x, b.x) - reach), (float)(linden_lesser(a.y, b.y) - reach),
        (float)(linden_greater(a.x, b.x) + reach), (float)(linden_greater(a.y, b.y) + reach),
        (float)(linden_greater(a.z, b.z) + reach)};
}

#endif
