/* The numbers in these patterns were chosen by eye. */
#include "organ/bark.h"

#include "core/base/random.h"

/* How far a place is inside its cell of a Voronoi pattern that repeats, and a number for the cell.
 */
static float into_plate(double x, double y, int across, int along, float *chance)
{
    double nearest[] = {9, 9};
    for (int k = 0; k < 9; k++) {
        int column = (int)(x + across) - across + k % 3 - 1;
        int row = (int)(y + along) - along + k / 3 - 1;
        uint64_t bits = linden_mix(
            (uint64_t)((column + 2 * across) % across + 1000 * ((row + 2 * along) % along)) + 7);
        double dx = column + (double)(bits & 255) / 255 - x;
        double dy = row + (double)(bits >> 8 & 255) / 255 - y;
        double square = dx * dx + dy * dy;
        if (square < nearest[0])
            *chance = (float)(bits >> 16 & 255) / 255;
        nearest[1] = linden_lesser(nearest[1], linden_greater(square, nearest[0]));
        nearest[0] = linden_lesser(nearest[0], square);
    }
    return (float)(sqrt(nearest[1]) - sqrt(nearest[0]));
}

static void mix_in(float color[3], const float other[3], float share)
{
    for (size_t c = 0; c < 3; c++)
        color[c] += (other[c] - color[c]) * share;
}

static void shade(float color[3], float level)
{
    for (size_t c = 0; c < 3; c++)
        color[c] *= level;
}

/* Long ridges between furrows, with fibres and cross cracks, as on an oak. */
static float furrowed(float color[3], double u, double v)
{
    enum { ROUND = 14, ALONG = 3 };
    float chance = 0;
    float fibre = linden_tiled_noise(u, v, 96, 20);
    float rough = linden_tiled_noise(u, v, 40, 44);
    float inside = into_plate(u * ROUND + 0.35 * linden_tiled_noise(u, v, 9, 11) + 0.09 * rough,
                              v * ALONG + 0.1 * fibre, ROUND, ALONG, &chance);
    float ridge = linden_ease(inside / 0.42F);
    float level = 0.5F + ridge * (0.52F + 0.16F * chance + 0.08F * rough) + 0.08F * fibre;
    float lichen = ridge * linden_ease(1.5F * linden_tiled_noise(u, v, 4, 3) + 0.3F * rough);
    for (size_t c = 0; c < 3; c++)
        color[c] = color[c] * level + lichen * (const float[]){4, 13, 11}[c];
    return 0.016F * ridge + 0.0016F * fibre + 0.0022F * rough;
}

/* A thin skin, with clouds of algae and faint stretch marks, as on a beech. */
static float smooth(float color[3], double u, double v)
{
    float cloud = linden_tiled_noise(u, v, 5, 4) + 0.5F * linden_tiled_noise(u, v, 13, 11);
    float grain = linden_tiled_noise(u, v, 70, 60);
    float mark = linden_ease(4 * (linden_tiled_noise(u, v, 12, 64) - 0.55F));
    shade(color, 1 + 0.11F * cloud + 0.05F * grain - 0.2F * mark);
    mix_in(color, (const float[]){132, 146, 108},
           0.35F * linden_ease(2 * linden_tiled_noise(u + 0.4, v, 3, 3) + 0.4F * grain - 0.4F));
    return 0.004F * cloud + 0.0005F * grain - 0.001F * mark;
}

/* Peeling bands, dashed with lenticels and scarred with black, as on a birch. */
static float papery(float color[3], double u, double v)
{
    float rough = linden_tiled_noise(u, v, 48, 56);
    float band = linden_tiled_noise(u, v, 2, 22) + 0.25F * rough;
    float lenticel = linden_ease(6 * (linden_tiled_noise(u, v, 9, 90) - 0.52F));
    float scar = linden_ease(6 * (linden_tiled_noise(u, v, 4, 9) +
                                  0.35F * linden_tiled_noise(u, v, 10, 40) + 0.12F * rough - 0.5F));
    shade(color, 0.97F + 0.06F * band);
    mix_in(color, (const float[]){205, 172, 140}, 0.5F * linden_ease(4 * (band - 0.55F)));
    mix_in(color, (const float[]){74, 62, 54}, 0.7F * lenticel);
    mix_in(color, (const float[]){34, 31, 30}, 0.95F * scar);
    return 0.0015F * band + 0.001F * lenticel + scar * (0.003F * rough - 0.003F);
}

/* Broad flat scales of differing age, between narrow cracks, as on a pine. */
static float plated(float color[3], double u, double v)
{
    enum { ROUND = 7, ALONG = 4 };
    float chance = 0;
    float rough = linden_tiled_noise(u, v, 44, 36);
    float inside =
        into_plate(u * ROUND + 0.2 * linden_tiled_noise(u, v, 8, 14) + 0.04 * rough,
                   v * ALONG + 0.12 * linden_tiled_noise(u, v, 18, 9), ROUND, ALONG, &chance);
    float plate = linden_ease(inside / 0.16F);
    float flake = floorf(2.5F * (linden_tiled_noise(u + chance, v, 16, 12) + 0.2F * rough)) / 2.5F;
    mix_in(color, (const float[]){140, 128, 120}, 0.5F * chance);
    shade(color, 0.32F + plate * (0.78F + 0.14F * flake + 0.05F * rough));
    return 0.014F * plate + 0.003F * flake + 0.0006F * rough;
}

/* The scars of fallen leaves, one above another, as on a palm. */
static float ringed(float color[3], double u, double v)
{
    enum { RINGS = 7 };
    float fibre = linden_tiled_noise(u, v, 80, 9);
    double place = v * RINGS + 0.16 * linden_tiled_noise(u, v, 3, RINGS);
    float up = (float)(place - floor(place));
    float raised = linden_ease(up / 0.14F) * linden_ease((1 - up) / 0.3F);
    shade(color, 0.62F + 0.46F * raised + 0.08F * fibre + 0.07F * linden_tiled_noise(u, v, 4, 5));
    return 0.008F * raised + 0.0009F * fibre;
}

float linden_paint_bark(LindenBark bark, float color[3], double u, double v)
{
    switch (bark) {
    case LINDEN_BARK:
        return furrowed(color, u, v);
    case LINDEN_SMOOTH_BARK:
        return smooth(color, u, v);
    case LINDEN_PAPERY_BARK:
        return papery(color, u, v);
    case LINDEN_PLATED_BARK:
        return plated(color, u, v);
    case LINDEN_RINGED_BARK:
        return ringed(color, u, v);
    case LINDEN_NO_BARK:
        break;
    }
    return 0;
}
