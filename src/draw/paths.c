#include "draw/paths.h"

#include "core/base/clip.h"
#include "core/shape/silhouette.h"
#include "core/shape/strands.h"
#include "draw/ink/ink.h"
#include "draw/pen/plotter.h"
#include "wind/sway.h"

/* Far from the page, coordinates would overflow TeX's and lose precision in any viewer. */
static const double overhang = 0.5; /* how far paths may reach beyond it, in its longer sides */
enum { MOST_MERGED = 1 << 14 };     /* points in a fill that is several shapes */

typedef struct {
    LindenStrands strands;
    LindenSink sink;
    const LindenFraming *framing;
    LindenPathSink *paths;
    LindenColor color; /* of the strands in hand */
    LindenSilhouette silhouette;
    LindenHalfPlane bounds[4];
    double reach; /* the overhang, in pixels */
    LindenPoints contour, spare;
    LindenPath path; /* in hand, with these points: */
    LINDEN_ARRAY(LindenPathPoint) points;
} Tracer;

static void send(Tracer *tracer)
{
    tracer->path.points = tracer->points.at;
    tracer->path.count = tracer->points.count;
    if (tracer->points.count)
        tracer->paths->path(tracer->paths, &tracer->path);
    tracer->points.count = 0;
}

static void add_point(Tracer *tracer, LindenVector point, bool moves)
{
    LINDEN_PUSH(tracer->strands.job, tracer->points, (LindenPathPoint){point.x, point.y, moves});
}

static void stroke(LindenStrands *strands, const LindenJoint *joints, size_t count,
                   const LindenDress *dress)
{
    (void)dress;
    LindenColor color = joints->color;
    Tracer *tracer = (Tracer *)strands;
    send(tracer);
    bool closed = count > 3 && linden_distance(joints[0].point, joints[count - 1].point) < 1e-6;
    for (size_t i = 0; i < count - closed; i++)
        add_point(tracer, joints[i].point, i == 0);
    tracer->path =
        (LindenPath){.width = joints->width, .closed = closed, .color = color, .bottom = color};
    send(tracer);
}

/* Adds the contour in hand to the path in hand, backwards if REVERSED. */
static void add_contour(Tracer *tracer, bool reversed)
{
    LindenPoints *contour = &tracer->contour;
    for (size_t i = 0; i < 4; i++)
        linden_clip_contour(tracer->strands.job, contour, tracer->bounds[i], &tracer->spare);
    for (size_t i = 0; i < contour->count; i++)
        add_point(tracer, contour->at[reversed ? contour->count - 1 - i : i], i == 0);
    contour->count = 0;
}

static void add_corner(Tracer *tracer, double x, double y)
{
    LINDEN_PUSH(tracer->strands.job, tracer->contour, (LindenVector){x, y, 0});
}

static void fill_contour(Tracer *tracer, LindenColor color)
{
    send(tracer);
    tracer->path = (LindenPath){.closed = true, .color = color, .bottom = color};
    add_contour(tracer, false);
    send(tracer);
}

/* The hull of the circles at a tapered stem's two ends. */
static void fill_taper(Tracer *tracer, const LindenPrimitive *stem, double length,
                       LindenColor color)
{
    double heading = atan2(stem->end.y - stem->origin.y, stem->end.x - stem->origin.x);
    double half_turn = acos((stem->width[0] - stem->width[1]) / 2 / length);
    for (size_t end = 0; end < 2; end++) {
        LindenVector center = end ? stem->end : stem->origin;
        double radius = stem->width[end] / 2;
        double from = end ? -half_turn : half_turn;
        double sweep = end ? 2 * half_turn : 2 * (M_PI - half_turn);
        unsigned sides = linden_sides_for(radius);
        for (unsigned i = 0; i <= sides; i++) {
            double angle = heading + from + sweep * i / sides;
            add_corner(tracer, center.x + radius * cos(angle), center.y + radius * sin(angle));
        }
    }
    fill_contour(tracer, color);
}

/* A stem wider than the page: the page, less what lies beyond the tangent nearest each of its
 * points. */
static void fill_giant(Tracer *tracer, const LindenPrimitive *stem, double length,
                       LindenColor color)
{
    enum { GRID = 32 };
    const LindenCamera *camera = &tracer->framing->camera;
    for (size_t i = 0; i < 4; i++)
        add_corner(tracer, i == 1 || i == 2 ? camera->width : 0, i >= 2 ? camera->height : 0);
    LindenVector axis = linden_unit(linden_minus(stem->end, stem->origin));
    double flare = (stem->width[1] - stem->width[0]) / 2;
    for (size_t row = 0; row <= GRID; row++)
        for (size_t column = 0; column <= GRID; column++) {
            LindenVector p = {camera->width * (double)column / GRID,
                              camera->height * (double)row / GRID, 0};
            LindenVector from = linden_minus(p, stem->origin);
            double t = length <= fabs(flare)
                           ? flare > 0
                           : linden_clamp((linden_dot(from, axis) +
                                           linden_length(linden_cross(from, axis)) * flare /
                                               sqrt(length * length - flare * flare)) /
                                              length,
                                          0, 1);
            LindenVector center = linden_between(stem->origin, stem->end, t);
            LindenVector out = linden_unit(linden_minus(p, center));
            LindenHalfPlane tangent = {out.x, out.y,
                                       linden_dot(out, center) + stem->width[0] / 2 + flare * t};
            linden_clip_contour(tracer->strands.job, &tracer->contour, tangent, &tracer->spare);
        }
    fill_contour(tracer, color);
}

static void add_stroke(Tracer *tracer, LindenPrimitive stem, LindenColor color)
{
    LindenVector ends[] = {stem.origin, stem.end};
    for (size_t i = 0; i < 4; i++)
        if (!linden_clip_ends(ends, tracer->bounds[i]))
            return;
    stem.origin = ends[0];
    stem.end = ends[1];
    if (!linden_same_point(stem.origin, stem.end))
        linden_strands_add(&tracer->strands, &stem, color);
}

static void trace_stem(Tracer *tracer, const LindenPrimitive *primitive, LindenColor color)
{
    const LindenCamera *camera = &tracer->framing->camera;
    LindenSpot a = linden_project(camera, primitive->origin);
    LindenSpot b = linden_project(camera, primitive->end);
    LindenPrimitive stem = *primitive;
    stem.material = NULL;
    stem.origin = (LindenVector){a.x, a.y, 0};
    stem.end = (LindenVector){b.x, b.y, 0};
    /* Perspective is not allowed to turn every stroke into a taper. */
    bool even = stem.width[0] == stem.width[1];
    stem.width[0] *= even ? (a.scale + b.scale) / 2 : a.scale;
    stem.width[1] *= even ? (a.scale + b.scale) / 2 : b.scale;
    if (even && stem.width[0] == 0 && primitive->shape == LINDEN_STEM)
        stem.width[0] = stem.width[1] = tracer->framing->settings->line_width;

    double length = linden_distance(stem.origin, stem.end);
    bool wider = stem.width[1] > stem.width[0];
    LindenCluster ball = {.center = primitive->origin,
                          .radius = (length + stem.width[wider]) / a.scale};
    if (linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP || stem.width[wider] == 0)
        return;
    if (stem.width[wider] > 2 * tracer->reach) {
        fill_giant(tracer, &stem, length, color);
    } else if (length <= fabs(stem.width[0] - stem.width[1]) / 2) {
        send(tracer);
        tracer->paths->dot(tracer->paths, wider ? b.x : a.x, wider ? b.y : a.y,
                           stem.width[wider] / 2, color);
    } else if (even) {
        add_stroke(tracer, stem, color);
    } else {
        fill_taper(tracer, &stem, length, color);
    }
}

/* Whether POLYGON is convex, and so winds round nothing but its inside.  Gives its direction. */
static bool is_convex(const LindenCamera *camera, const LindenPrimitive *polygon, bool *clockwise)
{
    const LindenVector *corners = linden_corners(polygon);
    size_t count = polygon->corner_count - 2;
    double sum = 0;
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        if (linden_is_gap(corners[i + 1]))
            return false;
        LindenSpot p = linden_project(camera, corners[i ? i - 1 : count - 1]);
        LindenSpot q = linden_project(camera, corners[i]);
        LindenSpot r = linden_project(camera, corners[i + 1]);
        double turn = (q.x - p.x) * (r.y - q.y) - (q.y - p.y) * (r.x - q.x);
        sum += turn;
        total += fabs(turn);
    }
    *clockwise = sum > 0;
    return fabs(sum) >= total * (1 - 1e-9);
}

/* Viewers leave a pale seam between two fills that meet, but none within one.  So convex, opaque
   shapes of one color become one path, all turning the same way. */
static void trace_surface(Tracer *tracer, const LindenPrimitive *primitive, LindenColor color)
{
    const LindenCamera *camera = &tracer->framing->camera;
    LindenCluster ball = linden_ball_round(primitive);
    const LindenPrimitive *polygon =
        linden_silhouette(tracer->strands.job, primitive, linden_towards_eye(camera, ball.center),
                          camera->scale, &tracer->silhouette);
    if (!polygon->corner_count || linden_detail_seen(camera, &ball, 0, 0) == LINDEN_SKIP)
        return;
    LindenColor bottom = polygon == primitive && color == primitive->color && !primitive->plain
                             ? primitive->bottom
                             : color;
    bool clockwise = false;
    bool merges = polygon == primitive && color == bottom && linden_channel(color, 3) == 255 &&
                  !polygon->even_odd && is_convex(camera, polygon, &clockwise);
    if (!merges || color != tracer->path.color || tracer->points.count > MOST_MERGED)
        send(tracer);
    LindenPath *path = &tracer->path;
    *path = (LindenPath){.closed = true,
                         .even_odd = polygon->even_odd,
                         .color = color,
                         .bottom = bottom,
                         .top_y = INFINITY,
                         .bottom_y = -INFINITY};
    LINDEN_EACH_EDGE (at, polygon) {
        LindenSpot spot = linden_project(camera, *at);
        add_corner(tracer, spot.x, spot.y);
        path->top_y = linden_lesser(spot.y, path->top_y);
        path->bottom_y = linden_greater(spot.y, path->bottom_y);
        if (linden_is_gap(at[2]))
            add_contour(tracer, merges && clockwise);
    }
    if (!merges)
        send(tracer);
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
        if (linden_is_round(p))
            trace_stem(tracer, p, color);
        else
            trace_surface(tracer, p, color);
    }
}

static void trace_trail(void *data, const LindenVector *points, size_t count, LindenColor color)
{
    enum { LONGEST = 1 << 18 }; /* an XML parser refuses much more in one attribute */
    Tracer *tracer = data;
    if (color != tracer->color && tracer->paths->layer)
        tracer->paths->layer(tracer->paths, color);
    tracer->color = color;
    bool closed = count > 3 && count < LONGEST && linden_same_point(*points, points[count - 1]);
    tracer->path = (LindenPath){.width = tracer->framing->settings->line_width,
                                .closed = closed,
                                .color = color,
                                .bottom = color};
    for (size_t i = 0; i < count - closed; i++) {
        LindenSpot spot = linden_plotted(tracer->framing, points[i]);
        add_point(tracer, (LindenVector){spot.x, spot.y, 0}, !tracer->points.count);
        if (tracer->points.count == LONGEST && i + 1 < count) {
            send(tracer);
            i--;
        }
    }
    send(tracer);
}

void linden_trace_paths(const LindenFraming *framing, LindenPathSink *paths)
{
    LindenSwayed swayed;
    LindenInk ink;
    framing = linden_begin_ink(&ink, linden_begin_sway(&swayed, framing));
    const LindenCamera *camera = &framing->camera;
    double reach = overhang * fmax(camera->width, camera->height);
    Tracer tracer = {.strands = {.finished = stroke, .job = framing->figure->job},
                     .sink = {.take = take},
                     .framing = framing,
                     .paths = paths,
                     .bounds = {{-1, 0, reach},
                                {0, -1, reach},
                                {1, 0, camera->width + reach},
                                {0, 1, camera->height + reach}},
                     .reach = reach};
    if (framing->settings->plotter)
        linden_plot(framing, trace_trail, &tracer);
    else
        linden_play_painted(framing, &tracer.sink);
    linden_strands_flush(&tracer.strands);
    linden_strands_free(&tracer.strands);
    send(&tracer);
    linden_silhouette_free(&tracer.silhouette);
    LINDEN_FREE_EACH(tracer.contour.at, tracer.spare.at, tracer.points.at);
    linden_end_ink(&ink);
    linden_end_sway(&swayed);
}
