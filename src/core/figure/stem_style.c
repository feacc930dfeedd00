#include "core/figure/stem_style.h"

#include "core/shape/tube.h"

enum { ROOM = 256 };
static const double stubby = 5; /* widths long */

/* Gives STEM flat ends, by making it a limb of its own that is not drawn as spheres. */
static void square_off(LindenPrimitive *stem, double length)
{
    LindenLimbTail tail = linden_straight_tail(stem);
    tail.first = tail.last = tail.steep = true;
    tail.flare[0] = tail.flare[1] = (float)((stem->width[1] - stem->width[0]) / (2 * length));
    stem->material = &linden_bare;
    *LINDEN_LIMB_TAIL(stem) = tail;
}

/* Returns how many records STEM has now.  There is room for two. */
static size_t restyle(const LindenStyler *styler, LindenPrimitive *stem)
{
    double length = linden_distance(stem->origin, stem->end);
    if (styler->style == LINDEN_PIXELS) {
        /* Until the picture is framed, a pixel has no size. */
        stem->width[0] = linden_greater(stem->width[0], 1) * styler->pixel;
        stem->width[1] = linden_greater(stem->width[1], 1) * styler->pixel;
    } else if (length == 0) {
        return 0;
    } else if (!stem->material &&
               length < stubby * linden_greater(stem->width[0], stem->width[1])) {
        square_off(stem, length);
    }
    return linden_records(stem);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    const LindenStyler *styler = (LindenStyler *)sink;
    LindenSink *next = styler->next;
    LindenPrimitive batch[ROOM];
    size_t held = 0;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        size_t size = linden_records(p);
        if (held && held + size >= ROOM) {
            next->take(next, batch, held, worker);
            held = 0;
        }
        if (size >= ROOM) {
            next->take(next, p, size, worker);
            continue;
        }
        memcpy(batch + held, p, size * sizeof *p);
        held += p->shape == LINDEN_STEM ? restyle(styler, batch + held) : size;
    }
    if (held)
        next->take(next, batch, held, worker);
}

LindenStyler linden_styler(LindenStemStyle style, double pixel, LindenSink *next)
{
    return (LindenStyler){{.take = take, .unordered = next->unordered}, next, style, pixel};
}
