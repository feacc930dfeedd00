/* A shared figure is measured by branch and bound, in rounds of growing precision:
   only clusters that reach outside the box found so far are opened. */
#include "view/measure.h"

#include "core/shape/surface.h"

enum { EFFORT = 20000 }; /* clusters that a round may open beyond those a picture needs */

typedef struct {
    _Alignas(16) LindenExtent extent;
    LindenScratch scratch;
    char apart[64]; /* keeps workers off each other's cache lines */
} WorkerExtent;

typedef struct {
    LindenSink sink;
    LindenJob *job;
    const LindenCamera *camera;
    double tolerance;
    bool last_round;
    size_t opened, effort;
    WorkerExtent workers[LINDEN_MAX_THREADS];
} Measurer;

LindenExtent linden_no_extent(void)
{
    return (LindenExtent){
        .lines = LINDEN_NO_BOX, .ink = LINDEN_NO_BOX, .least_z = INFINITY, .most_z = -INFINITY};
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
    linden_box_add(&extent->lines, p, radius);
    linden_box_add(&extent->ink, p, radius + girth);
    extent->least_z = linden_lesser(p.z, extent->least_z);
    extent->most_z = linden_greater(p.z, extent->most_z);
    extent->broken |= !(fabs(p.x) + fabs(p.y) + fabs(p.z) + radius + girth < 1e150);
}

/* Whether nothing within BALL could widen EXTENT. */
LINDEN_INLINE bool is_within(const LindenCamera *camera, const LindenExtent *extent,
                             LindenCluster ball)
{
    LindenVector p = ball.center;
    double r = ball.radius;
    if (camera) {
        LindenSpot spot = linden_project(camera, p);
        p = (LindenVector){spot.x, spot.y, spot.z};
        r *= spot.scale * 1.5;
    }
    const LindenBox *box = &extent->lines;
    return p.x - r > box->low.x && p.x + r < box->high.x && p.y - r > box->low.y &&
           p.y + r < box->high.y &&
           (camera || (p.z - r > extent->least_z && p.z + r < extent->most_z));
}

static void add_surface(const Measurer *measurer, WorkerExtent *own, LindenExtent *extent,
                        const LindenPrimitive *p)
{
    enum { SIDES = 24 };
    const LindenCamera *camera = measurer->camera;
    const LindenMesh *mesh = &own->scratch.mesh;
    if (p->shape == LINDEN_POLYGON) {
        LINDEN_EACH_EDGE (at, p)
            add_point(camera, extent, *at, 0, 0);
    } else if (p->shape == LINDEN_ORGAN) {
        const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
        LindenPlacing placing = linden_placing_of(p);
        double girth = linden_length(placing.frame.x);
        for (const LindenTip *tip = organ->tips.at; tip < organ->tips.at + organ->tips.count; tip++)
            add_point(camera, extent, linden_placed(&placing, tip->point), 0, tip->girth * girth);
    } else {
        if (p->shape == LINDEN_BLADE)
            linden_blade_mesh(measurer->job, p, SIDES, 2, false, &own->scratch.forms,
                              &own->scratch.mesh);
        else
            linden_surface(measurer->job, p, 0, SIDES, &own->scratch);
        for (size_t i = 0; i < mesh->vertices.count; i++)
            add_point(camera, extent, mesh->vertices.at[i].position, 0, 0);
    }
}

LINDEN_VECTORISED static void take(LindenSink *sink, const LindenPrimitive *records, size_t count,
                                   unsigned worker)
{
    Measurer *measurer = (Measurer *)sink;
    const LindenCamera *camera = measurer->camera;
    WorkerExtent *own = &measurer->workers[worker];
    LindenExtent extent = own->extent;
    if (count && !extent.drawn) {
        extent.drawn = true;
        extent.plain = records->plain;
        extent.color = records->color;
    }
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        extent.colorful |= p->color != extent.color || p->plain != extent.plain;
        extent.broad |= p->shape != LINDEN_STEM || p->width[0] + p->width[1] > 0;
        extent.translucent |= !p->plain && linden_channel(p->color, 3) < 255;
        extent.textured |= linden_has_texture(p);
        extent.count++;
        if (p->material) {
            extent.colorful = true;
            extent.translucent |= p->material->color && linden_channel(p->material->color, 3) < 255;
        }
        if (p->shape == LINDEN_STEM) {
            double reach = linden_reach(p);
            add_point(camera, &extent, p->origin, 0, p->width[0] * reach);
            add_point(camera, &extent, p->end, 0, p->width[1] * reach);
        } else if (p->shape == LINDEN_SPHERE) {
            add_point(camera, &extent, p->origin, p->width[0] / 2, 0);
        } else {
            extent.colorful |= p->shape == LINDEN_BLADE || p->shape == LINDEN_ORGAN;
            if (p->shape == LINDEN_ORGAN) {
                extent.translucent |= LINDEN_ORGAN_TAIL(p)->organ->translucent;
                extent.count += LINDEN_ORGAN_TAIL(p)->organ->count - 1;
            }
            if (p->shape == LINDEN_POLYGON || !is_within(camera, &extent, linden_ball_round(p)))
                add_surface(measurer, own, &extent, p);
        }
    }
    own->extent = extent;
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
    const LindenExtent *extent = &measurer->workers[0].extent;
    if (!extent->drawn)
        return LINDEN_CHORD;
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
    /* A sketch may be as wide as its cluster is long, so it would overstate a large one. */
    if (cluster->radius * scale <= slack)
        return measurer->last_round ? LINDEN_SKETCH : LINDEN_CHORD;
    return measurer->opened++ > measurer->effort ? LINDEN_CHORD : LINDEN_DESCEND;
}

static void merge(LindenExtent *into, const LindenExtent *more)
{
    if (!more->drawn)
        return;
    linden_box_add(&into->lines, more->lines.low, 0);
    linden_box_add(&into->lines, more->lines.high, 0);
    linden_box_add(&into->ink, more->ink.low, 0);
    linden_box_add(&into->ink, more->ink.high, 0);
    into->least_z = fmin(into->least_z, more->least_z);
    into->most_z = fmax(into->most_z, more->most_z);
    into->colorful |= more->colorful ||
                      (into->drawn && (into->color != more->color || into->plain != more->plain));
    into->translucent |= more->translucent;
    into->textured |= more->textured;
    into->count += more->count;
    into->broad |= more->broad;
    into->plain = more->plain;
    into->broken |= more->broken;
    into->color = more->color;
    into->drawn = true;
}

static void measure_part(Measurer *measurer, LindenFigure figure, size_t index, double tolerance)
{
    const LindenPart *part = figure.parts += index;
    figure.count = 1;
    measurer->tolerance = 1;
    do {
        measurer->tolerance = fmax(measurer->tolerance / 8, tolerance);
        measurer->last_round = measurer->tolerance <= tolerance;
        measurer->opened = 0;
        measurer->effort = measurer->tolerance > 1e-3 ? 20 * EFFORT : EFFORT;
        linden_figure_play_whole(&figure, &measurer->sink);
    } while (part->shared && !measurer->last_round && measurer->opened <= measurer->effort);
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
            measurer->workers[w].extent = linden_no_extent();
        measure_part(measurer, *figure, i, tolerance);
        const LindenShared *shared = figure->parts[i].shared;
        for (size_t k = 0; shared && k < shared->records.count;
             k += linden_records(&shared->records.at[k]))
            extent->translucent |= !shared->records.at[k].plain &&
                                   linden_channel(shared->records.at[k].color, 3) < 255;
        for (unsigned w = 0; w < job->threads; w++)
            merge(extent, &measurer->workers[w].extent);
    }
    for (unsigned w = 0; w < job->threads; w++)
        linden_scratch_free(&measurer->workers[w].scratch);
    linden_free(measurer);
    extent->broad |= figure->stems == LINDEN_PIXELS;
    if (extent->broken)
        linden_exceed(job, "the figure's coordinates are over the limit of 1e150, or not finite");
}
