/* What a ray meets in a scene.  All is in the model's coordinates, and tasks may ask at once. */
#ifndef LINDEN_HIT_H
#define LINDEN_HIT_H

#include "ray/scene.h"
#include "view/albedo.h"

typedef struct {
    LindenVector origin, direction; /* the direction is a unit vector */
    double length;
} LindenRay;

typedef struct {
    double distance;
    LindenVector point;
    LindenVector normal; /* of the geometry, on the side that the ray came from */
    double clearance;    /* how far from the surface a new ray must start, not to meet it again */
    bool back;           /* that is a sheet's back, or a solid's inside */
    LindenPiece piece;   /* with the color that it has here */
    uint64_t identity;   /* tells this piece from the others, and from its other instances */

    /* For linden_surface_at. */
    const LindenAssembly *assembly;
    const LindenPiece *element_of;
    uint32_t element;
    float u, v;
    LindenVector own_normal; /* in the assembly's axes */
    LindenRayContext context;
} LindenHit;

bool linden_intersect(const LindenRayScene *scene, LindenRay ray, LindenHit *hit);
bool linden_occluded(const LindenRayScene *scene, LindenRay ray);

/* For benchmarks.  Adds the rays that this thread has cast to the total, and returns that. */
uint64_t linden_count_rays(void);

/* The number of the piece of ASSEMBLY that HIT is in, or SIZE_MAX. */
size_t linden_piece_hit(const LindenHit *hit, const LindenAssembly *assembly);

/* The normal that the corners of HIT's triangle give, on the side of its own. */
LindenVector linden_smooth_normal(const LindenHit *hit);

/* How a surface looks at a point. */
typedef struct {
    LindenVector normal; /* smooth, with the texture's relief, and on the side of the hit's own */
    float albedo[3];
} LindenShadingPoint;

/* The texture is blurred over a FOOTPRINT of that width. */
LindenShadingPoint linden_surface_at(const LindenRayScene *scene, const LindenHit *hit,
                                     double footprint);

/* How far a ray may miss the side of a CONE, as a share of its size.  A slender one is worst. */
double linden_cone_error(const LindenAssembly *assembly, size_t cone);

#endif
