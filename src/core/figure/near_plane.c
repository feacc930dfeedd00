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

static void cut_disc(LindenCutter *cutter, const LindenPrimitive *disc)
{
    enum { CORNERS = 96 };
    LindenVector u = linden_times(linden_across(disc->normal), disc->width[0] / 2);
    LindenVector v = linden_cross(disc->normal, u);
    cutter->rim.count = 0;
    LindenContours rim = linden_begin_contours(cutter->job, &cutter->rim,
                                               (LindenPrimitive){.color = disc->color,
                                                                 .bottom = disc->color,
                                                                 .plain = disc->plain,
                                                                 .material = disc->material});
    for (unsigned i = 0; i < CORNERS; i++)
        linden_add_corner(&rim,
                          linden_along(linden_along(disc->origin, u, cos(2 * M_PI * i / CORNERS)),
                                       v, sin(2 * M_PI * i / CORNERS)));
    linden_end_contour(&rim);
    linden_end_contours(&rim);
    if (cutter->rim.count)
        cut_polygon(cutter, cutter->rim.at);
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
        double over = linden_dot(ball.center, cutter->plane.back) - cutter->plane.reach;
        if (over - ball.radius > 0)
            continue;
        if (over + ball.radius <= 0 || (cutter->plane.keeps_meshes && !linden_is_round(p)))
            linden_append_records(cutter->job, &cutter->out, p, linden_records(p));
        else if (p->shape == LINDEN_POLYGON)
            cut_polygon(cutter, p);
        else if (p->shape == LINDEN_DISC)
            cut_disc(cutter, p);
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
    double over = linden_dot(ball->center, plane->back) - plane->reach;
    return over > ball->radius ? -1 : over > -ball->radius ? 0 : next->grain(next, ball);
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
    LINDEN_FREE_EACH(cutter->out.at, cutter->rim.at, cutter->contour.at, cutter->spare.at);
}
