/* Instances, for Embree.  Its own cannot be nested as groups are, so these are a geometry of ours,
   which takes each ray into the instance's axes and traces it on. */
#ifndef LINDEN_RAY_INSTANCES_H
#define LINDEN_RAY_INSTANCES_H

#include "core/shape/organ.h"
#include "ray/embree.h"

/* These are also the numbers of an assembly's geometries in Embree. */
typedef enum { LINDEN_TRIANGLES, LINDEN_CONE, LINDEN_INSTANCE } LindenPieceKind;

/* An assembly begins with this, which is all that its instances need of it. */
typedef struct {
    RTCScene embree;
    LindenBox box;
} LindenTraceable;

typedef struct LindenAssembly LindenAssembly;

typedef struct {
    float inverse[3][4];
    LindenPlacing placing;
    LindenAssembly *assembly;
    uint32_t piece;
} LindenRayInstance;

/* Groups, then a mesh, and a period round them all. */
enum { LINDEN_DEEPEST_INSTANCE = LINDEN_MAX_GROUP_DEPTH + 2 };

/* What goes with a ray.  If it ends in an instance, this says which. */
typedef struct {
    LindenEmbreeContext embree;
    unsigned level; /* of the assembly that the ray is in now */
    unsigned depth; /* of the hit */
    unsigned kind;  /* of the piece that was hit */
    const LindenRayInstance *path[LINDEN_DEEPEST_INSTANCE]; /* from the outermost */
} LindenRayContext;

/* The COUNT INSTANCES must stay where they are. */
RTCGeometry linden_instance_geometry(const LindenRayInstance *instances, size_t count);

#endif
