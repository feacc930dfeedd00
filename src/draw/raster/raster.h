/* Raster pictures.  Workers own interleaved stripes of rows, and each reads every
   primitive in order, so the pixels do not depend on how many workers there are. */
#ifndef LINDEN_RASTER_H
#define LINDEN_RASTER_H

#include "view/framing.h"

/* Rows from the top, of red, green, blue and alpha bytes: sRGB, not premultiplied. */
typedef struct {
    uint8_t *pixels;
    int width, height;
} LindenImage;

enum { LINDEN_STRIPE = 8 };

/* The rows from TOP up to BOTTOM that belong to worker NUMBER of COUNT. */
typedef struct {
    int top, bottom;
    unsigned number, count, stripe;
    uint64_t per_period; /* 2^40 over the rows in one stripe of every worker, rounded up */
} LindenRows;

static inline LindenRows linden_rows(int top, int bottom, unsigned number, unsigned count,
                                     unsigned stripe)
{
    return (LindenRows){top,   bottom, number,
                        count, stripe, (UINT64_C(1) << 40) / ((uint64_t)count * stripe) + 1};
}

/* The worker's first row at or after Y, which is not negative. */
static inline int linden_own_row(const LindenRows *rows, int y)
{
    unsigned period = rows->count * rows->stripe;
    unsigned shifted = (unsigned)y + period - rows->number * rows->stripe;
    unsigned phase = shifted - (unsigned)(shifted * rows->per_period >> 40) * period;
    return phase < rows->stripe ? y : y + (int)(period - phase);
}

/* The first pixel whose centre is at or beyond X, kept within LOW and HIGH. */
static inline int linden_pixel_from(double x, int low, int high)
{
    return (int)(linden_clamp(x, low, high) + 0.5 - 1e-9);
}

/* Declares Y and runs it over the worker's rows whose centres lie from FROM up to TO. */
#define LINDEN_EACH_ROW(y, rows, from, to)                                                         \
    for (int y##_end = linden_pixel_from(to, (rows)->top, (rows)->bottom),                         \
             (y) = linden_own_row(rows, linden_pixel_from(from, (rows)->top, (rows)->bottom));     \
         (y) < y##_end; (y) = linden_own_row(rows, (y) + 1))

/* Cuts the segment from A to B, whose SCALEs are radii, to what can touch the
   picture.  Returns false if nothing can. */
bool linden_clip_segment(const LindenCamera *camera, LindenSpot *a, LindenSpot *b);

/* The range of x that row Y can have within REACH of the segment from A to B. */
static inline void linden_row_span(const LindenSpot *a, const LindenSpot *b, double y, double reach,
                                   double span[2])
{
    double from = a->x;
    double to = b->x;
    double rise = b->y - a->y;
    if (fabs(rise) > 2 && fabs(to - from) > 2) {
        from = a->x + (b->x - a->x) * linden_clamp((y - reach - a->y) / rise, 0, 1);
        to = a->x + (b->x - a->x) * linden_clamp((y + reach - a->y) / rise, 0, 1);
    }
    span[0] = linden_lesser(from, to) - reach;
    span[1] = linden_greater(from, to) + reach;
}

#endif
