/* What is seen at each cell of a grid over the picture, found by rays.  A cell is finer than a
 * pixel. */
#ifndef LINDEN_VISIBLE_H
#define LINDEN_VISIBLE_H

#include "ray/seen.h"

typedef struct {
    float depth;       /* as linden_project gives it, in pixels; minus infinity where nothing is */
    uint32_t identity; /* of the organ or the stem */
    LindenColor color;
    int8_t normal[3]; /* in the camera's axes, times 127 */
    uint8_t light;    /* from 0 in full shade to 255; only if the drawing is to be shaded */
    bool of_stem, back;
    bool fine; /* it is too small to be outlined among others like it */
} LindenSeen;

typedef struct {
    const LindenFraming *framing;
    LindenRayScene *scene;
    double cells_per_pixel;
    int width, height;
    LindenSeen *cells;
} LindenVisible;

LindenVisible linden_find_visible(const LindenFraming *framing, LindenRayScene *scene);

/* Nothing is seen beyond the grid. */
static inline const LindenSeen *linden_seen_at(const LindenVisible *visible, int x, int y)
{
    static const LindenSeen nothing = {.depth = -INFINITY};
    return x >= 0 && y >= 0 && x < visible->width && y < visible->height
               ? &visible->cells[(size_t)y * (size_t)visible->width + (size_t)x]
               : &nothing;
}

/* Likewise at a place given in pixels. */
static inline const LindenSeen *linden_seen_in(const LindenVisible *visible, double x, double y)
{
    return linden_seen_at(visible, (int)linden_clamp(x * visible->cells_per_pixel + 1, 0, 1e6) - 1,
                          (int)linden_clamp(y * visible->cells_per_pixel + 1, 0, 1e6) - 1);
}

#endif
