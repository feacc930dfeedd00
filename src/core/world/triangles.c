#include "core/world/triangles.h"

LindenTriangleTree linden_triangle_tree(LindenJob *job, LindenTriangle *triangles, size_t count)
{
    LindenSite *centers = linden_allocate(job, count, sizeof *centers);
    LindenBox *boxes = linden_allocate(job, count, sizeof *boxes);
    for (size_t i = 0; i < count; i++) {
        const LindenVector *c = triangles[i].corners;
        centers[i] = (LindenSite){linden_plus(linden_plus(c[0], c[1]), c[2]), 0, i};
        boxes[i] = LINDEN_NO_BOX;
        for (size_t k = 0; k < 3; k++)
            linden_box_add(&boxes[i], c[k], 0);
    }
    LindenTriangleTree mesh = {linden_allocate(job, count, sizeof *triangles), count,
                               linden_box_tree(job, centers, boxes, count)};
    for (size_t i = 0; i < count; i++)
        mesh.triangles[i] = triangles[centers[i].number];
    linden_free(triangles);
    linden_free(centers);
    linden_free(boxes);
    return mesh;
}

typedef struct {
    const LindenTriangle *triangles;
    LindenVector point, found;
    double square;
} Search;

static void offer(Search *search, LindenVector candidate)
{
    LindenVector d = linden_minus(candidate, search->point);
    if (linden_dot(d, d) < search->square)
        *search = (Search){search->triangles, search->point, candidate, linden_dot(d, d)};
}

static double offer_triangle(void *data, size_t place)
{
    Search *search = data;
    const LindenVector *c = search->triangles[place].corners;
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
    return search->square;
}

LindenVector linden_nearest_on_triangles(const LindenTriangleTree *tree, LindenVector point)
{
    Search search = {tree->triangles, point, *tree->triangles->corners, INFINITY};
    linden_visit_near(&tree->tree, point, INFINITY, offer_triangle, &search);
    return search.found;
}

typedef struct {
    const LindenTriangle *triangles;
    LindenVector from, direction;
    LindenCrossings crossings;
} Ray;

/* The ray passes within a triangle if it passes each edge on the same side. */
static bool cross(void *data, size_t place)
{
    Ray *ray = data;
    const LindenVector *corners = ray->triangles[place].corners;
    LindenVector a = linden_minus(corners[0], ray->from);
    LindenVector b = linden_minus(corners[1], ray->from);
    LindenVector c = linden_minus(corners[2], ray->from);
    double side = linden_dot(linden_cross(a, b), c);
    if (side != 0 && linden_dot(linden_cross(a, b), ray->direction) / side >= 0 &&
        linden_dot(linden_cross(b, c), ray->direction) / side >= 0 &&
        linden_dot(linden_cross(c, a), ray->direction) / side >= 0) {
        ray->crossings.hits++;
        ray->crossings.winding += side > 0 ? 1 : -1;
    }
    return false;
}

LindenCrossings linden_cross_triangles(const LindenTriangleTree *tree, LindenVector from,
                                       LindenVector direction)
{
    Ray ray = {tree->triangles, from, direction, {0, 0}};
    linden_visit_along(&tree->tree, from, direction, cross, &ray);
    return ray.crossings;
}
