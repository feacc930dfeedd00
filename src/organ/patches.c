#include "organ/patches.h"

#include "core/base/bezier.h"

static LindenVector on_patch(const LindenVector *points, double s, double t)
{
    double rows[4];
    double columns[4];
    linden_bezier_weights(t, rows);
    linden_bezier_weights(s, columns);
    double weights[16];
    for (size_t i = 0; i < 16; i++)
        weights[i] = rows[i / 4] * columns[i % 4];
    return linden_weighted_mean(points, weights, 16);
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

void linden_mesh_patches(LindenJob *job, const LindenVector *points, size_t count, LindenMesh *mesh)
{
    size_t steps = count <= 4 ? 32 : count <= 64 ? 16 : 8;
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
}
