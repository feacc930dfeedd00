#include "draw/pen/plotter.h"

#include "core/base/clip.h"
#include "core/base/index.h"
#include "core/shape/silhouette.h"

typedef struct {
    LindenSink sink;
    const LindenFraming *framing;
    LindenHalfPlane page[4];
    LindenLines lines;
    double length; /* of them all */
    LindenSilhouette silhouette;
} Plotter;

typedef struct {
    uint64_t key[1];
    size_t end;
} Pen;

/* Where the origin of the plane is, from the camera's target. */
static LindenVector origin_of(const LindenFraming *framing)
{
    return framing->solid ? (LindenVector){0, 0, 0} : framing->camera.target;
}

LindenSpot linden_plotted(const LindenFraming *framing, LindenVector point)
{
    const LindenCamera *camera = &framing->camera;
    LindenVector v = linden_times(linden_minus(point, origin_of(framing)), camera->scale);
    return (LindenSpot){camera->x + v.x, camera->y - v.y, 0, camera->scale};
}

static LindenVector flattened(const LindenFraming *framing, LindenVector point)
{
    const LindenCamera *camera = &framing->camera;
    LindenSpot spot = linden_project(camera, point);
    return framing->solid ? (LindenVector){(spot.x - camera->x) / camera->scale,
                                           (camera->y - spot.y) / camera->scale, 0}
                          : (LindenVector){point.x, point.y, 0};
}

static void add_line(Plotter *plotter, LindenLine line)
{
    for (size_t i = 0; i < 4; i++)
        if (!linden_clip_ends(line.ends, plotter->page[i]))
            return;
    double length = linden_distance(line.ends[0], line.ends[1]);
    if (length * plotter->framing->camera.scale > 1e-7) {
        LINDEN_PUSH(plotter->framing->figure->job, plotter->lines, line);
        plotter->length += length;
    }
}

static void add_circle(Plotter *plotter, const LindenPrimitive *sphere, LindenColor color)
{
    const LindenCamera *camera = &plotter->framing->camera;
    LindenVector center = flattened(plotter->framing, sphere->origin);
    double pixels = sphere->width[0] / 2 * linden_project(camera, sphere->origin).scale;
    unsigned sides = 3 * linden_sides_for(pixels);
    LindenLine line = {.color = color};
    for (unsigned i = 0; i <= sides; i++) {
        double angle = 2 * M_PI * (i % sides) / sides;
        line.ends[0] = line.ends[1];
        line.ends[1] =
            linden_along(center, (LindenVector){cos(angle), sin(angle), 0}, pixels / camera->scale);
        if (i)
            add_line(plotter, line);
    }
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Plotter *plotter = (Plotter *)sink;
    const LindenFraming *framing = plotter->framing;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenColor color = linden_color_of(framing->settings, p, false);
        if (!linden_channel(color, 3))
            continue;
        color |= 0xFF;
        if (p->shape == LINDEN_STEM) {
            add_line(
                plotter,
                (LindenLine){{flattened(framing, p->origin), flattened(framing, p->end)}, color});
        } else if (p->shape == LINDEN_SPHERE) {
            add_circle(plotter, p, color);
        } else {
            const LindenPrimitive *polygon =
                linden_silhouette(framing->figure->job, p,
                                  linden_towards_eye(&framing->camera, linden_ball_round(p).center),
                                  framing->camera.scale, &plotter->silhouette);
            LINDEN_EACH_EDGE (at, polygon)
                add_line(
                    plotter,
                    (LindenLine){{flattened(framing, at[0]), flattened(framing, at[1])}, color});
        }
    }
}

static double grain(LindenSink *sink, const LindenCluster *ball)
{
    return linden_grain_seen(&((Plotter *)sink)->framing->camera, ball);
}

void linden_plot(const LindenFraming *framing, LindenTrailReader *read, void *data)
{
    LindenJob *job = framing->figure->job;
    const LindenCamera *camera = &framing->camera;
    LindenVector low =
        linden_along(origin_of(framing), (LindenVector){-camera->x, camera->y - camera->height, 0},
                     1 / camera->scale);
    LindenVector high =
        linden_along(low, (LindenVector){camera->width, camera->height, 0}, 1 / camera->scale);
    Plotter plotter = {.sink = {.take = take, .grain = grain},
                       .framing = framing,
                       .page = {{-1, 0, -low.x}, {0, -1, -low.y}, {1, 0, high.x}, {0, 1, high.y}}};
    linden_figure_play(framing->figure, &plotter.sink);
    linden_silhouette_free(&plotter.silhouette);
    LindenLines *lines = &plotter.lines;
    double tolerance = fmin(0.01 / camera->scale, plotter.length / (double)lines->count / 200);
    linden_remove_overlaps(job, lines, tolerance);

    LINDEN_ARRAY(Pen) pens = {0};
    LindenIndex index = {0};
    LindenLine *sorted = linden_allocate(job, lines->count, sizeof *sorted);
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < lines->count; i++) {
            Pen like = {{lines->at[i].color}, 0};
            size_t number = LINDEN_FIND_KEY(job, index, pens, like);
            LINDEN_CERTAIN(pens.at);
            sorted[pass ? pens.at[number].end : 0] = lines->at[i];
            pens.at[number].end++;
        }
        for (size_t i = 0, total = 0; !pass && i < pens.count; i++) {
            total += pens.at[i].end;
            pens.at[i].end = total - pens.at[i].end;
        }
    }
    linden_free(lines->at);
    LindenVector pen = {low.x, high.y, 0};
    for (size_t i = 0, start = 0; i < pens.count; start = pens.at[i++].end)
        linden_route(job, sorted + start, pens.at[i].end - start, tolerance, &pen, read, data);
    linden_free(sorted);
    linden_free(pens.at);
    linden_free(index.slots);
}
