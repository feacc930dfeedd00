#include "draw/plot.h"

#include "draw/strands.h"
#include "draw/surface.h"

typedef struct {
    LindenStrands strands;
    LindenSink sink;
    const LindenShot *shot;
    LindenPlotter *plotter;
    LindenColor color; /* of the strands in hand */
    LindenMesh outline;
    LINDEN_ARRAY(LindenPathPoint) points;
} Plot;

static void add_point(Plot *plot, double x, double y, bool moves)
{
    LINDEN_PUSH(plot->strands.job, plot->points, (LindenPathPoint){x, y, moves});
}

static void send(Plot *plot, LindenPath path)
{
    path.points = plot->points.at;
    path.count = plot->points.count;
    path.top_y = INFINITY;
    path.bottom_y = -INFINITY;
    for (size_t i = 0; i < path.count; i++) {
        path.top_y = linden_lesser(path.points[i].y, path.top_y);
        path.bottom_y = linden_greater(path.points[i].y, path.bottom_y);
    }
    plot->plotter->path(plot->plotter, &path);
    plot->points.count = 0;
}

static void stroke(LindenStrands *strands, const LindenJoint *joints, size_t count,
                   LindenColor color)
{
    Plot *plot = (Plot *)strands;
    bool closed = count > 3 && linden_distance(joints[0].point, joints[count - 1].point) < 1e-6;
    for (size_t i = 0; i < count - closed; i++)
        add_point(plot, joints[i].point.x, joints[i].point.y, i == 0);
    send(plot,
         (LindenPath){.width = joints->width, .closed = closed, .color = color, .bottom = color});
}

/* The hull of the circles at a tapered stem's two ends. */
static void fill_taper(Plot *plot, const LindenPrimitive *stem, double length, LindenColor color)
{
    double heading = atan2(stem->b.y - stem->a.y, stem->b.x - stem->a.x);
    double half_turn = acos((stem->width[0] - stem->width[1]) / 2 / length);
    for (size_t end = 0; end < 2; end++) {
        LindenVector center = end ? stem->b : stem->a;
        double radius = stem->width[end] / 2;
        double from = end ? -half_turn : half_turn;
        double sweep = end ? 2 * half_turn : 2 * (M_PI - half_turn);
        unsigned sides = linden_sides_for(radius);
        for (unsigned i = 0; i <= sides; i++) {
            double angle = heading + from + sweep * i / sides;
            add_point(plot, center.x + radius * cos(angle), center.y + radius * sin(angle),
                      !end && !i);
        }
    }
    send(plot, (LindenPath){.closed = true, .color = color, .bottom = color});
}

static void plot_stem(Plot *plot, const LindenPrimitive *primitive, LindenColor color)
{
    const LindenCamera *camera = &plot->shot->camera;
    LindenSpot a = linden_project(camera, primitive->a);
    LindenSpot b = linden_project(camera, primitive->b);
    LindenPrimitive stem = *primitive;
    stem.a = (LindenVector){a.x, a.y, 0};
    stem.b = (LindenVector){b.x, b.y, 0};
    /* Perspective is not allowed to turn every stroke into a taper. */
    bool even = stem.width[0] == stem.width[1];
    stem.width[0] *= even ? (a.scale + b.scale) / 2 : a.scale;
    stem.width[1] *= even ? (a.scale + b.scale) / 2 : b.scale;
    if (even && stem.width[0] == 0 && primitive->shape == LINDEN_STEM)
        stem.width[0] = stem.width[1] = plot->shot->settings->line_width;

    double length = linden_distance(stem.a, stem.b);
    bool wider = stem.width[1] > stem.width[0];
    LindenCluster ball = {.center = primitive->a, .radius = (length + stem.width[wider]) / a.scale};
    if (linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP || stem.width[wider] == 0)
        return;
    if (length <= fabs(stem.width[0] - stem.width[1]) / 2)
        plot->plotter->dot(plot->plotter, wider ? b.x : a.x, wider ? b.y : a.y,
                           stem.width[wider] / 2, color);
    else if (even)
        linden_strands_add(&plot->strands, &stem, color);
    else
        fill_taper(plot, &stem, length, color);
}

static void plot_surface(Plot *plot, const LindenPrimitive *primitive, LindenColor color)
{
    const LindenCamera *camera = &plot->shot->camera;
    LindenCluster ball = linden_ball_round(primitive);
    if (linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP)
        return;
    LindenMesh *outline = &plot->outline;
    linden_outline(plot->strands.job, primitive, 2 * linden_sides_for(ball.radius * camera->scale),
                   outline);
    for (size_t contour = 0, i = 0; contour < outline->indices.count; contour++)
        for (size_t first = i; i < outline->indices.at[contour]; i++) {
            LindenSpot spot = linden_project(camera, outline->vertices.at[i].position);
            add_point(plot, spot.x, spot.y, i == first);
        }
    bool shades = primitive->shape == LINDEN_POLYGON && !primitive->plain;
    send(plot, (LindenPath){
                   .closed = true, .color = color, .bottom = shades ? primitive->bottom : color});
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Plot *plot = (Plot *)((char *)sink - offsetof(Plot, sink));
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenColor color = linden_color_of(plot->shot->settings, p, false);
        if (!linden_channel(color, 3))
            continue;
        if (color != plot->color)
            linden_strands_flush(&plot->strands);
        plot->color = color;
        if (p->shape <= LINDEN_SPHERE)
            plot_stem(plot, p, color);
        else
            plot_surface(plot, p, color);
    }
}

void linden_plot(const LindenShot *shot, LindenPlotter *plotter)
{
    Plot plot = {.strands = {.finished = stroke, .job = shot->figure->job},
                 .sink = {.take = take},
                 .shot = shot,
                 .plotter = plotter};
    linden_play_painted(shot, &plot.sink);
    linden_strands_flush(&plot.strands);
    linden_strands_free(&plot.strands);
    linden_mesh_free(&plot.outline);
    linden_free(plot.points.at);
}
