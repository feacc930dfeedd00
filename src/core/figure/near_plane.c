#include "core/figure/near_plane.h"

#include "core/shape/surface.h"
#include "core/turtle/contour.h"

static void cut_polygon(LindenCutter *cutter, const LindenPrimitive *polygon)
{
    LindenFrame frame = {cutter->plane.back, linden_across(cutter->plane.back), {0, 0, 0}};
    frame.z = linden_cross(frame.x, frame.y);
    LindenContours contours = linden_begin_contours(cutter->job, &cutter->out, *polygon);
    LINDEN_EACH_EDGE (at, polygon) {
        LINDEN_PUSH(cutter->job, cutter->contour, linden_into(&frame, *at));
        if (!linden_is_gap(at[2]))
            continue;
        linden_clip_contour(cutter->job, &cutter->contour,
                            (LindenHalfPlane){1, 0, cutter->plane.reach}, &cutter->spare);
        for (size_t i = 0; i < cutter->contour.count; i++)
            linden_add_corner(&contours, linden_out_of(&frame, cutter->contour.at[i]));
        linden_end_contour(&contours);
        cutter->contour.count = 0;
    }
    linden_end_contours(&contours);
}

static void cut_stem(LindenCutter *cutter, const LindenPrimitive *stem)
{
    double over[2]; /* how far each end's ball is past the plane */
    for (size_t end = 0; end < 2; end++)
        over[end] = linden_dot(end ? stem->end : stem->origin, cutter->plane.back) +
                    stem->width[end] * linden_reach(stem) - cutter->plane.reach;
    if (over[0] >= 0 && over[1] >= 0)
        return;
    linden_append_records(cutter->job, &cutter->out, stem, linden_records(stem));
    if (over[0] <= 0 && over[1] <= 0)
        return;
    LindenPrimitive *kept = cutter->out.at + cutter->out.count - linden_records(stem);
    double t = over[0] / (over[0] - over[1]);
    *(over[0] > 0 ? &kept->origin : &kept->end) = linden_between(stem->origin, stem->end, t);
    kept->width[over[0] <= 0] = stem->width[0] + (stem->width[1] - stem->width[0]) * t;
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    LindenCutter *cutter = (LindenCutter *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenCluster ball = linden_ball_round(p);
        if (linden_dot(ball.center, cutter->plane.back) + ball.radius <= cutter->plane.reach)
            linden_append_records(cutter->job, &cutter->out, p, linden_records(p));
        else if (p->shape == LINDEN_POLYGON)
            cut_polygon(cutter, p);
        else if (p->shape == LINDEN_STEM)
            cut_stem(cutter, p);
    }
    if (cutter->out.count)
        cutter->next->take(cutter->next, cutter->out.at, cutter->out.count, worker);
    cutter->out.count = 0;
}

static double grain(LindenSink *sink, const LindenCluster *ball)
{
    LindenSink *next = ((LindenCutter *)sink)->next;
    const LindenNearPlane *plane = &((LindenCutter *)sink)->plane;
    return linden_dot(ball->center, plane->back) + ball->radius > plane->reach
               ? 0
               : next->grain(next, ball);
}

LindenCutter linden_cutter(LindenJob *job, LindenNearPlane plane, LindenSink *next)
{
    return (LindenCutter){.sink = {.take = take, .grain = next->grain ? grain : NULL},
                          .job = job,
                          .next = next,
                          .plane = plane};
}

void linden_cutter_free(LindenCutter *cutter)
{
    linden_free(cutter->out.at);
    linden_free(cutter->contour.at);
    linden_free(cutter->spare.at);
}
