#include "core/shape/thinning.h"

#include "core/base/random.h"

/* Returns by how much to multiply the AREA of a primitive, or 0 to leave it out. */
static double gain_for(LindenThinner *thinner, double area, bool stem)
{
    double wanted = thinner->grain * thinner->grain / 2;
    if (area >= wanted)
        return 1;
    thinner->deficit[stem] += area / wanted;
    if (!(area > 0) || thinner->deficit[stem] < linden_draw(stem, thinner->draws))
        return 0;
    thinner->deficit[stem]--;
    thinner->draws++;
    return wanted / area;
}

static void end_run(LindenThinner *thinner, LindenPrimitives *out)
{
    if (!thinner->running)
        return;
    thinner->running = false;
    LindenPrimitive stem = thinner->run;
    double length = linden_distance(stem.origin, stem.end);
    bool hairline = linden_is_hairline(&stem);
    double gain =
        gain_for(thinner, hairline ? length * thinner->grain / 2 : linden_shadow_area(&stem), true);
    if (gain == 0)
        return;
    double longer = linden_clamp(thinner->grain / length, 1, gain);
    LindenVector a = stem.origin;
    stem.origin = linden_between(a, stem.end, (1 - longer) / 2);
    stem.end = linden_between(a, stem.end, (1 + longer) / 2);
    stem.width[0] *= gain / longer;
    stem.width[1] *= gain / longer;
    LINDEN_PUSH(thinner->job, *out, stem);
}

/* The color of STEM's material where STEM is in its limb.  Its outer part counts for more, since in
 * a crowd that is what shows. */
static LindenColor color_along(const LindenPrimitive *stem)
{
    const LindenMaterial *material = stem->material;
    if (!material->design || material->tiled)
        return material->color;
    const float *along = LINDEN_LIMB_TAIL(stem)->along;
    return material->ramp[(size_t)linden_clamp((along[0] + 4 * along[1]) / 5 * LINDEN_RAMP, 0,
                                               LINDEN_RAMP - 1)];
}

/* A stem that is thinner than a grain needs no more of its material than the color. */
static void add_to_run(LindenThinner *thinner, const LindenPrimitive *original,
                       LindenPrimitives *out)
{
    LindenPrimitive *run = &thinner->run;
    LindenPrimitive stem = *original;
    if (stem.material && stem.material->color) {
        stem.color = color_along(original);
        stem.plain = false;
    }
    stem.for_sheet |= linden_is_sheet(original);
    stem.material = NULL;
    if (thinner->running && linden_same_point(run->end, stem.origin) && run->color == stem.color &&
        linden_distance(run->origin, stem.end) < 3 * thinner->grain) {
        run->end = stem.end;
        run->width[1] = stem.width[1];
        return;
    }
    end_run(thinner, out);
    *run = stem;
    thinner->running = true;
}

void linden_thin(LindenThinner *thinner, const LindenPrimitive *records, size_t count,
                 LindenPrimitives *out)
{
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (p->shape == LINDEN_STEM && p->width[0] + p->width[1] < 3 * thinner->grain) {
            add_to_run(thinner, p, out);
            continue;
        }
        LindenCluster ball = linden_ball_round(p);
        double area = linden_lesser(linden_shadow_area(p), M_PI * ball.radius * ball.radius);
        double gain = p->shape == LINDEN_STEM ? 1 : sqrt(gain_for(thinner, area, false));
        if (gain > 0)
            linden_place(thinner->job, out,
                         &(LindenPlacing){linden_times(ball.center, 1 - gain),
                                          {{gain, 0, 0}, {0, gain, 0}, {0, 0, gain}}},
                         gain, p);
    }
    end_run(thinner, out);
}
