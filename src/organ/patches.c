#include "organ/patches.h"

static LindenVector on_patch(const LindenVector *points, double s, double t)
{
    const double rows[] = {(1 - t) * (1 - t) * (1 - t), 3 * t * (1 - t) * (1 - t),
                           3 * t * t * (1 - t), t * t * t};
    const double columns[] = {(1 - s) * (1 - s) * (1 - s), 3 * s * (1 - s) * (1 - s),
                              3 * s * s * (1 - s), s * s * s};
    /* From the first point, so that a side that has shrunk to it is exactly there. */
    LindenVector sum = *points;
    for (size_t i = 1; i < 16; i++)
        sum = linden_along(sum, linden_minus(points[i], *points), rows[i / 4] * columns[i % 4]);
    return sum;
}

/* Taken a little inside, since a side may be a single point. */
static LindenVector normal_at(const LindenVector *points, double s, double t)
{
    const double h = 1e-3;
    s = linden_clamp(s, 2 * h, 1 - 2 * h);
    t = linden_clamp(t, 2 * h, 1 - 2 * h);
    return linden_unit(
        linden_cross(linden_minus(on_patch(points, s + h, t), on_patch(points, s - h, t)),
                     linden_minus(on_patch(points, s, t + h), on_patch(points, s, t - h))));
}

size_t linden_mesh_patches(LindenJob *job, const LindenVector *points, size_t count, bool fine,
                           LindenMesh *mesh)
{
    size_t steps = count <= 4 ? 32 : count <= 64 ? 16 : 8;
    steps *= fine && count <= 256 ? 4 : 1;
    for (; count--; points += 16)
        for (size_t row = 0; row <= steps; row++) {
            size_t first = mesh->vertices.count;
            for (size_t column = 0; column <= steps; column++) {
                double s = (double)column / (double)steps;
                double t = (double)row / (double)steps;
                linden_mesh_vertex(job, mesh, on_patch(points, s, t), normal_at(points, s, t), s,
                                   t);
            }
            if (row)
                linden_mesh_band(job, mesh, first - steps - 1, first, steps + 1, false);
        }
    return steps + 1;
}
