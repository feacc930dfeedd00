/* Moving primitives from their own axes into others. */
#ifndef LINDEN_PLACE_H
#define LINDEN_PLACE_H

#include "core/turtle/primitive.h"

/* Copies the head of PRIMITIVE to TO, placed.  Widths stay as they are. */
LINDEN_INLINE void linden_place_head(LindenPrimitive *restrict to, const LindenPlacing *placing,
                                     const LindenPrimitive *primitive)
{
    LindenVector origin = linden_placed(placing, primitive->origin);
    LindenVector end = linden_out_of(&placing->frame, primitive->end);
    *to = *primitive;
    to->origin = origin;
    to->end = linden_shapes[primitive->shape].has_end ? linden_plus(placing->position, end) : end;
}

/* Likewise for all of a primitive that needs no asset and is no polygon.  Returns its number of
 * records. */
LINDEN_INLINE size_t linden_place_simple(LindenPrimitive *restrict to, const LindenPlacing *placing,
                                         const LindenPrimitive *primitive)
{
    linden_place_head(to, placing, primitive);
    if (primitive->shape != LINDEN_BLADE)
        return 1;
    LindenBladeTail tail = *LINDEN_BLADE_TAIL(primitive);
    tail.half_width = linden_out_of(&placing->frame, tail.half_width);
    *LINDEN_BLADE_TAIL(to) = tail;
    return 2;
}

/* Appends PRIMITIVE to OUT, placed, and with its widths multiplied by GIRTH. */
void linden_place(LindenJob *job, LindenPrimitives *out, const LindenPlacing *placing, double girth,
                  const LindenPrimitive *primitive);

static inline LindenPlacing linden_placing_of(const LindenPrimitive *organ)
{
    const LindenOrganTail *tail = LINDEN_ORGAN_TAIL(organ);
    return (LindenPlacing){organ->origin, {tail->x_axis, organ->axis, tail->z_axis}};
}

/* The length of FRAME's longest axis. */
static inline double linden_stretch(const LindenFrame *frame)
{
    return sqrt(linden_greater(
        linden_dot(frame->x, frame->x),
        linden_greater(linden_dot(frame->y, frame->y), linden_dot(frame->z, frame->z))));
}

#endif
