/* Patterns of bark.  Each repeats across the sides of the unit square. */
#ifndef LINDEN_BARK_H
#define LINDEN_BARK_H

#include "core/base/noise.h"

/* Scheme takes the names of the textures from these. */
#define LINDEN_BARKS(X) X(BARK) X(SMOOTH_BARK) X(PAPERY_BARK) X(PLATED_BARK) X(RINGED_BARK)

typedef enum {
    LINDEN_NO_BARK,
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_BARKS(ENUMERATE)
#undef ENUMERATE
} LindenBark;

/* Turns the plain sRGB COLOR at U and V into that of BARK, and returns its height there, in sides
   of the texture. */
float linden_paint_bark(LindenBark bark, float color[3], double u, double v);

/* Noise that repeats, with so many bumps ACROSS the square and ALONG it. */
static inline float linden_tiled_noise(double u, double v, uint32_t across, uint32_t along)
{
    return linden_noise((LindenVector){u * across, v * along, 0},
                        (const uint32_t[]){across, along});
}

#endif
