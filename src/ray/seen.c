#include "ray/seen.h"

typedef struct {
    LindenSink sink;
    const LindenCamera *camera;
    LindenRayScene *scene;
} Gatherer;

/* A pixel's width where BALL is nearest.  What is out of sight only casts shadows, and can be
 * coarser. */
static double grain_for(const LindenCamera *camera, const LindenCluster *ball)
{
    const double coarser = 4;
    const double nearest = 0.05; /* of the way to the target */
    double grain = 1 / camera->scale;
    if (camera->nearness > 0) {
        LindenVector eye = linden_along(camera->target, camera->axes.z, 1 / camera->nearness);
        grain *= linden_greater(
            (linden_distance(ball->center, eye) - ball->radius) * camera->nearness, nearest);
    }
    if (linden_detail_seen(camera, ball, 0, 0) != LINDEN_SKIP)
        return grain;
    return coarser * linden_greater(grain, linden_distance(ball->center, camera->target) /
                                               (camera->width + camera->height));
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    const Gatherer *gatherer = (Gatherer *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenCluster ball = linden_ball_round(p);
        linden_add_to_scene(gatherer->scene, p, grain_for(gatherer->camera, &ball));
    }
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    return cluster->radius < grain_for(((Gatherer *)sink)->camera, cluster) / 2 ? LINDEN_SKETCH
                                                                                : LINDEN_DESCEND;
}

LindenRayScene *linden_begin_scene_for(const LindenFraming *framing)
{
    const LindenCamera *camera = &framing->camera;
    LindenJob *job = framing->figure->job;
    double span = fmax(camera->width, camera->height) / camera->scale;
    if (!(linden_distance(linden_box_center(&framing->extent.ink), camera->target) +
              linden_box_size(&framing->extent.ink) <
          1e12 * span))
        linden_exceed(job, "the figure is over the limit for rays, of 1e12 times what is in view");
    return linden_begin_scene(
        (LindenRayScene){.job = job,
                         .settings = framing->settings,
                         .origin = camera->target,
                         .unit = span,
                         .hairline = framing->settings->line_width / camera->scale});
}

LindenRayScene *linden_scene_seen(const LindenFraming *framing)
{
    Gatherer gatherer = {
        {.take = take, .detail = detail}, &framing->camera, linden_begin_scene_for(framing)};
    linden_figure_play_whole(framing->figure, &gatherer.sink);
    linden_commit_scene(gatherer.scene);
    return gatherer.scene;
}

LindenRay linden_eye_ray(const LindenFraming *framing, double x, double y)
{
    const LindenCamera *camera = &framing->camera;
    LindenVector point = linden_unproject(camera, x, y, 0);
    if (camera->nearness > 0) {
        LindenVector eye = linden_along(camera->target, camera->axes.z, 1 / camera->nearness);
        return (LindenRay){eye, linden_unit(linden_minus(point, eye)), INFINITY};
    }
    const LindenBox *box = &framing->extent.ink;
    double clear = linden_dot(linden_minus(linden_box_center(box), point), camera->axes.z) +
                   linden_box_size(box) + framing->settings->line_width / camera->scale;
    return (LindenRay){linden_along(point, camera->axes.z, clear), linden_times(camera->axes.z, -1),
                       INFINITY};
}
