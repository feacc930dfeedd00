/* A line sweeps up the polygon's plane, stopping at each vertex and crossing.
   Between stops the inside is a set of spans, each between two edges.  A span
   becomes a trapezoid only when one of its edges changes, which keeps the number
   of triangles in proportion to the number of vertices. */
#include "core/shape/polygon.h"

#include <stdlib.h>

typedef struct Edge Edge;
struct Edge {
    LindenVector from, to; /* lower end first */
    double x, low, high, slope;
    int winding;
    const Edge *partner; /* on the right of the open span that this edge starts, if any */
    double since;
};

typedef struct {
    LindenJob *job;
    LindenMesh *mesh;
    LindenVector normal;
    bool even_odd;
    Edge **active;
    size_t count;
    double grain; /* heights closer than this are one */
} Sweep;

static double x_at(const Edge *edge, double y) { return edge->x + edge->slope * (y - edge->low); }

static void add_corner(const Sweep *sweep, const Edge *edge, double y)
{
    LindenVector at = y >= edge->high ? edge->to
                                      : linden_between(edge->from, edge->to,
                                                       (y - edge->low) / (edge->high - edge->low));
    linden_mesh_vertex(sweep->job, sweep->mesh, at, sweep->normal, 0, 0);
}

static void set_partner(const Sweep *sweep, Edge *edge, const Edge *partner, double y)
{
    if (edge->partner == partner)
        return;
    if (edge->partner && y - edge->since > sweep->grain) {
        size_t first = sweep->mesh->vertices.count;
        add_corner(sweep, edge, edge->since);
        add_corner(sweep, edge->partner, edge->since);
        add_corner(sweep, edge, y);
        add_corner(sweep, edge->partner, y);
        linden_mesh_band(sweep->job, sweep->mesh, first, first + 2, 2, false);
    }
    edge->partner = partner;
    edge->since = y;
}

/* Orders the active edges just above Y and pairs them.  Returns the next stop, up to LIMIT. */
static double pair_edges(const Sweep *sweep, double y, double limit)
{
    Edge **active = sweep->active;
    double probe = y + sweep->grain;
    for (size_t i = 1; i < sweep->count; i++)
        for (size_t j = i; j > 0 && x_at(active[j], probe) < x_at(active[j - 1], probe); j--) {
            Edge *swapped = active[j];
            active[j] = active[j - 1];
            active[j - 1] = swapped;
        }
    int winding = 0;
    Edge *left = NULL;
    for (size_t i = 0; i < sweep->count; i++) {
        Edge *edge = active[i];
        limit = linden_lesser(edge->high, limit);
        if (i > 0 && active[i - 1]->slope > edge->slope) {
            double crossing =
                y + (x_at(edge, y) - x_at(active[i - 1], y)) / (active[i - 1]->slope - edge->slope);
            if (crossing > probe)
                limit = linden_lesser(crossing, limit);
        }
        if (winding == 0)
            left = edge;
        else
            set_partner(sweep, edge, NULL, y);
        winding = sweep->even_odd ? !winding : winding + edge->winding;
        if (winding == 0)
            set_partner(sweep, left, edge, y);
    }
    return limit;
}

static int compare_edges(const void *left, const void *right)
{
    const Edge *a = left;
    const Edge *b = right;
    return (a->low > b->low) - (a->low < b->low);
}

/* Newell's sum, with every term on one side so that opposite loops do not cancel. */
static LindenVector facing(const LindenPrimitive *polygon)
{
    LindenVector sum = {0};
    LindenVector unsigned_sum = {0};
    LindenVector origin = *linden_corners(polygon);
    LINDEN_EACH_EDGE (at, polygon) {
        LindenVector term = linden_cross(linden_minus(at[0], origin), linden_minus(at[1], origin));
        sum = linden_plus(sum, term);
        unsigned_sum =
            linden_along(unsigned_sum, term, linden_dot(unsigned_sum, term) < 0 ? -1 : 1);
    }
    return linden_times(linden_unit(unsigned_sum), linden_dot(sum, unsigned_sum) < 0 ? -1 : 1);
}

void linden_triangulate_polygon(LindenJob *job, const LindenPrimitive *polygon, LindenMesh *mesh)
{
    size_t count = polygon->corner_count;
    LindenVector origin = *linden_corners(polygon);
    Sweep sweep = {.job = job,
                   .mesh = mesh,
                   .normal = facing(polygon),
                   .even_odd = polygon->even_odd,
                   .active = linden_allocate(job, count, sizeof(Edge *))};
    LindenVector across = linden_across(sweep.normal);
    LindenVector up = linden_cross(sweep.normal, across);
    double size = 0;
    LINDEN_EACH_EDGE (at, polygon)
        size = linden_greater(linden_distance(*at, origin), size);
    if (!(size > 0 && isfinite(size)))
        size = 1;
    /* Heights are snapped to a grid, so that vertices nearly level share one stop. */
    double grid = size * 0x1p-30;
    sweep.grain = grid / 4;

    Edge *edges = linden_allocate(job, count, sizeof *edges);
    size_t edge_count = 0;
    LINDEN_EACH_EDGE (ends, polygon) {
        double x[2];
        double y[2];
        for (size_t e = 0; e < 2; e++) {
            x[e] = linden_dot(linden_minus(ends[e], origin), across);
            y[e] = round(linden_dot(linden_minus(ends[e], origin), up) / grid) * grid;
        }
        bool falls = y[1] < y[0];
        if (y[0] < y[1] || falls)
            edges[edge_count++] =
                (Edge){ends[falls],    ends[!falls], x[falls],
                       y[falls],       y[!falls],    (x[1] - x[0]) / (y[1] - y[0]),
                       falls ? -1 : 1, NULL,         0};
    }
    qsort(edges, edge_count, sizeof *edges, compare_edges);

    size_t next = 0;
    for (double y = edge_count ? edges->low : 0; next < edge_count || sweep.count;) {
        size_t kept = 0;
        for (size_t i = 0; i < sweep.count; i++)
            if (sweep.active[i]->high > y)
                sweep.active[kept++] = sweep.active[i];
            else
                set_partner(&sweep, sweep.active[i], NULL, y);
        for (sweep.count = kept; next < edge_count && edges[next].low <= y; next++)
            sweep.active[sweep.count++] = &edges[next];
        y = pair_edges(&sweep, y, next < edge_count ? edges[next].low : INFINITY);
    }
    linden_free(edges);
    linden_free(sweep.active);
}
