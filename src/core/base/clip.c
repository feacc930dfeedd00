#include "core/base/clip.h"

bool linden_clip_ends(LindenVector ends[2], LindenHalfPlane plane)
{
    const double beyond[] = {linden_beyond(plane, ends[0]), linden_beyond(plane, ends[1])};
    if (beyond[0] > 0 && beyond[1] > 0)
        return false;
    for (size_t out = 0; out < 2; out++)
        if (beyond[out] > 0)
            ends[out] =
                linden_between(ends[!out], ends[out], beyond[!out] / (beyond[!out] - beyond[out]));
    return true;
}

/* After Sutherland and Hodgman. */
void linden_clip_contour(LindenJob *job, LindenPoints *contour, LindenHalfPlane plane,
                         LindenPoints *spare)
{
    spare->count = 0;
    for (size_t i = 0; i < contour->count; i++) {
        LindenVector ends[] = {contour->at[i ? i - 1 : contour->count - 1], contour->at[i]};
        bool enters = linden_beyond(plane, ends[0]) > 0;
        if (!linden_clip_ends(ends, plane))
            continue;
        if (enters)
            LINDEN_PUSH(job, *spare, ends[0]);
        LINDEN_PUSH(job, *spare, ends[1]);
    }
    LindenPoints clipped = *spare;
    *spare = *contour;
    *contour = clipped;
}
