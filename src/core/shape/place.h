/* Moving primitives from their own axes into others. */
#ifndef LINDEN_PLACE_H
#define LINDEN_PLACE_H

#include "core/turtle/primitive.h"

/* For any record but a polygon's.  Widths stay as they are. */
LINDEN_INLINE void linden_place_record(LindenPrimitive *restrict to, const LindenPlacing *placing,
                                       const LindenPrimitive *record)
{
    LindenVector a = linden_out_of(&placing->frame, record->a);
    LindenVector b = linden_out_of(&placing->frame, record->b);
    *to = *record;
    to->a = record->shape == LINDEN_TAIL ? a : linden_plus(placing->position, a);
    if (record->shape != LINDEN_TAIL || record->number != LINDEN_FORM)
        to->b = record->shape <= LINDEN_SPHERE ? linden_plus(placing->position, b) : b;
}

/* Appends PRIMITIVE to OUT, placed, and with its widths multiplied by GIRTH. */
void linden_place(LindenJob *job, LindenPrimitives *out, const LindenPlacing *placing, double girth,
                  const LindenPrimitive *primitive);

static inline LindenPlacing linden_placing_of(const LindenPrimitive *organ)
{
    return (LindenPlacing){organ->a, {organ[1].a, organ->b, organ[1].b}};
}

/* The length of FRAME's longest axis. */
static inline double linden_stretch(const LindenFrame *frame)
{
    return sqrt(linden_greater(
        linden_dot(frame->x, frame->x),
        linden_greater(linden_dot(frame->y, frame->y), linden_dot(frame->z, frame->z))));
}

#endif
