#include "draw/raster/raster.h"

bool linden_clip_segment(const LindenCamera *camera, LindenSpot *a, LindenSpot *b)
{
    double reach = linden_greater(a->scale, b->scale) + 2;
    const double starts[] = {a->x, a->y};
    const double runs[] = {b->x - a->x, b->y - a->y};
    const double sizes[] = {camera->width, camera->height};
    double from = 0;
    double to = 1;
    for (size_t axis = 0; axis < 2; axis++) {
        double enter = (-reach - starts[axis]) / runs[axis];
        double leave = (sizes[axis] + reach - starts[axis]) / runs[axis];
        from = fmax(from, fmin(enter, leave));
        to = fmin(to, fmax(enter, leave));
    }
    if (!(from <= to))
        return false;
    LindenSpot start = linden_spot_between(*a, *b, from);
    *b = linden_spot_between(*a, *b, to);
    *a = start;
    return true;
}
