/* Ear clipping, shortest cut first, after each hole has been joined to the contour round it.  Then
 * edges are halved. */
#include "organ/outline.h"

#include "core/turtle/primitive.h"
#include "organ/refine.h"

/* A corner of a loop. */
typedef struct {
    uint32_t vertex, before, after, loop;
    double cut; /* the length of the cut that takes it off, or infinite if it is no ear */
} Corner;

typedef struct {
    LindenJob *job;
    LindenMesh *mesh;
    LINDEN_ARRAY(Corner) corners;
} Filler;

static LindenVector at(const Filler *f, size_t corner)
{
    return f->mesh->vertices.at[f->corners.at[corner].vertex].position;
}

static double turn(LindenVector a, LindenVector b, LindenVector c)
{
    return linden_cross(linden_minus(b, a), linden_minus(c, a)).z;
}

static bool crosses(LindenVector a, LindenVector b, LindenVector c, LindenVector d)
{
    return turn(a, b, c) * turn(a, b, d) < -1e-24 && turn(c, d, a) * turn(c, d, b) < -1e-24;
}

static bool crosses_any(const Filler *f, LindenVector a, LindenVector b)
{
    for (size_t i = 0; i < f->corners.count; i++)
        if (crosses(a, b, at(f, i), at(f, f->corners.at[i].after)))
            return true;
    return false;
}

/* An organ is folded along its midrib, so that must be an edge. */
static LindenSplit split_long_edge(const void *data, const LindenVertex *a, const LindenVertex *b)
{
    const double on_midrib = 1e-12;
    double from = a->position.x;
    double to = b->position.x;
    if (from * to < 0 && fabs(from) > on_midrib && fabs(to) > on_midrib)
        return (LindenSplit){INFINITY, from / (from - to)};
    double length = linden_distance(a->position, b->position);
    return (LindenSplit){length > *(const double *)data ? length : 0, 0.5};
}

static void judge_ear(const Filler *f, uint32_t number)
{
    Corner *corner = &f->corners.at[number];
    LindenVector a = at(f, corner->before);
    LindenVector b = at(f, number);
    LindenVector c = at(f, corner->after);
    corner->cut = turn(a, b, c) > 1e-14 ? linden_distance(a, c) : INFINITY;
    for (uint32_t i = f->corners.at[corner->after].after;
         i != corner->before && isfinite(corner->cut); i = f->corners.at[i].after) {
        LindenVector p = at(f, i);
        if (turn(a, b, p) > -1e-14 && turn(b, c, p) > -1e-14 && turn(c, a, p) > -1e-14 &&
            !linden_same_point(p, a) && !linden_same_point(p, b) && !linden_same_point(p, c))
            corner->cut = INFINITY;
    }
}

/* The best ear of the loop through START, or failing that its flattest corner. */
static uint32_t best_ear(const Filler *f, uint32_t start)
{
    const Corner *corners = f->corners.at;
    uint32_t best = start;
    double least = INFINITY;
    uint32_t i = start;
    do {
        double cost = isfinite(corners[i].cut)
                          ? -1 / corners[i].cut
                          : fabs(turn(at(f, corners[i].before), at(f, i), at(f, corners[i].after)));
        if (cost < least) {
            least = cost;
            best = i;
        }
    } while ((i = corners[i].after) != start);
    return best;
}

static void clip_ears(Filler *f, uint32_t start)
{
    Corner *corners = f->corners.at;
    uint32_t i = start;
    do
        judge_ear(f, i);
    while ((i = corners[i].after) != start);
    while (corners[start].after != corners[start].before) {
        Corner ear = corners[best_ear(f, start)];
        if (isfinite(ear.cut))
            linden_mesh_triangle(f->job, f->mesh, corners[ear.before].vertex, ear.vertex,
                                 corners[ear.after].vertex);
        corners[ear.before].after = ear.after;
        corners[ear.after].before = start = ear.before;
        if (corners[start].after != corners[start].before) {
            judge_ear(f, ear.before);
            judge_ear(f, ear.after);
        }
    }
}

/* Whether the way from CORNER to P starts inside. */
static bool opens_to(const Filler *f, uint32_t corner, LindenVector p)
{
    LindenVector a = at(f, f->corners.at[corner].before);
    LindenVector b = at(f, corner);
    LindenVector c = at(f, f->corners.at[corner].after);
    return turn(a, b, c) > 0 ? turn(a, b, p) > 0 && turn(b, c, p) > 0
                             : turn(a, b, p) > 0 || turn(b, c, p) > 0;
}

/* Joins the hole whose rightmost corner is FROM to the nearest corner that it sees on its right. */
static void bridge(Filler *f, uint32_t from)
{
    LindenVector p = at(f, from);
    uint32_t to = from;
    double least = INFINITY;
    for (uint32_t i = 0; i < f->corners.count; i++)
        if (at(f, i).x > p.x && linden_distance(at(f, i), p) < least && opens_to(f, i, p) &&
            !crosses_any(f, p, at(f, i)))
            least = linden_distance(at(f, to = i), p);
    if (to == from)
        return;
    uint32_t twin = (uint32_t)f->corners.count;
    Corner hole = f->corners.at[from];
    Corner shore = f->corners.at[to];
    LINDEN_PUSH(f->job, f->corners, (Corner){hole.vertex, hole.before, twin + 1, hole.loop, 0});
    LINDEN_PUSH(f->job, f->corners, (Corner){shore.vertex, twin, shore.after, shore.loop, 0});
    Corner *corners = f->corners.at;
    corners[hole.before].after = twin;
    corners[shore.after].before = twin + 1;
    corners[to].after = from;
    corners[from].before = to;
}

static void add_loop(Filler *f, const LindenVector *points, size_t count)
{
    uint32_t first = (uint32_t)f->corners.count;
    for (size_t i = 0; i < count; i++) {
        LindenVector p = {fabs(points[i].x) < 1e-7 ? 0 : points[i].x, points[i].y, 0};
        if (linden_distance(points[i], points[(i + 1) % count]) < 1e-9)
            continue;
        uint32_t number = (uint32_t)f->corners.count;
        LINDEN_PUSH(f->job, f->corners,
                    (Corner){(uint32_t)f->mesh->vertices.count, number - 1, number + 1, first, 0});
        linden_mesh_vertex(f->job, f->mesh, p, (LindenVector){0, 0, 1}, 0, 0);
    }
    if (f->corners.count < first + 3) {
        f->corners.count = first;
        return;
    }
    f->corners.at[first].before = (uint32_t)f->corners.count - 1;
    f->corners.at[f->corners.count - 1].after = first;
}

/* Returns the rightmost corner of the loop from FIRST, and whether that is a HOLE. */
static uint32_t survey_loop(const Filler *f, uint32_t first, bool *hole)
{
    Corner *corners = f->corners.at;
    uint32_t rightmost = first;
    double area = 0;
    for (uint32_t i = first; i < f->corners.count && corners[i].loop == first; i++) {
        area += turn(at(f, first), at(f, i), at(f, corners[i].after));
        rightmost = at(f, i).x > at(f, rightmost).x ? i : rightmost;
    }
    *hole = area < 0;
    return rightmost;
}

void linden_fill_outline(LindenJob *job, const LindenFilledPath *paths, size_t count,
                         double spacing, LindenMesh *mesh)
{
    Filler f = {.job = job, .mesh = mesh};
    LindenPoints boundary = linden_boundary(job, paths, count);
    for (size_t start = 0, end = 0; end < boundary.count; end++)
        if (linden_is_gap(boundary.at[end])) {
            add_loop(&f, boundary.at + start, end - start);
            start = end + 1;
        }
    LINDEN_ARRAY(uint32_t) loops[2] = {{0}, {0}}; /* the outer ones, and the holes */
    for (uint32_t i = 0; i < f.corners.count; i++) {
        if (f.corners.at[i].loop == i) {
            bool hole = false;
            uint32_t corner = survey_loop(&f, i, &hole);
            LINDEN_PUSH(job, loops[hole], corner);
        }
    }
    while (loops[1].count) {
        uint32_t *next = loops[1].at;
        for (size_t i = 1; i < loops[1].count; i++)
            next = at(&f, loops[1].at[i]).x > at(&f, *next).x ? loops[1].at + i : next;
        bridge(&f, *next);
        *next = loops[1].at[--loops[1].count];
    }
    for (size_t i = 0; i < loops[0].count; i++)
        clip_ears(&f, loops[0].at[i]);
    linden_refine(job, mesh, split_long_edge, &spacing);
    LINDEN_FREE_EACH(f.corners.at, boundary.at, loops[0].at, loops[1].at);
}
