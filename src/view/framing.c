#include "view/framing.h"

#include "core/shape/surface.h"

#include <stdlib.h>

enum {
    DEFAULT_SIZE = 1024,
    LEAST_SIZE = 64,
    MOST_HELD = 1200000,
    DEFAULT_AZIMUTH = 30,
    DEFAULT_ELEVATION = 12,
    DEFAULT_SUN_ASIDE = -38, /* degrees from the camera's azimuth */
    DEFAULT_SUN_ELEVATION = 56
};
static const double default_margin = 0.04; /* but none at a true size */
static const double tolerance = 2e-6;
static const double eye_distance = 2.4; /* in diagonals of the figure's box */

LindenCluster linden_ground(const LindenFraming *framing)
{
    const LindenBox *box = &framing->extent.lines;
    LindenVector side = linden_minus(box->high, box->low);
    LindenVector center = linden_box_center(box);
    /* A plant stands where its turtle began, even if a twig hangs lower. */
    const double most_below = 0.25;
    center.y = framing->settings->ground_level.given ? framing->settings->ground_level.at[0]
               : box->low.y < 0 && -box->low.y < most_below * side.y ? 0
                                                                     : box->low.y;
    return (LindenCluster){.center = center,
                           .radius = 0.56 * fmax(fmax(side.x, side.z), 0.4 * side.y)};
}

LindenVector linden_sun_direction(const LindenFraming *framing)
{
    /* A photograph has more depth when it is lit from the side. */
    const double photo_aside = -68;
    const double photo_elevation = 40;
    const LindenSettings *settings = framing->settings;
    const LindenFrame *axes = &framing->camera.axes;
    if (settings->sun.given)
        return linden_view_axes(settings->sun.at[0], settings->sun.at[1]).z;
    if (settings->look == LINDEN_PHOTO && framing->solid)
        return linden_view_axes(framing->azimuth + photo_aside, photo_elevation).z;
    if ((fabs(axes->z.y) > 0.6 || axes->z.y <= 0) && !linden_ground_is_painted(settings))
        return linden_unit(linden_out_of(axes, (LindenVector){-0.5, 0.6, 0.62}));
    return linden_view_axes(framing->azimuth + DEFAULT_SUN_ASIDE, DEFAULT_SUN_ELEVATION).z;
}

/* Where the eye is, as seen from the target. */
typedef struct {
    double azimuth, elevation, distance;
} Viewpoint;

static Viewpoint viewpoint_of(const LindenFraming *framing)
{
    const LindenSettings *settings = framing->settings;
    const LindenBox *box = &framing->extent.ink;
    double diagonal = linden_distance(box->low, box->high);
    Viewpoint from = {DEFAULT_AZIMUTH, DEFAULT_ELEVATION, eye_distance * diagonal};
    if (settings->eye.given) {
        LindenVector way =
            linden_minus(linden_from_doubles(settings->eye.at),
                         settings->center.given ? linden_from_doubles(settings->center.at)
                                                : linden_box_center(box));
        if (!(linden_length(way) > 1e-30))
            linden_fail(framing->figure->job,
                        "the eye is at its target; give another --eye or --target");
        from = (Viewpoint){atan2(way.x, way.z) * 180 / M_PI,
                           atan2(way.y, hypot(way.x, way.z)) * 180 / M_PI, linden_length(way)};
    } else if (settings->lens.given) {
        from.distance = settings->lens.at[0];
    } else if (settings->field_of_view > 0) {
        from.distance = diagonal / 2 / sin(settings->field_of_view * M_PI / 360);
    }
    /* A photographer stands on the ground, unless that would be to look far down. */
    if (settings->look == LINDEN_PHOTO && linden_ground_is_painted(settings) &&
        !settings->eye.given) {
        const double eye_height = 1.7;
        const double least_share = 0.12; /* of the figure's height, for one that is not in metres */
        double rise = linden_ground(framing).center.y +
                      fmax(eye_height, least_share * (box->high.y - box->low.y)) -
                      linden_box_center(box).y;
        from.elevation = fmin(atan2(rise, from.distance) * 180 / M_PI, DEFAULT_ELEVATION);
    }
    return settings->view.given
               ? (Viewpoint){settings->view.at[0], settings->view.at[1], from.distance}
               : from;
}

static void aim(LindenFraming *framing, double turn)
{
    const LindenSettings *settings = framing->settings;
    Viewpoint from = viewpoint_of(framing);
    framing->azimuth = turn + from.azimuth;
    framing->camera = (LindenCamera){
        .target = linden_box_center(&framing->extent.ink), .axes = LINDEN_IDENTITY, .scale = 1};
    if (!framing->solid)
        return;
    framing->camera.axes = linden_view_axes(framing->azimuth, from.elevation);
    if (settings->twist != 0)
        linden_rotate(&framing->camera.axes.x, &framing->camera.axes.y,
                      linden_angle(settings->twist));
    if (settings->projection != LINDEN_ORTHOGRAPHIC && from.distance > 0)
        framing->camera.nearness = 1 / from.distance;
}

static void add_projected(LindenBox *box, const LindenCamera *camera, LindenVector point)
{
    LindenSpot spot = linden_project(camera, point);
    linden_box_add(box, (LindenVector){spot.x, spot.y, 0}, 0);
}

/* A frame between two steps keeps within what they cover. */
static bool is_key(const LindenFraming *framings, size_t index, size_t count)
{
    return index + 1 == count || framings[index].figure == framings[count - 1].figure ||
           !linden_figure_is_between(framings[index].figure);
}

/* The part of the picture plane to show, at one pixel to a unit. */
static LindenBox visible_box(const LindenFraming *framings, size_t count)
{
    const LindenSettings *settings = framings->settings;
    LindenExtent seen = linden_no_extent();
    if (settings->lens.given || (settings->span > 0 && settings->center.given))
        return (LindenBox){{0, 0, 0}, {1, 1, 0}};
    if (settings->window.given) {
        add_projected(&seen.ink, &framings->camera,
                      (LindenVector){settings->window.at[0], settings->window.at[1], 0});
        add_projected(&seen.ink, &framings->camera,
                      (LindenVector){settings->window.at[2], settings->window.at[3], 0});
    } else if (!framings->solid) {
        add_projected(&seen.ink, &framings->camera, framings->extent.ink.low);
        add_projected(&seen.ink, &framings->camera, framings->extent.ink.high);
    } else {
        for (size_t i = 0; i < count; i++)
            if (is_key(framings, i, count))
                linden_measure(framings[i].figure, &framings[i].camera, tolerance, &seen);
    }
    LindenCluster ground = linden_ground(framings);
    for (int degrees = 0; framings->shaded && settings->ground && degrees < 360; degrees += 10) {
        LindenAngle angle = linden_angle(degrees);
        add_projected(&seen.ink, &framings->camera,
                      linden_along(ground.center, (LindenVector){angle.cosine, 0, angle.sine},
                                   0.9 * ground.radius));
    }
    return seen.ink;
}

static void fit(LindenFraming *framing, const LindenBox *box)
{
    const LindenSettings *settings = framing->settings;
    LindenCamera *camera = &framing->camera;
    double across = box->high.x - box->low.x;
    double down = box->high.y - box->low.y;
    double longer = fmax(across, down);
    if (!(longer > 1e-150))
        longer = across = down = 1;
    double shorter_side =
        settings->size.width ? fmin(settings->size.width, settings->size.height) : DEFAULT_SIZE;
    double margin =
        (settings->margin.given ? settings->margin.at[0] : default_margin) * shorter_side +
        (settings->window.given ? 0 : settings->line_width / 2);
    margin = fmin(margin, 0.45 * shorter_side);
    camera->width = settings->size.width;
    camera->height = settings->size.height;
    if (!settings->size.width && (settings->lens.given || settings->span > 0)) {
        camera->width = camera->height = DEFAULT_SIZE;
    } else if (!settings->size.width) {
        double scale = (DEFAULT_SIZE - 2 * margin) / longer;
        camera->width = fmax(ceil(across * scale + 2 * margin - 1e-6), LEAST_SIZE);
        camera->height = fmax(ceil(down * scale + 2 * margin - 1e-6), LEAST_SIZE);
    }
    camera->scale = settings->zoom * fmin((camera->width - 2 * margin) / across,
                                          (camera->height - 2 * margin) / down);
    LindenVector middle = linden_box_center(box);
    if (settings->lens.given) {
        camera->scale =
            settings->zoom * camera->height /
            (2 * viewpoint_of(framing).distance * tan(settings->lens.at[1] * M_PI / 360));
        middle = (LindenVector){0};
    }
    if (settings->span > 0)
        camera->scale = settings->zoom * fmin(camera->width, camera->height) / settings->span;
    if (settings->center.given) {
        /* Looking straight at the centre keeps a deep zoom precise. */
        middle = (LindenVector){0};
        camera->target = linden_from_doubles(settings->center.at);
    }
    camera->x = camera->width / 2 - middle.x * camera->scale;
    camera->y = camera->height / 2 - middle.y * camera->scale;
    framing->pixel = settings->size.pixel ? settings->size.pixel : 1;
}

static bool is_deep(const LindenExtent *extent)
{
    return extent->most_z - extent->least_z > 1e-9 * linden_box_size(&extent->lines);
}

static void frame_within(LindenFraming *framings, size_t count, bool turntable, LindenExtent extent)
{
    const LindenSettings *settings = framings->settings;
    for (size_t i = 0; i < count; i++) {
        framings[i].extent = extent;
        framings[i].solid = is_deep(&extent) || turntable || settings->view.given ||
                            settings->lens.given || settings->twist != 0;
        framings[i].shaded = settings->look == LINDEN_AUTO ? framings[i].solid
                                                           : settings->look == LINDEN_SHADED ||
                                                                 settings->look == LINDEN_PHOTO;
        aim(&framings[i], turntable ? 360 * (double)i / (double)count : 0);
    }
    /* A lit picture plays its figure three more times, and gathers about so many primitives anyway.
     */
    if (framings->shaded && (turntable || count == 1) && extent.count < MOST_HELD)
        linden_figure_hold(framings->figure, UINT64_MAX);
    LindenBox box = visible_box(framings, count);
    for (size_t i = 0; i < count; i++)
        fit(&framings[i], &box);
}

LindenExtent linden_extent_of(const LindenFigure *figure)
{
    LindenExtent extent = linden_no_extent();
    linden_measure(figure, NULL, tolerance, &extent);
    return extent;
}

void linden_frame_measured(LindenFraming *framing)
{
    frame_within(framing, 1, false, framing->extent);
}

static bool frame_all(LindenFraming *framings, size_t count, bool turntable)
{
    LindenExtent extent = linden_no_extent();
    for (size_t i = 0; i < (turntable ? 1 : count); i++)
        if (is_key(framings, i, count))
            linden_measure(framings[i].figure, NULL, tolerance, &extent);
    if (extent.drawn)
        frame_within(framings, count, turntable, extent);
    return extent.drawn;
}

/* Frames all as the last alone would be.  Returns false if that would crop any, or flatten it. */
static bool frame_as_last(LindenFraming *framings, size_t count)
{
    LindenFraming *last = &framings[count - 1];
    if (!frame_all(last, 1, false))
        return false;
    LindenExtent all = last->extent;
    LindenExtent seen = linden_no_extent();
    for (size_t i = 0; i + 1 < count; i++)
        if (is_key(framings, i, count)) {
            linden_measure(framings[i].figure, NULL, tolerance, &all);
            linden_measure(framings[i].figure, &last->camera, tolerance, &seen);
        }
    const LindenSettings *settings = last->settings;
    bool cropped = seen.ink.low.x < 0 || seen.ink.low.y < 0 ||
                   seen.ink.high.x > last->camera.width || seen.ink.high.y > last->camera.height;
    if ((cropped && !settings->window.given && !settings->lens.given && settings->zoom <= 1) ||
        (!last->solid && is_deep(&all)))
        return false;
    for (size_t i = 0; i + 1 < count; i++) {
        const LindenFigure *figure = framings[i].figure;
        framings[i] = *last;
        framings[i].figure = figure;
        framings[i].extent = all;
        framings[i].extent.lines = last->extent.lines;
    }
    return true;
}

bool linden_frame_alike(LindenFraming *framings, size_t count, bool turntable)
{
    return (count > 1 && !turntable && frame_as_last(framings, count)) ||
           frame_all(framings, count, turntable);
}

LindenFigure linden_figure_seen(const LindenFraming *framing)
{
    const LindenCamera *camera = &framing->camera;
    LindenFigure figure = *framing->figure;
    if (framing->settings->lens.given && camera->nearness > 0)
        figure.near = (LindenNearPlane){camera->axes.z,
                                        linden_dot(camera->target, camera->axes.z) +
                                            (1 - LINDEN_NEAREST_SEEN) / camera->nearness,
                                        .keeps_meshes = framing->shaded};
    return figure;
}

LindenFraming linden_true_size(const LindenFraming *framing)
{
    const LindenSettings *settings = framing->settings;
    LindenFraming sized = *framing;
    if (settings->size.width || !settings->unit)
        return sized;
    sized.pixel = settings->unit * settings->zoom / framing->camera.scale;
    if (!framing->solid && !settings->window.given && !settings->center.given) {
        /* The page need not be a whole number of pixels. */
        LindenVector side = linden_minus(framing->extent.ink.high, framing->extent.ink.low);
        double border = 2 * settings->margin.at[0] * DEFAULT_SIZE + settings->line_width;
        LindenCamera *camera = &sized.camera;
        camera->width = side.x * camera->scale / settings->zoom + border;
        camera->height = side.y * camera->scale / settings->zoom + border;
        camera->x = camera->width / 2;
        camera->y = camera->height / 2;
    }
    return sized;
}

typedef struct {
    double depth;
    const LindenPrimitive *primitive;
} Layer;

static int compare_layers(const void *left, const void *right)
{
    const Layer *a = left;
    const Layer *b = right;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return (a->primitive > b->primitive) - (a->primitive < b->primitive);
}

static LindenVector far_corner(const LindenPrimitive *polygon)
{
    const LindenVector *corner = linden_corners(polygon) + (polygon->corner_count - 2) / 2;
    return corner[linden_is_gap(*corner)];
}

/* That of its middle; but a polygon that is level, or spans much of the WHOLE depth, may be a
   ground or a wall, and goes behind whatever stands on it. */
static double depth_of(const LindenPrimitive *primitive, LindenVector back, double whole)
{
    if (primitive->shape != LINDEN_POLYGON)
        return linden_dot(linden_ball_round(primitive).center, back);
    const LindenVector *corners = linden_corners(primitive);
    double least = INFINITY;
    double most = -INFINITY;
    double rise = 0;
    LINDEN_EACH_EDGE (at, primitive) {
        least = linden_lesser(least, linden_dot(*at, back));
        most = linden_greater(most, linden_dot(*at, back));
        rise = linden_greater(rise, fabs(at->y - corners->y));
    }
    return most - least > linden_lesser(whole / 2, 1000 * rise)
               ? least
               : linden_dot(linden_between(*corners, far_corner(primitive), 0.5), back);
}

typedef struct {
    LindenRecorder recorder;
    const LindenCamera *camera;
} Viewer;

static double grain_seen(LindenSink *sink, const LindenCluster *ball)
{
    return linden_grain_seen(((Viewer *)sink)->camera, ball);
}

void linden_play_painted(const LindenFraming *framing, LindenSink *sink)
{
    LindenFigure seen = linden_figure_seen(framing);
    if (!framing->solid || !framing->extent.colorful ||
        ((sink->detail || sink->take_shared) && linden_figure_is_shared(framing->figure))) {
        linden_figure_play(&seen, sink);
        return;
    }
    LindenJob *job = framing->figure->job;
    Viewer viewer = {linden_recorder(job), &framing->camera};
    viewer.recorder.sink.grain = grain_seen;
    linden_figure_play(&seen, &viewer.recorder.sink);
    const LindenPrimitives *records = &viewer.recorder.records;
    LindenVector back = framing->camera.axes.z;
    LindenVector side = linden_minus(framing->extent.lines.high, framing->extent.lines.low);
    double whole = fabs(side.x * back.x) + fabs(side.y * back.y) + fabs(side.z * back.z);
    Layer *layers = linden_allocate(job, records->count, sizeof *layers);
    size_t count = 0;
    for (size_t i = 0; i < records->count; i += linden_records(&records->at[i]))
        layers[count++] = (Layer){depth_of(&records->at[i], back, whole), &records->at[i]};
    qsort(layers, count, sizeof *layers, compare_layers);

    LindenRecorder sorted = linden_recorder(job);
    for (size_t i = 0; i < count; i++)
        sorted.sink.take(&sorted.sink, layers[i].primitive, linden_records(layers[i].primitive), 0);
    LindenPart part = {
        .records = sorted.records.at, .record_count = sorted.records.count, .plain = true};
    linden_figure_play(&(LindenFigure){.job = job, .parts = &part, .count = 1}, sink);
    linden_free(layers);
    linden_free(records->at);
    linden_free(sorted.records.at);
}
