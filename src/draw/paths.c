#include "draw/paths.h"

#include "shape/strands.h"
#include "shape/triangulate.h"

typedef struct {
    LindenStrands strands;
    LindenSink sink;
    const LindenFraming *framing;
    LindenPathSink *paths;
    LindenColor color; /* of the strands in hand */
    LindenMesh outline;
    LINDEN_ARRAY(LindenPathPoint) points;
} Tracer;

static void add_point(Tracer *tracer, double x, double y, bool moves)
{
    LINDEN_PUSH(tracer->strands.job, tracer->points, (LindenPathPoint){x, y, moves});
}

static void send(Tracer *tracer, LindenPath path)
{
    path.points = tracer->points.at;
    path.count = tracer->points.count;
    path.top_y = INFINITY;
    path.bottom_y = -INFINITY;
    for (size_t i = 0; i < path.count; i++) {
        path.top_y = linden_lesser(path.points[i].y, path.top_y);
        path.bottom_y = linden_greater(path.points[i].y, path.bottom_y);
    }
    tracer->paths->path(tracer->paths, &path);
    tracer->points.count = 0;
}

static void stroke(LindenStrands *strands, const LindenJoint *joints, size_t count,
                   LindenColor color)
{
    Tracer *tracer = (Tracer *)strands;
    bool closed = count > 3 && linden_distance(joints[0].point, joints[count - 1].point) < 1e-6;
    for (size_t i = 0; i < count - closed; i++)
        add_point(tracer, joints[i].point.x, joints[i].point.y, i == 0);
    send(tracer,
         (LindenPath){.width = joints->width, .closed = closed, .color = color, .bottom = color});
}

/* The hull of the circles at a tapered stem's two ends. */
static void fill_taper(Tracer *tracer, const LindenPrimitive *stem, double length,
                       LindenColor color)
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
            add_point(tracer, center.x + radius * cos(angle), center.y + radius * sin(angle),
                      !end && !i);
        }
    }
    send(tracer, (LindenPath){.closed = true, .color = color, .bottom = color});
}

static void trace_stem(Tracer *tracer, const LindenPrimitive *primitive, LindenColor color)
{
    const LindenCamera *camera = &tracer->framing->camera;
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
        stem.width[0] = stem.width[1] = tracer->framing->settings->line_width;

    double length = linden_distance(stem.a, stem.b);
    bool wider = stem.width[1] > stem.width[0];
    LindenCluster ball = {.center = primitive->a, .radius = (length + stem.width[wider]) / a.scale};
    if (linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP || stem.width[wider] == 0)
        return;
    if (length <= fabs(stem.width[0] - stem.width[1]) / 2)
        tracer->paths->dot(tracer->paths, wider ? b.x : a.x, wider ? b.y : a.y,
                           stem.width[wider] / 2, color);
    else if (even)
        linden_strands_add(&tracer->strands, &stem, color);
    else
        fill_taper(tracer, &stem, length, color);
}

static void trace_surface(Tracer *tracer, const LindenPrimitive *primitive, LindenColor color)
{
    const LindenCamera *camera = &tracer->framing->camera;
    LindenCluster ball = linden_ball_round(primitive);
    if (linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP)
        return;
    LindenMesh *outline = &tracer->outline;
    linden_outline(tracer->strands.job, primitive,
                   2 * linden_sides_for(ball.radius * camera->scale), outline);
    for (size_t contour = 0, i = 0; contour < outline->indices.count; contour++)
        for (size_t first = i; i < outline->indices.at[contour]; i++) {
            LindenSpot spot = linden_project(camera, outline->vertices.at[i].position);
            add_point(tracer, spot.x, spot.y, i == first);
        }
    bool shades = primitive->shape == LINDEN_POLYGON && !primitive->plain;
    send(tracer, (LindenPath){
                     .closed = true, .color = color, .bottom = shades ? primitive->bottom : color});
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Tracer *tracer = (Tracer *)((char *)sink - offsetof(Tracer, sink));
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenColor color = linden_color_of(tracer->framing->settings, p, false);
        if (!linden_channel(color, 3))
            continue;
        if (color != tracer->color)
            linden_strands_flush(&tracer->strands);
        tracer->color = color;
        if (p->shape <= LINDEN_SPHERE)
            trace_stem(tracer, p, color);
        else
            trace_surface(tracer, p, color);
    }
}

void linden_trace_paths(const LindenFraming *framing, LindenPathSink *paths)
{
    Tracer tracer = {.strands = {.finished = stroke, .job = framing->figure->job},
                     .sink = {.take = take},
                     .framing = framing,
                     .paths = paths};
    linden_play_painted(framing, &tracer.sink);
    linden_strands_flush(&tracer.strands);
    linden_strands_free(&tracer.strands);
    linden_mesh_free(&tracer.outline);
    linden_free(tracer.points.at);
}
