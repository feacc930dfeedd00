#include "core/shape/place.h"

static void turn_direction(float direction[3], const LindenFrame *frame)
{
    linden_to_floats(direction, linden_unit(linden_out_of(frame, linden_from_floats(direction))));
}

void linden_place(LindenJob *job, LindenPrimitives *out, const LindenPlacing *placing, double girth,
                  const LindenPrimitive *primitive)
{
    size_t count = linden_records(primitive);
    LINDEN_RESERVE(job, out->at, out->capacity, out->count + count);
    LindenPrimitive *to = out->at + out->count;
    out->count += count;
    linden_place_record(to, placing, primitive);
    if (primitive->shape == LINDEN_POLYGON) {
        const LindenVector *from = linden_corners(primitive);
        LindenVector *corners = (LindenVector *)(to + 1);
        for (size_t i = 0; i < primitive->number; i++)
            corners[i] = linden_is_gap(from[i]) ? from[i] : linden_placed(placing, from[i]);
        return;
    }
    to->width[0] *= girth;
    to->width[1] *= girth;
    if (primitive->shape == LINDEN_DISC) {
        to->b = linden_unit(to->b);
    } else if (primitive->shape == LINDEN_STEM && count == 2) {
        to[1] = primitive[1];
        for (size_t end = 0; end < 2; end++) {
            turn_direction(to[1].flow.tangent[end], &placing->frame);
            turn_direction(to[1].flow.side[end], &placing->frame);
        }
    } else if (count == 2) {
        linden_place_record(to + 1, placing, primitive + 1);
    }
}
