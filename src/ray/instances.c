#include "ray/instances.h"

static const LindenTraceable *traceable(const LindenRayInstance *instance)
{
    return (const LindenTraceable *)instance->assembly;
}

static void bound(const struct RTCBoundsFunctionArguments *arguments)
{
    const LindenRayInstance *instance =
        (const LindenRayInstance *)arguments->geometryUserPtr + arguments->primID;
    LindenBox box = LINDEN_NO_BOX;
    for (unsigned i = 0; i < 8; i++) {
        LindenVector corner =
            linden_placed(&instance->placing, linden_box_corner(&traceable(instance)->box, i));
        /* With room for the rounding of floats. */
        linden_box_add(&box, corner, 1e-6 * linden_length(corner));
    }
    *arguments->bounds_o =
        (struct RTCBounds){(float)box.low.x,  (float)box.low.y,  (float)box.low.z,  0,
                           (float)box.high.x, (float)box.high.y, (float)box.high.z, 0};
}

/* The direction is not made a unit vector again, so distances along it stay as they were. */
LINDEN_INLINE struct RTCRay into_instance(const LindenRayInstance *instance,
                                          const struct RTCRay *ray)
{
    float origin[3];
    float direction[3];
    for (size_t k = 0; k < 3; k++) {
        const float *row = instance->inverse[k];
        origin[k] = row[0] * ray->org_x + row[1] * ray->org_y + row[2] * ray->org_z + row[3];
        direction[k] = row[0] * ray->dir_x + row[1] * ray->dir_y + row[2] * ray->dir_z;
    }
    return (struct RTCRay){
        origin[0], origin[1], origin[2], ray->tnear, direction[0], direction[1], direction[2], 0,
        ray->tfar, ray->mask, 0,         0};
}

/* Rays come one at a time, and a packet of one is laid out as a single ray. */
static void intersect(const struct RTCIntersectFunctionNArguments *arguments)
{
    const LindenRayInstance *instance =
        (const LindenRayInstance *)arguments->geometryUserPtr + arguments->primID;
    LindenRayContext *context = (LindenRayContext *)arguments->context;
    struct RTCRayHit *outer = (struct RTCRayHit *)arguments->rayhit;
    struct RTCRayHit inner;
    inner.ray = into_instance(instance, &outer->ray);
    inner.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    unsigned level = context->level++;
    linden_embree_intersect(traceable(instance)->embree, &context->embree, &inner);
    context->level = level;
    if (inner.hit.geomID == RTC_INVALID_GEOMETRY_ID)
        return;
    context->path[level] = instance;
    if (inner.hit.geomID != LINDEN_INSTANCE) {
        context->depth = level + 1;
        context->kind = inner.hit.geomID;
    }
    outer->ray.tfar = inner.ray.tfar;
    outer->hit = inner.hit;
    outer->hit.geomID = LINDEN_INSTANCE;
}

static void occlude(const struct RTCOccludedFunctionNArguments *arguments)
{
    const LindenRayInstance *instance =
        (const LindenRayInstance *)arguments->geometryUserPtr + arguments->primID;
    struct RTCRay *outer = (struct RTCRay *)arguments->ray;
    struct RTCRay inner = into_instance(instance, outer);
    linden_embree_occlude(traceable(instance)->embree, arguments->context, &inner);
    outer->tfar = inner.tfar;
}

RTCGeometry linden_instance_geometry(const LindenRayInstance *instances, size_t count)
{
    RTCGeometry geometry = linden_embree.NewGeometry(linden_embree.device, RTC_GEOMETRY_TYPE_USER);
    linden_embree.SetGeometryUserPrimitiveCount(geometry, (unsigned)count);
    linden_embree.SetGeometryUserData(geometry, (void *)instances);
    linden_embree.SetGeometryBoundsFunction(geometry, bound, NULL);
    linden_embree.SetGeometryIntersectFunction(geometry, intersect);
    linden_embree.SetGeometryOccludedFunction(geometry, occlude);
    return geometry;
}
