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
    linden_place_simple(to, placing, primitive);
    if (primitive->shape == LINDEN_POLYGON) {
        const LindenVector *from = linden_corners(primitive);
        LindenVector *corners = linden_writable_corners(to);
        for (size_t i = 0; i < primitive->corner_count; i++)
            corners[i] = linden_is_gap(from[i]) ? from[i] : linden_placed(placing, from[i]);
        return;
    }
    to->width[0] *= girth;
    to->width[1] *= girth;
    if (primitive->shape == LINDEN_DISC) {
        to->normal = linden_unit(to->normal);
    } else if (linden_is_in_limb(primitive)) {
        LindenLimbTail *tail = LINDEN_LIMB_TAIL(to);
        *tail = *LINDEN_LIMB_TAIL(primitive);
        for (size_t end = 0; end < 2; end++) {
            turn_direction(tail->tangent[end], &placing->frame);
            turn_direction(tail->side[end], &placing->frame);
        }
    } else if (primitive->shape == LINDEN_ORGAN) {
        const LindenOrganTail *tail = LINDEN_ORGAN_TAIL(primitive);
        *LINDEN_ORGAN_TAIL(to) =
            (LindenOrganTail){linden_out_of(&placing->frame, tail->x_axis),
                              linden_out_of(&placing->frame, tail->z_axis), tail->organ};
    }
}
