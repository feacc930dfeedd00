/* Colors, and materials: what a surface looks like beyond its color. */
#ifndef LINDEN_MATERIAL_H
#define LINDEN_MATERIAL_H

#include "core/base/asset.h"
#include <math.h>

typedef uint32_t LindenColor; /* 0xRRGGBBAA, in sRGB, not premultiplied */

/* Channel 0 is red and 3 is alpha. */
static inline unsigned linden_channel(LindenColor color, unsigned channel)
{
    return color >> (24 - 8 * channel) & 0xFF;
}

/* From an sRGB byte to linear light, from 0 to 1. */
static inline float linden_to_linear(unsigned level)
{
    float x = (float)level / 255;
    return x <= 0.04045F ? x / 12.92F : powf((x + 0.055F) / 1.055F, 2.4F);
}

/* The other way, from 0 to 255. */
static inline float linden_from_linear(float x)
{
    return 255 * (x <= 0.0031308F ? 12.92F * x : 1.055F * powf(x < 1 ? x : 1, 1 / 2.4F) - 0.055F);
}

typedef struct {
    uint8_t color[4]; /* sRGB, and alpha */
    int8_t slope[2];  /* of the relief, along u and v */
} LindenTexel;

enum { LINDEN_NAME_SIZE = 64, LINDEN_TEXTURE_GAIN = 2, LINDEN_WAVEBANDS = 8 };
enum { LINDEN_RAMP_ORDER = 3, LINDEN_RAMP = 1 << LINDEN_RAMP_ORDER };
enum { LINDEN_UNIT_SLOPE = 64 }; /* a texel's slope at 45 degrees */

/* Something for each of a world's wavebands, or for red, green and blue. */
typedef struct {
    float at[LINDEN_WAVEBANDS];
} LindenSpectrum;

/* U runs across an organ or round a stem, and v from base to tip. */
typedef struct {
    LindenAsset asset;
    char name[LINDEN_NAME_SIZE];
    const struct LindenDesign *design; /* of its texture, or null */
    /* Null until the design is baked: a square of 2^ORDER texels a side, then each of half the size
       down to one. */
    const LindenTexel *_Atomic texels;
    unsigned order;
    /* The mean color, or 0 for the turtle's: which the texels and the gain then multiply. */
    LindenColor color;
    LindenColor
        ramp[LINDEN_RAMP]; /* the mean colors from base to tip, if it has one and a design */
    LindenColor underside; /* or 0 */
    float gloss, translucency, variation;
    bool pictured;  /* the texture is from a picture */
    bool relief;    /* its texels have slopes */
    bool tiled;     /* the texture repeats along a limb, and is not stretched over it */
    double tile;    /* its size, or 0 for once round each limb's base */
    double stretch; /* of a tile along the limb */
    /* For a world's lights. They were given for so many WAVEBANDS, or if that is 0 for all alike.
     */
    LindenSpectrum reflectance, transmittance;
    unsigned wavebands;
} LindenMaterial;

/* For a smooth stem that was given no material. */
extern const LindenMaterial linden_bare;

/* The texels of MATERIAL at 2^ORDER a side. */
static inline const LindenTexel *linden_texels(const LindenMaterial *material, unsigned order)
{
    return material->texels + (((size_t)4 << 2 * material->order) - ((size_t)4 << 2 * order)) / 3;
}

#endif
