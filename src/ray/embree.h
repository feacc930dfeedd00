/* Embree 3 or 4, loaded when a ray is first needed: it is large, and most runs need none. */
#ifndef LINDEN_EMBREE_H
#define LINDEN_EMBREE_H

#include "core/base/job.h"

#if LINDEN_EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
typedef struct RTCRayQueryContext LindenEmbreeContext;
#else
#include <embree3/rtcore.h>
typedef struct RTCIntersectContext LindenEmbreeContext;
#endif

/* clang-format off */
#define LINDEN_EMBREE_FUNCTIONS(X)                                                                 \
    X(NewDevice) X(GetDeviceError) X(NewScene) X(SetSceneFlags) X(CommitScene) X(ReleaseScene)     \
    X(NewGeometry) X(SetSharedGeometryBuffer) X(CommitGeometry) X(AttachGeometryByID)              \
    X(ReleaseGeometry) X(SetGeometryUserPrimitiveCount) X(SetGeometryUserData)                     \
    X(SetGeometryBoundsFunction) X(SetGeometryIntersectFunction) X(SetGeometryOccludedFunction)    \
    X(Intersect1) X(Occluded1)
/* clang-format on */

/* Each function of Embree's has its name here, without the rtc. */
typedef struct {
    RTCDevice device;
#define DECLARE(name) __typeof__(rtc##name) *(name);
    LINDEN_EMBREE_FUNCTIONS(DECLARE)
#undef DECLARE
} LindenEmbree;

extern LindenEmbree linden_embree;

/* Fills in linden_embree, or fails JOB. */
void linden_load_embree(LindenJob *job);

/* Fails JOB if a call of Embree's on this thread has gone wrong. */
void linden_check_embree(LindenJob *job);

/* The two versions differ only in how they take a ray's context. */
#if LINDEN_EMBREE_MAJOR >= 4
#define linden_embree_context rtcInitRayQueryContext

static inline void linden_embree_intersect(RTCScene scene, LindenEmbreeContext *context,
                                           struct RTCRayHit *ray)
{
    struct RTCIntersectArguments arguments;
    rtcInitIntersectArguments(&arguments);
    arguments.context = context;
    linden_embree.Intersect1(scene, ray, &arguments);
}

static inline void linden_embree_occlude(RTCScene scene, LindenEmbreeContext *context,
                                         struct RTCRay *ray)
{
    struct RTCOccludedArguments arguments;
    rtcInitOccludedArguments(&arguments);
    arguments.context = context;
    linden_embree.Occluded1(scene, ray, &arguments);
}
#else
#define linden_embree_context rtcInitIntersectContext

static inline void linden_embree_intersect(RTCScene scene, LindenEmbreeContext *context,
                                           struct RTCRayHit *ray)
{
    linden_embree.Intersect1(scene, context, ray);
}

static inline void linden_embree_occlude(RTCScene scene, LindenEmbreeContext *context,
                                         struct RTCRay *ray)
{
    linden_embree.Occluded1(scene, context, ray);
}
#endif

#endif
