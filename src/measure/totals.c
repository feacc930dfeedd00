#include "measure/totals.h"

#include "measure/hull.h"

enum {
    MOST_ORDERS = 1000, /* any deeper count with the last */
    ROUND_SIDES = 32,
    FEW_PRIMITIVES =
        2000, /* after so many, each matters little to the hull and is taken coarsely */
    COARSE_SIDES = 3
};

typedef struct {
    LindenSink sink;
    LindenSizer sizer;
    LindenHull hull;
    LindenTotals totals;
    uint64_t surfaces;
} Adder;

static void add_to_hull(Adder *adder, const LindenPrimitive *p)
{
    LindenHull *hull = &adder->hull;
    LindenCluster ball = linden_ball_round(p);
    double reach = linden_distance(ball.center, hull->center) + ball.radius;
    if (reach * reach < hull->inner_square)
        return;
    if (p->shape == LINDEN_ORGAN) {
        const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
        LindenPlacing placing = linden_placing_of(p);
        size_t stride =
            adder->surfaces++ < FEW_PRIMITIVES || organ->depth ? 1 : 1 + organ->tips.count / 8;
        for (size_t i = 0; i < organ->tips.count; i += stride)
            linden_hull_add(
                hull, linden_placed(&placing, organ->tips.at[organ->tips.count - 1 - i].point));
        return;
    }
    unsigned sides = adder->surfaces++ < FEW_PRIMITIVES ? ROUND_SIDES : COARSE_SIDES;
    const LindenMesh *mesh = linden_surface(hull->job, p, 0, sides, &adder->sizer.scratch).mesh;
    for (size_t i = 0; i < mesh->vertices.count; i++)
        linden_hull_add(hull, mesh->vertices.at[i].position);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Adder *adder = (Adder *)sink;
    LindenTotals *totals = &adder->totals;
    LindenVector last = {NAN, NAN, NAN};
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenSizes sizes = linden_sizes_of(&adder->sizer, p, 1);
        linden_add_sizes(&totals->sizes, sizes);
        if (p->shape != LINDEN_STEM) {
            add_to_hull(adder, p);
            continue;
        }
        if (!linden_same_point(last, p->origin))
            linden_hull_add(&adder->hull, p->origin);
        linden_hull_add(&adder->hull, last = p->end);
        size_t order = linden_min(p->depth, MOST_ORDERS - 1);
        while (totals->orders.count <= order)
            LINDEN_PUSH(adder->hull.job, totals->orders, (LindenOrder){0, 0});
        totals->orders.at[order].stems += sizes.length > 0;
        totals->orders.at[order].length += sizes.length;
    }
}

/* The greatest distance between any two of HULL's corners, as seen from above. */
static double level_width(LindenHull *hull)
{
    for (size_t i = 0; i < hull->points.count; i++)
        hull->points.at[i].y = 0;
    linden_hull_sift(hull);
    double most = 0;
    for (size_t i = 0; i < hull->points.count; i++)
        for (size_t k = 0; k < i; k++)
            most = linden_greater(linden_distance(hull->points.at[i], hull->points.at[k]), most);
    return most;
}

LindenTotals linden_totals(const LindenFigure *figure)
{
    Adder adder = {.sink = {.take = take, .as_drawn = true},
                   .sizer = {.job = figure->job},
                   .hull = {.job = figure->job}};
    linden_figure_play_whole(figure, &adder.sink);
    linden_hull_sift(&adder.hull);
    adder.totals.hull_volume = adder.hull.volume;
    adder.totals.crown_width = level_width(&adder.hull);
    linden_free(adder.hull.points.at);
    linden_sizer_free(&adder.sizer);
    return adder.totals;
}
