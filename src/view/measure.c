/* A shared figure is measured by branch and bound, in rounds of growing precision:
   only clusters that reach outside the box found so far are opened. */
#include "view/measure.h"

#include "shape/triangulate.h"

enum { EFFORT = 20000 }; /* clusters that a round may open beyond those a picture needs */

typedef struct {
    _Alignas(16) LindenExtent extent;
    LindenOutline outline;
    char apart[64]; /* keeps workers off each other's cache lines */
} Tape;

typedef struct {
    LindenSink sink;
    LindenJob *job;
    const LindenCamera *camera;
    double tolerance;
    size_t opened, effort;
    Tape tapes[LINDEN_MAX_THREADS];
} Measurer;

LindenExtent linden_no_extent(void)
{
    LindenBox empty = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    return (LindenExtent){.lines = empty, .ink = empty, .least_z = INFINITY, .most_z = -INFINITY};
}

LINDEN_INLINE void widen(LindenBox *box, LindenVector p, double r)
{
    box->low =
        (LindenVector){linden_lesser(p.x - r, box->low.x), linden_lesser(p.y - r, box->low.y),
                       linden_lesser(p.z - r, box->low.z)};
    box->high =
        (LindenVector){linden_greater(p.x + r, box->high.x), linden_greater(p.y + r, box->high.y),
                       linden_greater(p.z + r, box->high.z)};
}

void linden_box_add(LindenBox *box, LindenVector center, double radius)
{
    widen(box, center, radius);
}

LINDEN_INLINE void add_point(const LindenCamera *camera, LindenExtent *extent, LindenVector p,
                             double radius, double girth)
{
    if (camera) {
        LindenSpot spot = linden_project(camera, p);
        p = (LindenVector){spot.x, spot.y, spot.z};
        radius *= spot.scale;
        girth *= spot.scale;
    }
    widen(&extent->lines, p, radius);
    widen(&extent->ink, p, radius + girth);
    extent->least_z = linden_lesser(p.z, extent->least_z);
    extent->most_z = linden_greater(p.z, extent->most_z);
    extent->broken |= !(fabs(p.x) + fabs(p.y) + fabs(p.z) + radius + girth < 1e150);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    Measurer *measurer = (Measurer *)sink;
    const LindenCamera *camera = measurer->camera;
    Tape *tape = &measurer->tapes[worker];
    LindenExtent extent = tape->extent;
    if (count && !extent.drawn) {
        extent.drawn = true;
        extent.plain = records->plain;
        extent.color = records->color;
    }
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        extent.colorful |= p->color != extent.color || p->plain != extent.plain;
        extent.broad |= p->shape != LINDEN_STEM || p->width[0] + p->width[1] > 0;
        if (p->shape == LINDEN_STEM) {
            add_point(camera, &extent, p->a, 0, p->width[0] / 2);
            add_point(camera, &extent, p->b, 0, p->width[1] / 2);
        } else if (p->shape == LINDEN_SPHERE) {
            add_point(camera, &extent, p->a, p->width[0] / 2, 0);
        } else {
            extent.colorful |= p->shape == LINDEN_BLADE;
            const LindenPrimitive *polygon = linden_outline(measurer->job, p, 24, &tape->outline);
            if (!polygon->number)
                add_point(camera, &extent, p->a, 0, 0);
            LINDEN_EACH_EDGE (at, polygon)
                add_point(camera, &extent, *at, 0, 0);
        }
    }
    tape->extent = extent;
}

/* How far a cluster of half-extents REACH about CENTER sticks out of BOX. */
static double excess(const LindenBox *box, LindenVector center, LindenVector reach, bool with_z)
{
    LindenVector over = linden_minus(linden_plus(center, reach), box->high);
    LindenVector under = linden_minus(box->low, linden_minus(center, reach));
    double most = fmax(fmax(over.x, under.x), fmax(over.y, under.y));
    return with_z ? fmax(most, fmax(over.z, under.z)) : most;
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    Measurer *measurer = (Measurer *)sink;
    const LindenCamera *camera = measurer->camera;
    const LindenExtent *extent = &measurer->tapes[0].extent;
    if (!extent->drawn)
        return LINDEN_SKETCH;
    LindenVector center = cluster->center;
    LindenVector n = cluster->flat ? cluster->normal : (LindenVector){0};
    double scale = 1;
    if (camera) {
        LindenSpot spot = linden_project(camera, center);
        center = (LindenVector){spot.x, spot.y, spot.z};
        n = linden_into(&camera->axes, n);
        scale = spot.scale;
    }
    LindenVector reach = {sqrt(fmax(1 - n.x * n.x, 0)), sqrt(fmax(1 - n.y * n.y, 0)),
                          sqrt(fmax(1 - n.z * n.z, 0))};
    reach = linden_times(reach, cluster->radius * scale);
    double girth = cluster->girth * scale;
    double out = fmax(
        excess(&extent->lines, center, reach, !camera),
        excess(&extent->ink, center, linden_along(reach, (LindenVector){1, 1, 1}, girth), !camera));
    double slack = measurer->tolerance * linden_box_size(&extent->lines);
    if (out <= slack)
        return LINDEN_SKIP;
    return cluster->radius * scale <= slack || measurer->opened++ > measurer->effort
               ? LINDEN_SKETCH
               : LINDEN_DESCEND;
}

static void merge(LindenExtent *into, const LindenExtent *more)
{
    if (!more->drawn)
        return;
    widen(&into->lines, more->lines.low, 0);
    widen(&into->lines, more->lines.high, 0);
    widen(&into->ink, more->ink.low, 0);
    widen(&into->ink, more->ink.high, 0);
    into->least_z = fmin(into->least_z, more->least_z);
    into->most_z = fmax(into->most_z, more->most_z);
    into->colorful |= more->colorful ||
                      (into->drawn && (into->color != more->color || into->plain != more->plain));
    into->broad |= more->broad;
    into->plain = more->plain;
    into->broken |= more->broken;
    into->color = more->color;
    into->drawn = true;
}

static void measure_part(Measurer *measurer, LindenPart *part, double tolerance)
{
    const LindenFigure figure = {measurer->job, part, 1};
    measurer->tolerance = 1;
    do {
        measurer->tolerance = fmax(measurer->tolerance / 8, tolerance);
        measurer->opened = 0;
        measurer->effort = measurer->tolerance > 1e-3 ? 20 * EFFORT : EFFORT;
        linden_figure_play(&figure, &measurer->sink);
    } while (part->shared && measurer->tolerance > tolerance &&
             measurer->opened <= measurer->effort);
}

void linden_measure(const LindenFigure *figure, const LindenCamera *camera, double tolerance,
                    LindenExtent *extent)
{
    LindenJob *job = figure->job;
    Measurer *measurer = linden_zeroed(job, 1, sizeof *measurer);
    measurer->sink = (LindenSink){.take = take, .detail = detail, .unordered = true};
    measurer->job = job;
    measurer->camera = camera;
    for (size_t i = 0; i < figure->count; i++) {
        for (unsigned w = 0; w < job->threads; w++)
            measurer->tapes[w].extent = linden_no_extent();
        measure_part(measurer, &figure->parts[i], tolerance);
        for (unsigned w = 0; w < job->threads; w++)
            merge(extent, &measurer->tapes[w].extent);
    }
    for (unsigned w = 0; w < job->threads; w++)
        linden_outline_free(&measurer->tapes[w].outline);
    linden_free(measurer);
    if (extent->broken)
        linden_exceed(job, "the figure's coordinates are over the limit of 1e150, or not finite");
}
