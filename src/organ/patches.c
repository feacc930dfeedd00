#include "organ/patches.h"

#include "core/base/bezier.h"
#include "core/base/nearest.h"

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

/* Two patches reach a point of their common edge by different sums.  Unless it is just the same in
   both, each is simplified on its own, and a crack opens. */
static void weld(LindenJob *job, LindenMesh *mesh, size_t side)
{
    const double tolerance = 1e-4; /* a share of the size */
    LindenVertex *vertices = mesh->vertices.at;
    LindenBox box = LINDEN_NO_BOX;
    LINDEN_ARRAY(LindenSite) rim = {0};
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        linden_box_add(&box, vertices[i].position, 0);
        if (i % side % (side - 1) == 0 || i / side % side % (side - 1) == 0)
            LINDEN_PUSH(job, rim, (LindenSite){vertices[i].position, 0, i});
    }
    LindenSites tree = linden_sort_sites(job, rim.at, rim.count);
    LindenSiteNumbers near = {0};
    bool *moved = linden_zeroed(job, mesh->vertices.count, sizeof *moved);
    for (const LindenSite *site = tree.sites; site < tree.sites + tree.count; site++) {
        near.count = 0;
        if (!moved[site->number])
            linden_sites_within(job, &tree, site->point, tolerance * linden_box_size(&box), &near);
        for (size_t k = 0; k < near.count; k++) {
            vertices[near.at[k]].position = site->point;
            moved[near.at[k]] = true;
        }
    }
    LINDEN_FREE_EACH(near.at, moved);
    linden_sites_free(&tree);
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
    weld(job, mesh, steps + 1);
}
