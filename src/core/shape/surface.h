/* Any primitive but a group, as triangles. */
#ifndef LINDEN_SURFACE_H
#define LINDEN_SURFACE_H

#include "core/shape/blade.h"
#include "core/shape/organ.h"
#include "core/shape/place.h"

/* Room to make triangles in.  All zeros at first. */
typedef struct {
    LindenMesh mesh;
    LindenBladeForms forms;
} LindenScratch;

/* It holds until the scratch is used again. */
typedef struct {
    const LindenMesh *mesh;
    LindenPlacing placing;
} LindenSurface;

/* A circle gets SIDES sides, and a blade as many along its length; or if that is 0, enough for
   GRAIN.  A round stem has no caps. */
LindenSurface linden_surface(LindenJob *job, const LindenPrimitive *primitive, double grain,
                             unsigned sides, LindenScratch *scratch);

void linden_scratch_free(LindenScratch *scratch);

/* A ball that holds all of PRIMITIVE. */
LindenCluster linden_ball_round(const LindenPrimitive *primitive);

/* The area of PRIMITIVE's shadow: the mean over all directions. */
double linden_shadow_area(const LindenPrimitive *primitive);

/* Whether PRIMITIVE has two sides and no thickness. */
static inline bool linden_is_sheet(const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_ORGAN)
        return LINDEN_ORGAN_TAIL(primitive)->organ->sheet;
    if (primitive->shape == LINDEN_STEM)
        return primitive->material && LINDEN_LIMB_TAIL(primitive)->section &&
               LINDEN_LIMB_TAIL(primitive)->section->open;
    return primitive->shape != LINDEN_SPHERE;
}

/* Enough sides for a circle of RADIUS grains to look round. */
static inline unsigned linden_sides_for(double radius)
{
    return (unsigned)linden_clamp(4 * sqrt(radius), 4, 96);
}

#endif
