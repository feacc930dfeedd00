#include "core/world/triangles.h"

#include "core/base/nearest.h"

enum { FEW = 4 };

typedef struct {
    size_t box, from, to;
} Range;

static Range half_of(Range range, size_t which)
{
    size_t middle = (range.from + range.to) / 2;
    return (Range){2 * range.box + which, which ? middle : range.from, which ? range.to : middle};
}

static void enclose(const LindenTriangleTree *tree, Range range)
{
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 3 * range.from; i < 3 * range.to; i++)
        linden_box_add(&box, tree->triangles[i / 3].corners[i % 3], 0);
    tree->boxes[range.box] = box;
    for (size_t which = 0; which < 2 && range.to - range.from > FEW; which++)
        enclose(tree, half_of(range, which));
}

LindenTriangleTree linden_triangle_tree(LindenJob *job, const LindenTriangle *triangles,
                                        size_t count)
{
    LindenSite *centers = linden_allocate(job, count, sizeof *centers);
    for (size_t i = 0; i < count; i++) {
        const LindenVector *c = triangles[i].corners;
        centers[i] = (LindenSite){linden_plus(linden_plus(c[0], c[1]), c[2]), 0, i};
    }
    LindenSites order = linden_sort_sites(job, centers, count);
    LindenTriangleTree tree = {linden_allocate(job, count, sizeof *triangles), count,
                               linden_allocate(job, 4 * count / FEW + 2, sizeof(LindenBox))};
    for (size_t i = 0; i < count; i++)
        tree.triangles[i] = triangles[order.sites[i].number];
    linden_sites_free(&order);
    enclose(&tree, (Range){1, 0, count});
    return tree;
}

typedef struct {
    LindenVector point, found;
    double square;
} Search;

static void offer(Search *search, LindenVector candidate)
{
    LindenVector d = linden_minus(candidate, search->point);
    if (linden_dot(d, d) < search->square)
        *search = (Search){search->point, candidate, linden_dot(d, d)};
}

static void offer_triangle(Search *search, const LindenVector c[3])
{
    LindenVector p = search->point;
    LindenVector normal = linden_cross(linden_minus(c[1], c[0]), linden_minus(c[2], c[0]));
    bool over = true;
    for (size_t k = 0; k < 3; k++) {
        LindenVector a = c[k];
        LindenVector b = c[(k + 1) % 3];
        if (linden_dot(linden_cross(linden_minus(b, a), linden_minus(p, a)), normal) > 0)
            continue;
        over = false;
        offer(search, linden_between(a, b, linden_share_along(a, b, p)));
    }
    if (over)
        offer(search,
              linden_along(p, normal,
                           linden_dot(linden_minus(*c, p), normal) / linden_dot(normal, normal)));
}

static void approach(const LindenTriangleTree *tree, Range range, Search *search)
{
    if (range.to - range.from <= FEW) {
        for (size_t i = range.from; i < range.to; i++)
            offer_triangle(search, tree->triangles[i].corners);
        return;
    }
    const double squares[] = {linden_box_square(&tree->boxes[2 * range.box], search->point),
                              linden_box_square(&tree->boxes[2 * range.box + 1], search->point)};
    for (size_t turn = 0, which = squares[1] < squares[0]; turn < 2; turn++, which = !which)
        if (squares[which] < search->square)
            approach(tree, half_of(range, which), search);
}

LindenVector linden_nearest_on_triangles(const LindenTriangleTree *tree, LindenVector point)
{
    Search search = {point, *tree->triangles->corners, INFINITY};
    approach(tree, (Range){1, 0, tree->count}, &search);
    return search.found;
}

bool linden_ray_meets_box(const LindenBox *box, LindenVector from, LindenVector direction)
{
    LindenVector low = linden_minus(box->low, from);
    LindenVector high = linden_minus(box->high, from);
    const double slabs[3][3] = {
        {low.x, high.x, direction.x}, {low.y, high.y, direction.y}, {low.z, high.z, direction.z}};
    double enter = 0;
    double leave = INFINITY;
    for (size_t k = 0; k < 3; k++) {
        if (slabs[k][2] != 0) {
            bool back = slabs[k][2] < 0;
            enter = linden_greater(slabs[k][back] / slabs[k][2], enter);
            leave = linden_lesser(slabs[k][!back] / slabs[k][2], leave);
        } else if (slabs[k][0] > 0 || slabs[k][1] < 0) {
            return false;
        }
    }
    return leave > 0 && enter <= leave * (1 + 1e-12);
}

/* The ray passes within a triangle if it passes each edge on the same side. */
static void cross(const LindenTriangleTree *tree, Range range, LindenVector from,
                  LindenVector direction, LindenCrossings *crossings)
{
    if (!linden_ray_meets_box(&tree->boxes[range.box], from, direction))
        return;
    if (range.to - range.from > FEW) {
        cross(tree, half_of(range, 0), from, direction, crossings);
        cross(tree, half_of(range, 1), from, direction, crossings);
        return;
    }
    for (const LindenTriangle *t = tree->triangles + range.from; t < tree->triangles + range.to;
         t++) {
        LindenVector a = linden_minus(t->corners[0], from);
        LindenVector b = linden_minus(t->corners[1], from);
        LindenVector c = linden_minus(t->corners[2], from);
        double side = linden_dot(linden_cross(a, b), c);
        if (side != 0 && linden_dot(linden_cross(a, b), direction) / side >= 0 &&
            linden_dot(linden_cross(b, c), direction) / side >= 0 &&
            linden_dot(linden_cross(c, a), direction) / side >= 0) {
            crossings->hits++;
            crossings->winding += side > 0 ? 1 : -1;
        }
    }
}

LindenCrossings linden_cross_triangles(const LindenTriangleTree *tree, LindenVector from,
                                       LindenVector direction)
{
    LindenCrossings crossings = {0, 0};
    cross(tree, (Range){1, 0, tree->count}, from, direction, &crossings);
    return crossings;
}
