/* Path tracing: the light at a surface is found by following rays from it, as they scatter, to the
   sky, and by looking for a sun at each bounce.  It serves pictures and plants.

   Light is given as the radiance of a white surface that it falls on, which is irradiance over pi.
 */
#ifndef LINDEN_TRANSPORT_H
#define LINDEN_TRANSPORT_H

#include "ray/bsdf.h"
#include "ray/hit.h"

typedef struct {
    LindenVector direction; /* towards it */
    LindenSpectrum light;   /* on a surface that faces it */
} LindenSun;

/* Where a ray meets a surface. */
typedef struct {
    LindenVector point;
    LindenVector normal; /* of the geometry, on the ray's side */
    double distance, clearance;
    bool on_ground;
    LindenBsdf bsdf;
} LindenInteraction;

typedef struct LindenEnvironment LindenEnvironment;
struct LindenEnvironment {
    const LindenRayScene *scene;
    const LindenSun *suns;
    size_t sun_count;
    double sun_radius; /* in radians */
    /* What level ground gets from each sky.  The overcast one is the CIE's. */
    LindenSpectrum uniform_sky, overcast_sky;
    bool sky_below; /* the uniform sky is all round */
    bool has_ground;
    double ground;       /* its y */
    LindenVector period; /* along x and z; or zeros */
    LindenVector corner; /* of the cell that the scene fills, if there is a period */
    /* Sets the BSDF of an interaction at HIT, or on the ground if that is null. */
    void (*describe)(const LindenEnvironment *environment, const LindenHit *hit, double footprint,
                     LindenInteraction *interaction);
};

/* Makes the committed SCENE repeat without end by ENVIRONMENT's period. */
void linden_make_periodic(LindenEnvironment *environment, LindenRayScene *scene);

/* As linden_intersect, but through the period.  The ground is left out. */
bool linden_cast(const LindenEnvironment *environment, LindenRay ray, LindenHit *hit);

/* Finds the surface that RAY meets.  The ray is FOOTPRINT wide, and widens by SPREAD for each unit.
 */
bool linden_interact(const LindenEnvironment *environment, LindenRay ray, double footprint,
                     double spread, LindenSampler *sampler, LindenInteraction *interaction);

/* A ray that leaves AT in DIRECTION, from whichever side that is on. */
LindenRay linden_leaving(const LindenInteraction *at, LindenVector direction);

/* Picks a sun, as if it were all of them.  Returns false if there is none. */
bool linden_sample_sun(const LindenEnvironment *environment, LindenSampler *sampler,
                       LindenSun *sun);

/* Whether RAY gets to the sky. */
bool linden_escapes(const LindenEnvironment *environment, LindenRay ray, LindenSampler *sampler);

/* One estimate of the radiance that arrives along RAY, other than straight from a sun. */
LindenSpectrum linden_radiance(const LindenEnvironment *environment, LindenRay ray,
                               LindenSampler *sampler);

/* Estimates of the radiance that leaves AT along OUT: of what came straight from a sun, and of the
 * rest. */
LindenSpectrum linden_direct_light(const LindenEnvironment *environment,
                                   const LindenInteraction *at, LindenVector out,
                                   LindenSampler *sampler);
LindenSpectrum linden_indirect_light(const LindenEnvironment *environment,
                                     const LindenInteraction *at, LindenVector out,
                                     LindenSampler *sampler);

#endif
