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

static void mix(LindenPrimitive *p, const LindenPrimitive *a, const LindenPrimitive *b, double t)
{
    const LindenVector none = {0, 0, 0};
    p->color = a->plain == b->plain ? mix_colors(a->color, b->color, t) : p->color;
    if (p->shape == LINDEN_POLYGON) {
        p->bottom = a->plain == b->plain ? mix_colors(a->bottom, b->bottom, t) : p->bottom;
        for (size_t i = 0; i < p->number; i++)
            if (!linden_is_gap(linden_corners(a)[i]))
                ((LindenVector *)(p + 1))[i] =
                    linden_between(linden_corners(a)[i], linden_corners(b)[i], t);
        return;
    }
    p->a = linden_between(a->a, b->a, t);
    p->b = p->shape <= LINDEN_SPHERE ? linden_between(a->b, b->b, t) : swing(a->b, b->b, t, none);
    for (size_t end = 0; end < 2; end++)
        p->width[end] = a->width[end] + (b->width[end] - a->width[end]) * t;
    if (p->shape < LINDEN_BLADE)
        return;
    p[1].a = swing(a[1].a, b[1].a, t, linden_unit(p->b));
    p[1].b = p->shape == LINDEN_BLADE
                 ? linden_between(a[1].b, b[1].b, t)
                 : linden_times(linden_unit(linden_cross(p[1].a, p->b)),
                                linden_length(a[1].b) * (1 - t) + linden_length(b[1].b) * t);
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
        if (p->shape == LINDEN_STEM && p->material && turtle->fills.open.count) {
            p->material = NULL;
            turtle->out.count--;
        }
        if (turtle->out.count >= LINDEN_BATCH_RECORDS)
            linden_turtle_flush(turtle);
    }
}
