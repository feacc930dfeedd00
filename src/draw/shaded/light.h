/* Daylight: a sun and a sky, and how much of each gets past the figure.  Places are given as the
 * camera's axes have them, in the pixels of its target. */
#ifndef LINDEN_LIGHT_H
#define LINDEN_LIGHT_H

#include "core/world/sky.h"
#include "draw/shaded/cascades.h"
#include "draw/shaded/scan.h"
#include "view/albedo.h"

enum { LINDEN_GROUND_TEXELS = 224 };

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

/* Finds the shadows that FRAMING's figure casts. */
void linden_light_begin(LindenLight *light, const LindenFraming *framing);

void linden_light_free(LindenLight *light);

/* How dark the ground is at POINT, in the model, from 0 to 1. */
float linden_ground_shade(const LindenLight *light, const LindenCamera *camera, LindenVector point);

LINDEN_INLINE float linden_dot3(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The share of the sun that reaches a surface at PLACE, on whichever side faces it.  This is
   percentage-closer filtering over the samples of the four nearest texels of the shadow map.
   Nothing counts that is within CLEARANCE texels. */
LINDEN_INLINE float linden_sunlit(const LindenLight *light, const float place[3],
                                  const float normal[3], float clearance)
{
    float n[3];
    float p[3];
    for (size_t k = 0; k < 3; k++)
        n[k] = linden_dot3(light->map_axes[k], normal);
    /* These keep a surface from shadowing itself.  The first two are in texels. */
    const float normal_offset = 0.7F;
    const float depth_bias = 0.35F;
    const float least_cosine = 0.3F; /* bounds the slope of a surface that the sun grazes */
    float lift = n[2] > 0 ? normal_offset : -normal_offset;
    const LindenCascade *own = light->cascades;
    for (;; own++) {
        if (own == light->cascades + light->cascade_count)
            return 1;
        for (size_t k = 0; k < 3; k++)
            p[k] = linden_dot3(own->to_map[k], place) + own->to_map[k][3] + lift * n[k];
        if (p[0] > 0.5F && p[1] > 0.5F && p[0] < (float)own->map_width - 0.5F &&
            p[1] < (float)own->map_height - 0.5F)
            break;
    }
    int x = (int)(p[0] - 0.5F);
    int y = (int)(p[1] - 0.5F);
    float right = p[0] - 0.5F - (float)x;
    float down = p[1] - 0.5F - (float)y;
    /* Each sample is compared with the surface's own plane there. */
    float steep = -lift / normal_offset / (fabsf(n[2]) > least_cosine ? fabsf(n[2]) : least_cosine);
    float by_x = n[0] * steep;
    float by_y = n[1] * steep;
    float base = p[2] + depth_bias + clearance - by_x * (right + 0.5F) - by_y * (down + 0.5F);
    const float *above =
        own->map + ((size_t)y * (size_t)own->map_width + (size_t)x) * LINDEN_SAMPLES;
    const float *below = above + (size_t)own->map_width * LINDEN_SAMPLES;
    float lit[LINDEN_SAMPLES];
#pragma GCC unroll 1
    for (int i = 0; i < LINDEN_SAMPLES; i++) {
        float z = base + by_x * linden_sample_x[i] + by_y * linden_sample_y[i];
        lit[i] =
            ((z > above[i] ? 1 - right : 0) + (z + by_x > above[LINDEN_SAMPLES + i] ? right : 0)) *
                (1 - down) +
            ((z + by_y > below[i] ? 1 - right : 0) +
             (z + by_x + by_y > below[LINDEN_SAMPLES + i] ? right : 0)) *
                down;
    }
    return (((lit[0] + lit[4]) + (lit[2] + lit[6])) + ((lit[1] + lit[5]) + (lit[3] + lit[7]))) /
           LINDEN_SAMPLES;
}

/* The sky's light on a surface at PLACE: the share that is open, and its lean towards NORMAL.  A
   fine grid knows what touches the place, and the next what is high over it, so the darker of the
   two counts. */
LINDEN_INLINE void linden_skylit(const LindenLight *light, const float place[3],
                                 const float normal[3], float *open, float *lean)
{
    const float normal_offset = 1.2F; /* in cells, to be clear of the surface's own haze */
    const float fade = 6;             /* cells, over which a cropped grid gives way at its sides */
    static const float open_sky[4] = {1, 0, 0.61F, 0}; /* all of it, and its mean direction */
    float n[3];
    for (size_t k = 0; k < 3; k++)
        n[k] = linden_dot3(light->sky_axes[k], normal);
    *open = open_sky[0];
    *lean = linden_dot3(open_sky + 1, n);
    for (size_t i = 0, used = 0; i < light->cascade_count && used < 2; i++) {
        const LindenCascade *own = &light->cascades[i];
        float p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = linden_dot3(own->to_sky[k], place) + own->to_sky[k][3] + normal_offset * n[k];
        /* What is seen of a lawn is its top, but the haze of a lawn is blurred over a whole cell.
         */
        p[1] += own->sky.cropped ? normal_offset * (1 - fabsf(n[1])) : 0;
        float weight = 1;
        for (size_t k = 0; own->sky.cropped && k < 3; k += 2)
            weight = linden_clampf(fminf(p[k], (float)own->sky.size[k] - p[k]) / fade, 0, weight);
        if (weight == 0)
            continue;
        float found[4];
        linden_sky_light(&own->sky, p, found);
        if (found[0] < *open || !own->sky.cropped) {
            *open += weight * (found[0] - *open);
            *lean += weight * (linden_dot3(found + 1, n) - *lean);
        }
        used += weight == 1;
    }
}

#endif
