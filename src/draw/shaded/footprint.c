#include "draw/shaded/footprint.h"

#include "core/shape/surface.h"

/* A box that holds PRIMITIVE, in CAMERA's axes and from its target. */
LINDEN_INLINE LindenBox box_seen(const LindenCamera *camera, const LindenPrimitive *primitive)
{
    LindenBox box = LINDEN_NO_BOX;
    if (primitive->shape == LINDEN_BLADE)
        return linden_blade_box(primitive, &(LindenPlacing){camera->target, camera->axes});
    LindenCluster ball = linden_ball_round(primitive);
    linden_box_add(&box, linden_into(&camera->axes, linden_minus(ball.center, camera->target)),
                   ball.radius);
    return box;
}

LINDEN_VECTORISED LindenFootprint linden_footprint(const LindenCamera *camera,
                                                   const LindenPrimitive *primitive,
                                                   double hairline)
{
    if (linden_is_round(primitive)) {
        LindenSpot ends[2];
        linden_project_ends(camera, primitive, hairline, ends);
        return linden_footprint_between(ends[0], ends[1]);
    }
    LindenBox box = box_seen(camera, primitive);
    if (box.high.z * camera->nearness > 1 - LINDEN_NEAREST_SEEN)
        return (LindenFootprint){0, 0, (float)camera->width, (float)camera->height, INFINITY};
    /* In perspective, each side of the box reaches furthest at either its near or its far end. */
    double near = camera->scale / (1 - box.high.z * camera->nearness);
    double far = camera->scale / (1 - box.low.z * camera->nearness);
    /* A coarse mesh is widened to keep its area, as is what stands for a group's small members. */
    double spare = primitive->shape == LINDEN_ORGAN || primitive->shape == LINDEN_BLADE
                       ? 1
                       : linden_least_radius;
    return (LindenFootprint){
        (float)(camera->x + linden_lesser(box.low.x * near, box.low.x * far) - spare),
        (float)(camera->y - linden_greater(box.high.y * near, box.high.y * far) - spare),
        (float)(camera->x + linden_greater(box.high.x * near, box.high.x * far) + spare),
        (float)(camera->y - linden_lesser(box.low.y * near, box.low.y * far) + spare),
        (float)(box.high.z * near + spare)};
}
