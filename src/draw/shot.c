#include "draw/shot.h"

#include <stdlib.h>

enum { DEFAULT_SIZE = 1024, LEAST_SIZE = 64, DEFAULT_AZIMUTH = 30, DEFAULT_ELEVATION = 12 };
static const double default_margin = 0.04; /* but none at a true size */
static const double tolerance = 2e-6;
static const double eye_distance = 2.4; /* in diagonals of the figure's box */

LindenCluster linden_ground(const LindenShot *shot)
{
    const LindenBox *box = &shot->extent.lines;
    LindenVector side = linden_minus(box->high, box->low);
    LindenVector center = linden_box_center(box);
    center.y = box->low.y;
    return (LindenCluster){.center = center,
                           .radius = 0.56 * fmax(fmax(side.x, side.z), 0.4 * side.y)};
}

static void aim(LindenShot *shot, double turn)
{
    const LindenSettings *settings = shot->settings;
    const LindenBox *box = &shot->extent.ink;
    shot->azimuth = turn + (settings->has_view ? settings->azimuth : DEFAULT_AZIMUTH);
    double elevation = settings->has_view ? settings->elevation : DEFAULT_ELEVATION;
    double diagonal = linden_distance(box->low, box->high);
    shot->camera =
        (LindenCamera){.target = linden_box_center(box), .axes = LINDEN_IDENTITY, .scale = 1};
    if (!shot->solid)
        return;
    shot->camera.axes = linden_view_axes(shot->azimuth, elevation);
    if (!settings->orthographic && diagonal > 0)
        shot->camera.nearness = 1 / (eye_distance * diagonal);
}

static void add_projected(LindenBox *box, const LindenCamera *camera, LindenVector point)
{
    LindenSpot spot = linden_project(camera, point);
    linden_box_add(box, (LindenVector){spot.x, spot.y, 0}, 0);
}

/* The part of the picture plane to show, at one pixel to a unit. */
static LindenBox visible_box(const LindenShot *shots, size_t count)
{
    const LindenSettings *settings = shots->settings;
    LindenExtent seen = linden_no_extent();
    if (settings->has_window) {
        add_projected(&seen.ink, &shots->camera,
                      (LindenVector){settings->window[0], settings->window[1], 0});
        add_projected(&seen.ink, &shots->camera,
                      (LindenVector){settings->window[2], settings->window[3], 0});
    } else if (!shots->solid) {
        add_projected(&seen.ink, &shots->camera, shots->extent.ink.low);
        add_projected(&seen.ink, &shots->camera, shots->extent.ink.high);
    } else {
        for (size_t i = 0; i < count; i++)
            linden_measure(shots[i].figure, &shots[i].camera, tolerance, &seen);
    }
    LindenCluster ground = linden_ground(shots);
    for (int degrees = 0; shots->shaded && settings->ground && degrees < 360; degrees += 10) {
        LindenAngle angle = linden_angle(degrees);
        add_projected(&seen.ink, &shots->camera,
                      linden_along(ground.center, (LindenVector){angle.cosine, 0, angle.sine},
                                   0.9 * ground.radius));
    }
    return seen.ink;
}

static void fit(LindenShot *shot, const LindenBox *box)
{
    const LindenSettings *settings = shot->settings;
    LindenCamera *camera = &shot->camera;
    double across = box->high.x - box->low.x;
    double down = box->high.y - box->low.y;
    double longer = fmax(across, down);
    if (!(longer > 1e-150))
        longer = across = down = 1;
    double shorter_side = settings->width ? fmin(settings->width, settings->height) : DEFAULT_SIZE;
    double margin = (settings->has_margin ? settings->margin : default_margin) * shorter_side +
                    (settings->has_window ? 0 : settings->line_width / 2);
    margin = fmin(margin, 0.45 * shorter_side);
    camera->width = settings->width;
    camera->height = settings->height;
    if (!settings->width) {
        double scale = (DEFAULT_SIZE - 2 * margin) / longer;
        camera->width = fmax(ceil(across * scale + 2 * margin - 1e-6), LEAST_SIZE);
        camera->height = fmax(ceil(down * scale + 2 * margin - 1e-6), LEAST_SIZE);
    }
    camera->scale = settings->zoom * fmin((camera->width - 2 * margin) / across,
                                          (camera->height - 2 * margin) / down);
    LindenVector middle = linden_box_center(box);
    if (settings->has_center) {
        /* Looking straight at the centre keeps a deep zoom precise. */
        middle = (LindenVector){0};
        camera->target = settings->center;
    }
    camera->x = camera->width / 2 - middle.x * camera->scale;
    camera->y = camera->height / 2 - middle.y * camera->scale;
    shot->pixel = settings->pixel ? settings->pixel : 1;
}

bool linden_frame_shots(LindenShot *shots, size_t count, bool turntable)
{
    const LindenSettings *settings = shots->settings;
    LindenExtent extent = linden_no_extent();
    for (size_t i = 0; i < (turntable ? 1 : count); i++)
        linden_measure(shots[i].figure, NULL, tolerance, &extent);
    if (!extent.drawn)
        return false;
    bool deep = extent.most_z - extent.least_z > 1e-9 * linden_box_size(&extent.lines);
    for (size_t i = 0; i < count; i++) {
        shots[i].extent = extent;
        shots[i].solid = deep || turntable || settings->has_view;
        shots[i].shaded =
            settings->look == LINDEN_BY_FIGURE ? shots[i].solid : settings->look == LINDEN_SHADED;
        aim(&shots[i], turntable ? 360 * (double)i / (double)count : 0);
    }
    LindenBox box = visible_box(shots, count);
    for (size_t i = 0; i < count; i++)
        fit(&shots[i], &box);
    return true;
}

LindenShot linden_true_size(const LindenShot *shot)
{
    const LindenSettings *settings = shot->settings;
    LindenShot sized = *shot;
    if (settings->width || !settings->unit)
        return sized;
    sized.pixel = settings->unit * settings->zoom / shot->camera.scale;
    if (!shot->solid && !settings->has_window && !settings->has_center) {
        /* The page need not be a whole number of pixels. */
        LindenVector side = linden_minus(shot->extent.ink.high, shot->extent.ink.low);
        double border = 2 * settings->margin * DEFAULT_SIZE + settings->line_width;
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

static LindenVector middle_of(const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_POLYGON)
        return linden_between(primitive[1].a, primitive[1 + primitive->number / 2].a, 0.5);
    if (primitive->shape == LINDEN_BLADE)
        return linden_along(primitive->a, primitive->b, 0.5);
    return primitive->shape == LINDEN_STEM ? linden_between(primitive->a, primitive->b, 0.5)
                                           : primitive->a;
}

void linden_play_painted(const LindenShot *shot, LindenSink *sink)
{
    if (!shot->solid || !shot->extent.colorful ||
        ((sink->detail || sink->take_shared) && linden_figure_is_shared(shot->figure))) {
        linden_figure_play(shot->figure, sink);
        return;
    }
    LindenJob *job = shot->figure->job;
    LindenRecorder recorder = linden_recorder(job);
    linden_figure_play(shot->figure, &recorder.sink);
    const LindenPrimitives *records = &recorder.records;
    Layer *layers = linden_allocate(job, records->count, sizeof *layers);
    size_t count = 0;
    for (size_t i = 0; i < records->count; i += linden_records(&records->at[i]))
        layers[count++] =
            (Layer){linden_dot(middle_of(&records->at[i]), shot->camera.axes.z), &records->at[i]};
    qsort(layers, count, sizeof *layers, compare_layers);

    LindenRecorder sorted = linden_recorder(job);
    for (size_t i = 0; i < count; i++)
        sorted.sink.take(&sorted.sink, layers[i].primitive, linden_records(layers[i].primitive), 0);
    LindenPart part = {.records = sorted.records.at, .record_count = sorted.records.count};
    linden_figure_play(&(LindenFigure){job, &part, 1}, sink);
    linden_free(layers);
    linden_free(records->at);
    linden_free(sorted.records.at);
}
