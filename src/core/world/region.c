#include "core/world/region.h"

#include "core/base/random.h"

enum { TRIALS = 4000 };

static double radius_of(const LindenRegion *ball) { return linden_box_size(&ball->box) / 2; }

static LindenVector nearest_on_box(const LindenBox *box, LindenVector point)
{
    const double faces[2][3] = {{box->low.x, box->low.y, box->low.z},
                                {box->high.x, box->high.y, box->high.z}};
    double p[] = {point.x, point.y, point.z};
    size_t best = 0;
    for (size_t k = 0; k < 3; k++)
        p[k] = linden_clamp(p[k], faces[0][k], faces[1][k]);
    for (size_t face = 1; face < 6; face++)
        if (fabs(faces[face % 2][face / 2] - p[face / 2]) <
            fabs(faces[best % 2][best / 2] - p[best / 2]))
            best = face;
    p[best / 2] = faces[best % 2][best / 2];
    return (LindenVector){p[0], p[1], p[2]};
}

LindenVector linden_region_nearest(const LindenRegion *region, LindenVector point)
{
    LindenVector center = linden_box_center(&region->box);
    switch (region->kind) {
    case LINDEN_GROUND:
        return (LindenVector){point.x, region->box.high.y, point.z};
    case LINDEN_BOX:
        return nearest_on_box(&region->box, point);
    case LINDEN_BALL:
        return linden_along(center, linden_unit(linden_minus(point, center)), radius_of(region));
    default:
        return linden_nearest_on_triangles(&region->mesh, point);
    }
}

/* Every way out must leave a surface from behind, or every way from in front: so parts may overlap.
 */
static bool mesh_holds(const LindenTriangleTree *mesh, LindenVector point)
{
    static const LindenVector ways[] = {{0.531, 0.617, 0.583},
                                        {-0.613, -0.547, 0.571},
                                        {0.593, -0.601, -0.537},
                                        {-0.559, 0.521, -0.641}};
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        if (!linden_cross_triangles(mesh, point, ways[i]).winding)
            return false;
    return true;
}

bool linden_region_holds(const LindenRegion *region, LindenVector point)
{
    switch (region->kind) {
    case LINDEN_GROUND:
        return point.y < region->box.high.y;
    case LINDEN_BALL:
        return linden_distance(point, linden_box_center(&region->box)) < radius_of(region);
    default:
        return linden_box_square(&region->box, point) == 0 &&
               (region->kind == LINDEN_BOX || mesh_holds(&region->mesh, point));
    }
}

bool linden_region_shades(const LindenRegion *region, LindenVector point, LindenVector direction)
{
    LindenVector to_center = linden_minus(linden_box_center(&region->box), point);
    switch (region->kind) {
    case LINDEN_GROUND:
        return linden_region_holds(region, point);
    case LINDEN_BOX:
        return linden_ray_meets_box(&region->box, point, direction);
    case LINDEN_BALL:
        return linden_length(linden_along(to_center, direction,
                                          -linden_greater(linden_dot(to_center, direction), 0))) <
               radius_of(region);
    default:
        return linden_cross_triangles(&region->mesh, point, direction).hits;
    }
}

static LindenVector point_in(const LindenBox *box, uint64_t seed)
{
    return (LindenVector){linden_uniform(seed, 0, box->low.x, box->high.x),
                          linden_uniform(seed, 1, box->low.y, box->high.y),
                          linden_uniform(seed, 2, box->low.z, box->high.z)};
}

static double area_of(const LindenVector c[3])
{
    return linden_length(linden_cross(linden_minus(c[1], *c), linden_minus(c[2], *c))) / 2;
}

/* Each point takes an equal share of the area, in the order of the triangles. */
static double cover(const LindenTriangleTree *mesh, uint64_t key, LindenVector *points,
                    size_t count)
{
    double area = 0;
    for (size_t i = 0; i < mesh->count; i++)
        area += area_of(mesh->triangles[i].corners);
    const LindenTriangle *at = mesh->triangles;
    double passed = area_of(at->corners);
    for (size_t i = 0; i < count; i++) {
        uint64_t seed = linden_seed(key, i);
        while (passed < area * ((double)i + linden_draw(seed, 0)) / (double)count &&
               at + 1 < mesh->triangles + mesh->count)
            passed += area_of((++at)->corners);
        points[i] = linden_between(
            *at->corners, linden_between(at->corners[1], at->corners[2], linden_draw(seed, 1)),
            sqrt(linden_draw(seed, 2)));
    }
    return sqrt(area / (double)count);
}

double linden_region_scatter(LindenJob *job, const LindenRegion *region, uint64_t key,
                             LindenVector *points, size_t count)
{
    LindenVector side = linden_minus(region->box.high, region->box.low);
    size_t held = 0;
    for (size_t i = 0; i < TRIALS; i++)
        held += linden_region_holds(region, point_in(&region->box, linden_seed(1, i)));
    if (region->kind == LINDEN_MESH && held < TRIALS / 500)
        return cover(&region->mesh, key, points, count);
    if (!held)
        linden_fail(job, "a shape of #:space is empty");
    for (size_t i = 0, trial = 0; i < count; trial++) {
        points[i] = point_in(&region->box, linden_seed(key, trial));
        i += linden_region_holds(region, points[i]);
        if (trial % TRIALS == 0)
            job->poll(job);
    }
    /* A box may be a rectangle, or a line. */
    const double sides[] = {side.x, side.y, side.z};
    double room = (double)held / TRIALS / (double)count;
    double dimensions = 0;
    for (size_t k = 0; k < 3; k++) {
        room *= sides[k] > 0 ? sides[k] : 1;
        dimensions += sides[k] > 0;
    }
    return pow(room, 1 / dimensions);
}
