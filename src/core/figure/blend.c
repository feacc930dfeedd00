#include "core/figure/blend.h"

static LindenColor mix_colors(LindenColor a, LindenColor b, double t)
{
    LindenColor color = 0;
    for (unsigned c = 0; c < 4; c++)
        color = color << 8 |
                (LindenColor)(linden_channel(a, c) * (1 - t) + linden_channel(b, c) * t + 0.5);
    return color;
}

/* An axis keeps its length as it swings. */
static LindenVector swing(LindenVector a, LindenVector b, double t, LindenVector square_to)
{
    LindenVector v = linden_between(a, b, t);
    v = linden_along(v, square_to, -linden_dot(v, square_to));
    return linden_times(linden_length(v) > 0 ? linden_unit(v) : linden_across(square_to),
                        linden_length(a) * (1 - t) + linden_length(b) * t);
}

static void mix_blades(LindenBladeTail *to, const LindenBladeTail *a, const LindenBladeTail *b,
                       LindenVector axis, double t)
{
    to->half_width = swing(a->half_width, b->half_width, t, linden_unit(axis));
    to->curl = a->curl + (b->curl - a->curl) * t;
    to->fold = a->fold + (b->fold - a->fold) * t;
    to->widest = a->widest + (b->widest - a->widest) * t;
}

static void mix_organs(LindenOrganTail *to, const LindenOrganTail *a, const LindenOrganTail *b,
                       LindenVector y_axis, double t)
{
    to->x_axis = swing(a->x_axis, b->x_axis, t, linden_unit(y_axis));
    to->z_axis = linden_times(linden_unit(linden_cross(to->x_axis, y_axis)),
                              linden_length(a->z_axis) * (1 - t) + linden_length(b->z_axis) * t);
}

static void mix(LindenPrimitive *p, const LindenPrimitive *a, const LindenPrimitive *b, double t)
{
    const LindenVector none = {0, 0, 0};
    p->color = a->plain == b->plain ? mix_colors(a->color, b->color, t) : p->color;
    if (p->shape == LINDEN_POLYGON) {
        p->bottom = a->plain == b->plain ? mix_colors(a->bottom, b->bottom, t) : p->bottom;
        for (size_t i = 0; i < p->corner_count; i++)
            if (!linden_is_gap(linden_corners(a)[i]))
                linden_writable_corners(p)[i] =
                    linden_between(linden_corners(a)[i], linden_corners(b)[i], t);
        return;
    }
    p->origin = linden_between(a->origin, b->origin, t);
    if (linden_shapes[p->shape].has_end)
        p->end = linden_between(a->end, b->end, t);
    else
        p->axis = swing(a->axis, b->axis, t, none);
    for (size_t end = 0; end < 2; end++)
        p->width[end] = a->width[end] + (b->width[end] - a->width[end]) * t;
    if (p->shape == LINDEN_BLADE)
        mix_blades(LINDEN_BLADE_TAIL(p), LINDEN_BLADE_TAIL(a), LINDEN_BLADE_TAIL(b), p->axis, t);
    else if (p->shape == LINDEN_ORGAN)
        mix_organs(LINDEN_ORGAN_TAIL(p), LINDEN_ORGAN_TAIL(a), LINDEN_ORGAN_TAIL(b), p->axis, t);
}

void linden_blend(const LindenPrimitives *from, const LindenPrimitives *to, double time,
                  LindenTurtle *turtle)
{
    for (size_t i = 0; i < from->count; i += linden_records(&from->at[i])) {
        const LindenPrimitive *a = &from->at[i];
        const LindenPrimitive *b = &to->at[i];
        linden_append_records(turtle->job, &turtle->out, time < 0.5 ? a : b, linden_records(a));
        LindenPrimitive *p = turtle->out.at + turtle->out.count - linden_records(a);
        mix(p, a, b, time);
        if (linden_is_in_limb(p) && turtle->fills.open.count) {
            p->material = NULL;
            turtle->out.count--;
        }
        if (turtle->out.count >= LINDEN_BATCH_RECORDS)
            linden_turtle_flush(turtle);
    }
}
