/* Cutting a mesh that passes close by the eye down to what the camera can see. */
#ifndef LINDEN_FRUSTUM_H
#define LINDEN_FRUSTUM_H

#include "core/shape/surface.h"
#include "view/camera.h"

/* Whether BALL reaches so near the eye of a perspective CAMERA that its picture has no useful
 * bound. */
static inline bool linden_nears_eye(const LindenCamera *camera, const LindenCluster *ball)
{
    double depth = linden_dot(linden_minus(ball->center, camera->target), camera->axes.z);
    return (depth + ball->radius) * camera->nearness > 1 - LINDEN_NEAREST_SEEN;
}

/* Returns what is left of SURFACE, made in ROOM. */
LindenSurface linden_clip_to_view(LindenJob *job, const LindenCamera *camera, LindenSurface surface,
                                  LindenMesh *room);

#endif
