/* How much of the sky each place sees.  Primitives are spread over a grid as a haze of the same
   area, and light is swept down through it from a few directions.  It serves pictures and plants.
 */
#ifndef LINDEN_SKY_H
#define LINDEN_SKY_H

#include "core/turtle/primitive.h"
#include <stdatomic.h>

enum { LINDEN_SKY_DIRECTIONS = 17 };

/* A cell is square on the level, and no higher than it is wide. */
typedef struct {
    double width, height;
} LindenCellSize;

typedef struct {
    LindenJob *job;
    LindenVector low; /* the corner of the first cell */
    LindenCellSize cell;
    size_t size[3];
    double hairline;
    bool cropped; /* what is outside the grid is left out, and not counted at its edge */
    bool solid;   /* a surface that is many cells wide lets next to nothing through */
    _Atomic uint64_t *haze;
    /* By cell, x fastest and y slowest: the share of the sky that arrives, then the sum of its
       directions, each by its own share. */
    float (*light)[4];
    struct LindenSkyWorker *workers;
} LindenSky;

/* The size of a cell, if BOX is to have about CELLS of them. */
double linden_sky_cell(LindenBox box, double cells);

/* A clear sky over BOX.  A stem with no thickness is HAIRLINE wide. */
LindenSky linden_sky(LindenJob *job, LindenBox box, LindenCellSize cell, double hairline);

/* Tasks may call this at once. */
void linden_sky_add(LindenSky *sky, const LindenPrimitive *primitive, unsigned worker);

/* Finds the LIGHT.  The haze is taken to be DENSITY times as thick, and blurred if SOFT. */
void linden_sky_shine(LindenSky *sky, float density, bool soft);

/* Instead, returns a block with a row for each direction: how much of its light gets to each of
   COUNT POINTS. */
float *linden_sky_seen(const LindenSky *sky, const LindenVector *points, size_t count);

/* A unit vector to the sky, by NUMBER.  Returns its share. */
double linden_sky_direction(size_t number, LindenVector *direction);

/* The light at a place given in cells from LOW.  Beyond the grid it is that at its edge. */
LINDEN_INLINE void linden_sky_light(const LindenSky *sky, const float place[3], float light[4])
{
    float share[3];
    size_t at[3];
    for (size_t k = 0; k < 3; k++) {
        float x = place[k] > 0.5F ? place[k] - 0.5F : 0;
        float most = (float)(int)sky->size[k] - 1.001F;
        x = x < most ? x : most;
        at[k] = (size_t)(int)x;
        share[k] = x - (float)(int)x;
    }
    size_t row = 4 * sky->size[0];
    size_t slice = row * sky->size[2];
    const float *first = (const float *)sky->light + at[1] * slice + at[2] * row + 4 * at[0];
    float mixed[8];
#pragma GCC unroll 1
    for (size_t i = 0; i < 8; i++) {
        float below = first[i] + (first[row + i] - first[i]) * share[2];
        float above = first[slice + i] + (first[slice + row + i] - first[slice + i]) * share[2];
        mixed[i] = below + (above - below) * share[1];
    }
    for (size_t i = 0; i < 4; i++)
        light[i] = mixed[i] + (mixed[4 + i] - mixed[i]) * share[0];
}

/* Frees all but the LIGHT, which is then one block to free. */
void linden_sky_keep_light(LindenSky *sky);
void linden_sky_free(LindenSky *sky);

#endif
