/* The color of a surface at a point, before any light falls on it. */
#ifndef LINDEN_ALBEDO_H
#define LINDEN_ALBEDO_H

#include "core/turtle/material.h"

#include <string.h>

/* The material of what has none. */
static const LindenMaterial linden_plain = {.gloss = 0.15F, .translucency = 0.5F};

/* From sRGB levels to linear light.  linden_prepare_albedo fills it in. */
extern float linden_linear[256];

void linden_prepare_albedo(void);

LINDEN_INLINE float linden_clampf(float x, float low, float high)
{
    x = x > low ? x : low;
    return x < high ? x : high;
}

/* Texels, filtered. */
typedef struct {
    float color[3]; /* in sRGB, plus a half, so that it rounds when it is truncated */
    float slope[2];
} LindenTexelMean;

/* DENSITY is the area of the texture that is to be one color, as a share of it all. */
LINDEN_INLINE LindenTexelMean linden_read_texture(const LindenMaterial *material, float u, float v,
                                                  float density)
{
    /* The mipmap's level is about -log2(density) / 2, which a float's exponent gives. */
    int32_t bits = 0;
    memcpy(&bits, &density, sizeof bits);
    int order = (128 - (bits >> 23 & 0xFF)) / 2;
    /* However thin a blade of grass is, its tip is not to be mixed with its base, which may be
     * hidden. */
    int coarsest = material->tiled ? 0 : LINDEN_RAMP_ORDER;
    order = order < coarsest ? coarsest : order;
    order = order < (int)material->order ? order : (int)material->order;
    const LindenTexel *texels = linden_texels(material, (unsigned)order);
    int last = (1 << order) - 1;
    int cells[2][2];
    float shares[2];
    for (size_t k = 0; k < 2; k++) {
        float x = linden_clampf(k ? v : u, -1e5F, 1e5F);
        x = (material->tiled ? x - floorf(x) : x) * (float)(last + 1) - 0.5F;
        x = material->tiled ? x + (float)(last + 1) : linden_clampf(x, 0, (float)last);
        cells[k][0] = (int)x & last;
        cells[k][1] = ((int)x + 1) & last;
        shares[k] = x - (float)(int)x;
    }
    LindenTexelMean mean = {{0.5F, 0.5F, 0.5F}, {0, 0}};
    for (size_t i = 0; i < 4; i++) {
        const LindenTexel *texel = &texels[(cells[1][i / 2] << order) + cells[0][i % 2]];
        float weight = (i % 2 ? shares[0] : 1 - shares[0]) * (i / 2 ? shares[1] : 1 - shares[1]);
        LINDEN_EACH_OF_3 (c)
            mean.color[c] += weight * (float)texel->color[c];
        for (size_t k = 0; k < 2; k++)
            mean.slope[k] += weight * (float)texel->slope[k] / LINDEN_UNIT_SLOPE;
    }
    return mean;
}

/* Finds the linear ALBEDO of a primitive of MATERIAL, which may be null, and COLOR.  TEXEL is for
   one with a texture, BACK says which side is seen, and VARIATION is the primitive's, from -1 to 1.
 */
LINDEN_INLINE void linden_albedo(const LindenMaterial *material, LindenColor color,
                                 const LindenTexelMean *texel, bool back, float variation,
                                 float albedo[3])
{
    LINDEN_EACH_OF_3 (c)
        albedo[c] = linden_linear[linden_channel(color, c)];
    if (!material)
        return;
    if (material->texels)
        LINDEN_EACH_OF_3 (c)
            albedo[c] = linden_linear[(int)texel->color[c] & 0xFF] *
                        (material->color ? 1 : LINDEN_TEXTURE_GAIN * albedo[c]);
    /* Organs vary most in red, so from yellowish to bluish as well as from pale to dark. */
    static const float drift[] = {1.5F, 1, 0.5F};
    const float least_albedo = 0.02F; /* keeps the ratio to a black upper side finite */
    LINDEN_EACH_OF_3 (c) {
        if (back && material->underside)
            albedo[c] = linden_linear[linden_channel(material->underside, c)] *
                        (albedo[c] + least_albedo) /
                        (linden_linear[linden_channel(color, c)] + least_albedo);
        albedo[c] *= 1 + variation * material->variation * drift[c];
    }
}

#endif
