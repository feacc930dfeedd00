/* Daylight: a sun and a sky, and how much of each gets past the figure.  Places are given as the
 * camera's axes have them, in the pixels of its target. */
#ifndef LINDEN_LIGHT_H
#define LINDEN_LIGHT_H

#include "core/world/sky.h"
#include "draw/shaded/cascades.h"
#include "draw/shaded/scan.h"
#include "view/albedo.h"

enum {
    LINDEN_GROUND_TEXELS = 224,
    LINDEN_RECEIVERS = LINDEN_TILE /* in a batch, which can so hold a row of a tile */
};

/* The shadows in one part of the view: a depth map from the sun, and the light in a grid under the
 * sky. */
typedef struct {
    float to_map[3][4], to_sky[3][4]; /* places, in the map's pixels and the sky's cells */
    float *map;
    int map_width, map_height;
    LindenSky sky;
} LindenCascade;

typedef struct {
    LindenShadowPlan plan;
    bool cached;                     /* the framing's cache owns the blocks below */
    float sun[3], up[3], halfway[3]; /* directions; the last is between the sun and the eye */
    float sunlight[3], skylight[3];
    float glow; /* the sky's light through a sheet, over the sun's */
    float map_axes[3][3], sky_axes[3][3];
    LindenCascade cascades[LINDEN_MAX_CASCADES];
    size_t cascade_count;                 /* 0 for no shadows */
    LindenCluster ground;                 /* the square that SHADE covers */
    float (*shade)[LINDEN_GROUND_TEXELS]; /* null unless all of a bare ground's shadow is in view */
} LindenLight;

LINDEN_INLINE float linden_dot3(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A batch of points on surfaces, with an array for each coordinate. */
typedef struct {
    size_t count;
    float place[3][LINDEN_RECEIVERS], normal[3][LINDEN_RECEIVERS];
    float clearance[LINDEN_RECEIVERS]; /* in texels; what is nearer casts no shadow on it */
} LindenReceivers;

/* The light that reaches each of them. */
typedef struct {
    float sun[LINDEN_RECEIVERS];  /* the share that is not in shadow, on whichever side faces it */
    float open[LINDEN_RECEIVERS]; /* the share of the sky that is not hidden */
    float lean[LINDEN_RECEIVERS]; /* how far that open sky lies towards the normal, from -1 to 1 */
} LindenIrradiance;

void linden_find_irradiance(const LindenLight *light, const LindenReceivers *batch,
                            LindenIrradiance *found);

/* BATCH must have room. */
LINDEN_INLINE void linden_add_receiver(LindenReceivers *batch, const float place[3],
                                       const float normal[3], float clearance)
{
    size_t i = batch->count++;
    LINDEN_EACH_OF_3 (k) {
        batch->place[k][i] = place[k];
        batch->normal[k][i] = normal[k];
    }
    batch->clearance[i] = clearance;
}

/* Gives the PLACE of what CAMERA sees AT an x, a y and a depth, with the perspective of the depth
   ANCHOR. */
LINDEN_INLINE void linden_place_seen(const LindenCamera *camera, const float at[3], float anchor,
                                     float place[3])
{
    float shrink = 1 / (1 + anchor * (float)(camera->nearness / camera->scale));
    place[0] = (at[0] - (float)camera->x) * shrink;
    place[1] = ((float)camera->y - at[1]) * shrink;
    place[2] = at[2] * shrink;
}

#endif
