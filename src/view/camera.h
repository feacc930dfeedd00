/* From model space to the picture: x to the right, y down, z towards the eye, all in pixels. */
#ifndef LINDEN_CAMERA_H
#define LINDEN_CAMERA_H

#include "core/base/vector.h"

typedef struct {
    LindenVector target;
    LindenFrame axes; /* right, up and towards the eye */
    double nearness;  /* one over the eye's distance from the target; 0 if orthographic */
    double scale;     /* pixels to a model unit, at the target */
    double x, y;      /* where the target lands */
    double width, height;
} LindenCamera;

typedef struct {
    double x, y, z;
    double scale; /* pixels to a model unit, here */
} LindenSpot;

/* Nothing is seen that is less than this share of the way from the eye to the target. */
#define LINDEN_NEAREST_SEEN 0.02

/* The axes of a view from AZIMUTH degrees round the y axis and ELEVATION above the ground. */
LindenFrame linden_view_axes(double azimuth, double elevation);

/* Depth is scaled like x and y, so it stays linear along lines in the picture. */
static inline LindenSpot linden_project(const LindenCamera *camera, LindenVector point)
{
    LindenVector v = linden_into(&camera->axes, linden_minus(point, camera->target));
    double scale = camera->scale;
    if (camera->nearness != 0)
        scale /= linden_greater(1 - v.z * camera->nearness, 1e-3);
    return (LindenSpot){camera->x + v.x * scale, camera->y - v.y * scale, v.z * scale, scale};
}

static inline LindenVector linden_unproject(const LindenCamera *camera, double x, double y,
                                            double z)
{
    LindenVector v = {x - camera->x, camera->y - y, z};
    return linden_along(camera->target, linden_out_of(&camera->axes, v),
                        1 / (camera->scale + z * camera->nearness));
}

/* The direction from POINT to the eye. */
static inline LindenVector linden_towards_eye(const LindenCamera *camera, LindenVector point)
{
    return linden_along(camera->axes.z, linden_minus(camera->target, point), camera->nearness);
}

static inline LindenSpot linden_spot_between(LindenSpot a, LindenSpot b, double t)
{
    return (LindenSpot){a.x + (b.x - a.x) * t, a.y + (b.y - a.y) * t, a.z + (b.z - a.z) * t,
                        a.scale + (b.scale - a.scale) * t};
}

#endif
