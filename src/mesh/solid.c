#include "mesh/solid.h"

#include "core/base/threads.h"
#include "core/shape/surface.h"
#include "mesh/cavities.h"

enum { DEFAULT_MM = 100, CELLS_ACROSS = 200, ROUND = 1 << 15, STRIPE = 4, LONGEST = 12 };
static const double most_cells = 3e8;
static const double mm_per_point = 25.4 / 72;

/* In cells: the hull of two spheres, or a thick triangle. */
typedef struct {
    LindenVector points[3];
    double radii[2];
    bool triangle;
} Body;

typedef struct {
    LindenSink sink;
    LindenSolid solid;
    const LindenSettings *settings;
    LindenPlacing to_cells;
    double scale, least; /* cells to a unit, and the least radius in cells */
    LINDEN_ARRAY(Body) bodies;
    LindenScratch scratch;
} Voxelizer;

static double depth_in(const Body *body, LindenVector normal, LindenVector p)
{
    const LindenVector *v = body->points;
    if (!body->triangle) {
        double t = linden_share_along(v[0], v[1], p);
        return body->radii[0] + (body->radii[1] - body->radii[0]) * t -
               linden_distance(p, linden_between(v[0], v[1], t));
    }
    double height = fabs(linden_dot(linden_minus(p, *v), normal));
    double distance = INFINITY;
    for (size_t k = 0; k < 3 && height < *body->radii + 1.5; k++) {
        LindenVector next = v[(k + 1) % 3];
        if (linden_dot(linden_cross(linden_minus(next, v[k]), linden_minus(p, v[k])), normal) <= 0)
            distance = linden_lesser(
                distance,
                linden_distance(p, linden_between(v[k], next, linden_share_along(v[k], next, p))));
    }
    return *body->radii - (distance < INFINITY ? distance : height);
}

/* Task NUMBER has every so many stripes of layers. */
static void press_lumps(void *data, size_t number, unsigned worker)
{
    (void)worker;
    const Voxelizer *voxelizer = data;
    const LindenSolid *solid = &voxelizer->solid;
    for (const Body *body = voxelizer->bodies.at;
         body < voxelizer->bodies.at + voxelizer->bodies.count; body++) {
        LindenBox box = LINDEN_NO_BOX;
        for (size_t k = 0; k < 2U + body->triangle; k++)
            linden_box_add(&box, body->points[k], fmax(body->radii[0], body->radii[1]) + 1);
        const double ends[2][3] = {{box.low.x, box.low.y, box.low.z},
                                   {box.high.x, box.high.y, box.high.z}};
        size_t range[2][3];
        for (size_t k = 0; k < 6; k++)
            range[k / 3][k % 3] =
                (size_t)linden_clamp(ceil(ends[k / 3][k % 3]), 1, (double)solid->size[k % 3] - 1);
        LindenVector normal =
            linden_unit(linden_cross(linden_minus(body->points[1], *body->points),
                                     linden_minus(body->points[2], *body->points)));
        for (size_t z = range[0][2]; z < range[1][2]; z++)
            for (size_t y = range[0][1];
                 z / STRIPE % solid->job->threads == number && y < range[1][1]; y++) {
                int8_t *row = solid->depths + (z * solid->size[1] + y) * solid->size[0];
                for (size_t x = range[0][0]; x < range[1][0]; x++) {
                    if (row[x] > 32)
                        continue;
                    double depth = 32 * depth_in(body, normal,
                                                 (LindenVector){(double)x, (double)y, (double)z});
                    int8_t level = (int8_t)(depth >= 0 ? linden_clamp(depth + 0.5, 1, 64)
                                                       : linden_clamp(depth - 0.5, -64, -1));
                    row[x] = (int8_t)(level > row[x] ? level : row[x]);
                }
            }
    }
}

static void voxelize_bodies(Voxelizer *voxelizer)
{
    if (voxelizer->bodies.count)
        linden_parallel(voxelizer->solid.job, voxelizer->solid.job->threads, press_lumps,
                        voxelizer);
    voxelizer->bodies.count = 0;
    voxelizer->solid.job->poll(voxelizer->solid.job);
}

/* A long body is halved, so that its box holds few cells that it does not. */
static void add_body(Voxelizer *voxelizer, Body body)
{
    size_t from = 0;
    double longest = linden_distance(body.points[0], body.points[1]);
    for (size_t k = 1; k < 3 && body.triangle; k++)
        if (linden_distance(body.points[k], body.points[(k + 1) % 3]) > longest)
            longest = linden_distance(body.points[from = k], body.points[(k + 1) % 3]);
    if (longest > LONGEST + body.radii[0] + body.radii[1]) {
        for (size_t half = 0; half < 2; half++) {
            Body part = body;
            part.points[(from + half) % 3] =
                linden_between(body.points[from], body.points[(from + 1) % 3], 0.5);
            part.radii[half] = (body.radii[0] + body.radii[1]) / 2;
            add_body(voxelizer, part);
        }
        return;
    }
    LINDEN_PUSH(voxelizer->solid.job, voxelizer->bodies, body);
    if (voxelizer->bodies.count == ROUND)
        voxelize_bodies(voxelizer);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Voxelizer *voxelizer = (Voxelizer *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (!linden_channel(linden_color_of(voxelizer->settings, p, true), 3))
            continue;
        if (linden_is_round(p)) {
            add_body(voxelizer, (Body){{linden_placed(&voxelizer->to_cells, p->origin),
                                        linden_placed(&voxelizer->to_cells, p->end)},
                                       {fmax(p->width[0] * voxelizer->scale / 2, voxelizer->least),
                                        fmax(p->width[1] * voxelizer->scale / 2, voxelizer->least)},
                                       false});
            continue;
        }
        LindenSurface surface =
            linden_surface(voxelizer->solid.job, p, 0.5 / voxelizer->scale, 0, &voxelizer->scratch);
        for (size_t i = 0; i < surface.mesh->indices.count; i += 3) {
            Body body = {.radii = {voxelizer->least, voxelizer->least}, .triangle = true};
            for (size_t k = 0; k < 3; k++)
                body.points[k] = linden_placed(
                    &voxelizer->to_cells,
                    linden_placed(
                        &surface.placing,
                        surface.mesh->vertices.at[surface.mesh->indices.at[i + k]].position));
            add_body(voxelizer, body);
        }
    }
}

/* Millimetres to a unit.  A size is a box's width and depth, and its height. */
static double scale_for(const LindenFraming *framing, LindenVector side, double thickness)
{
    const LindenSettings *settings = framing->settings;
    if (!settings->size.pixel && settings->unit)
        return settings->unit * mm_per_point;
    double width = settings->size.pixel ? settings->size.width * settings->size.pixel * mm_per_point
                                        : DEFAULT_MM;
    double height = settings->size.pixel
                        ? settings->size.height * settings->size.pixel * mm_per_point
                        : DEFAULT_MM;
    if (fmin(width, height) < 2 * thickness)
        linden_fail(framing->figure->job,
                    "a size of %.3g mm is too small for a least thickness of %.3g mm",
                    fmin(width, height), thickness);
    return fmin((width - thickness) / fmax(side.x, side.z), (height - thickness) / side.y);
}

LindenSolid linden_solid(const LindenFraming *framing, double cell)
{
    LindenJob *job = framing->figure->job;
    const LindenBox *box = &framing->extent.ink;
    double thickness = framing->settings->least_thickness;
    LindenVector side = linden_minus(box->high, box->low);
    double scale = linden_box_size(box) > 0 ? scale_for(framing, side, thickness) : 1;
    double longest = linden_box_size(box) * scale + thickness;
    if (longest < 2 * thickness && linden_box_size(box) > 0)
        linden_fail(job, "a size of %.3g mm is too small for a least thickness of %.3g mm",
                    longest - thickness, thickness);
    cell = fmax(cell, fmin(thickness / 2, longest / CELLS_ACROSS));
    /* A plant stands up, and a plane figure lies flat. */
    LindenFrame axes =
        framing->solid ? (LindenFrame){{1, 0, 0}, {0, 0, 1}, {0, -1, 0}} : LINDEN_IDENTITY;
    LindenVector cells = linden_along(
        (LindenVector){thickness / cell + 6, thickness / cell + 6, thickness / cell + 6},
        (LindenVector){side.x, framing->solid ? side.z : side.y, framing->solid ? side.y : side.z},
        scale / cell);
    if (!(cells.x * cells.y * cells.z < most_cells))
        linden_exceed(job,
                      "a solid %.4g mm long with a least thickness of %.3g mm is over the limit of "
                      "3e8 cells; give a smaller --size or a larger --least-thickness",
                      longest, thickness);
    Voxelizer voxelizer = {
        {.take = take},
        {job, {(size_t)cells.x, (size_t)cells.y, (size_t)cells.z}, cell, NULL, 0},
        framing->settings,
        .scale = scale / cell,
        .least = thickness / 2 / cell};
    voxelizer.to_cells.frame = linden_compose(
        &axes,
        &(LindenFrame){{voxelizer.scale, 0, 0}, {0, voxelizer.scale, 0}, {0, 0, voxelizer.scale}});
    voxelizer.to_cells.position = linden_minus(
        linden_times((LindenVector){floor(cells.x) - 1, floor(cells.y) - 1, floor(cells.z) - 1},
                     0.5),
        linden_out_of(&voxelizer.to_cells.frame, linden_box_center(box)));
    const size_t *size = voxelizer.solid.size;
    voxelizer.solid.depths =
        memset(linden_allocate(job, size[0] * size[1], size[2]), -64, size[0] * size[1] * size[2]);
    linden_figure_play(framing->figure, &voxelizer.sink);
    voxelize_bodies(&voxelizer);
    linden_free(voxelizer.bodies.at);
    linden_scratch_free(&voxelizer.scratch);
    voxelizer.solid.pieces = linden_fill_cavities(job, voxelizer.solid.depths, size);
    return voxelizer.solid;
}
