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
} Lump;

typedef struct {
    LindenSink sink;
    LindenSolid solid;
    const LindenSettings *settings;
    LindenPlacing to_cells;
    double scale, least; /* cells to a unit, and the least radius in cells */
    LINDEN_ARRAY(Lump) lumps;
    LindenScratch scratch;
} Mould;

static double depth_in(const Lump *lump, LindenVector normal, LindenVector p)
{
    const LindenVector *v = lump->points;
    if (!lump->triangle) {
        double t = linden_share_along(v[0], v[1], p);
        return lump->radii[0] + (lump->radii[1] - lump->radii[0]) * t -
               linden_distance(p, linden_between(v[0], v[1], t));
    }
    double height = fabs(linden_dot(linden_minus(p, *v), normal));
    double distance = INFINITY;
    for (size_t k = 0; k < 3 && height < *lump->radii + 1.5; k++) {
        LindenVector next = v[(k + 1) % 3];
        if (linden_dot(linden_cross(linden_minus(next, v[k]), linden_minus(p, v[k])), normal) <= 0)
            distance = linden_lesser(
                distance,
                linden_distance(p, linden_between(v[k], next, linden_share_along(v[k], next, p))));
    }
    return *lump->radii - (distance < INFINITY ? distance : height);
}

/* Task NUMBER has every so many stripes of layers. */
static void press_lumps(void *data, size_t number, unsigned worker)
{
    (void)worker;
    const Mould *mould = data;
    const LindenSolid *solid = &mould->solid;
    for (const Lump *lump = mould->lumps.at; lump < mould->lumps.at + mould->lumps.count; lump++) {
        LindenBox box = LINDEN_NO_BOX;
        for (size_t k = 0; k < 2U + lump->triangle; k++)
            linden_box_add(&box, lump->points[k], fmax(lump->radii[0], lump->radii[1]) + 1);
        const double ends[2][3] = {{box.low.x, box.low.y, box.low.z},
                                   {box.high.x, box.high.y, box.high.z}};
        size_t range[2][3];
        for (size_t k = 0; k < 6; k++)
            range[k / 3][k % 3] =
                (size_t)linden_clamp(ceil(ends[k / 3][k % 3]), 1, (double)solid->size[k % 3] - 1);
        LindenVector normal =
            linden_unit(linden_cross(linden_minus(lump->points[1], *lump->points),
                                     linden_minus(lump->points[2], *lump->points)));
        for (size_t z = range[0][2]; z < range[1][2]; z++)
            for (size_t y = range[0][1];
                 z / STRIPE % solid->job->threads == number && y < range[1][1]; y++) {
                int8_t *row = solid->depths + (z * solid->size[1] + y) * solid->size[0];
                for (size_t x = range[0][0]; x < range[1][0]; x++) {
                    if (row[x] > 32)
                        continue;
                    double depth = 32 * depth_in(lump, normal,
                                                 (LindenVector){(double)x, (double)y, (double)z});
                    int8_t level = (int8_t)(depth >= 0 ? linden_clamp(depth + 0.5, 1, 64)
                                                       : linden_clamp(depth - 0.5, -64, -1));
                    row[x] = (int8_t)(level > row[x] ? level : row[x]);
                }
            }
    }
}

static void press(Mould *mould)
{
    if (mould->lumps.count)
        linden_parallel(mould->solid.job, mould->solid.job->threads, press_lumps, mould);
    mould->lumps.count = 0;
    mould->solid.job->poll(mould->solid.job);
}

/* A long lump is halved, so that its box holds few cells that it does not. */
static void add_lump(Mould *mould, Lump lump)
{
    size_t from = 0;
    double longest = linden_distance(lump.points[0], lump.points[1]);
    for (size_t k = 1; k < 3 && lump.triangle; k++)
        if (linden_distance(lump.points[k], lump.points[(k + 1) % 3]) > longest)
            longest = linden_distance(lump.points[from = k], lump.points[(k + 1) % 3]);
    if (longest > LONGEST + lump.radii[0] + lump.radii[1]) {
        for (size_t half = 0; half < 2; half++) {
            Lump part = lump;
            part.points[(from + half) % 3] =
                linden_between(lump.points[from], lump.points[(from + 1) % 3], 0.5);
            part.radii[half] = (lump.radii[0] + lump.radii[1]) / 2;
            add_lump(mould, part);
        }
        return;
    }
    LINDEN_PUSH(mould->solid.job, mould->lumps, lump);
    if (mould->lumps.count == ROUND)
        press(mould);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Mould *mould = (Mould *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (!linden_channel(linden_color_of(mould->settings, p, true), 3))
            continue;
        if (linden_is_round(p)) {
            add_lump(mould, (Lump){{linden_placed(&mould->to_cells, p->origin),
                                    linden_placed(&mould->to_cells, p->end)},
                                   {fmax(p->width[0] * mould->scale / 2, mould->least),
                                    fmax(p->width[1] * mould->scale / 2, mould->least)},
                                   false});
            continue;
        }
        LindenSurface surface =
            linden_surface(mould->solid.job, p, 0.5 / mould->scale, 0, &mould->scratch);
        for (size_t i = 0; i < surface.mesh->indices.count; i += 3) {
            Lump lump = {.radii = {mould->least, mould->least}, .triangle = true};
            for (size_t k = 0; k < 3; k++)
                lump.points[k] = linden_placed(
                    &mould->to_cells,
                    linden_placed(
                        &surface.placing,
                        surface.mesh->vertices.at[surface.mesh->indices.at[i + k]].position));
            add_lump(mould, lump);
        }
    }
}

/* Millimetres to a unit.  A size is a box's width and depth, and its height. */
static double scale_for(const LindenFraming *framing, LindenVector side, double thickness)
{
    const LindenSettings *settings = framing->settings;
    if (!settings->pixel && settings->unit)
        return settings->unit * mm_per_point;
    double width = settings->pixel ? settings->width * settings->pixel * mm_per_point : DEFAULT_MM;
    double height =
        settings->pixel ? settings->height * settings->pixel * mm_per_point : DEFAULT_MM;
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
    Mould mould = {{.take = take},
                   {job, {(size_t)cells.x, (size_t)cells.y, (size_t)cells.z}, cell, NULL, 0},
                   framing->settings,
                   .scale = scale / cell,
                   .least = thickness / 2 / cell};
    mould.to_cells.frame = linden_compose(
        &axes, &(LindenFrame){{mould.scale, 0, 0}, {0, mould.scale, 0}, {0, 0, mould.scale}});
    mould.to_cells.position = linden_minus(
        linden_times((LindenVector){floor(cells.x) - 1, floor(cells.y) - 1, floor(cells.z) - 1},
                     0.5),
        linden_out_of(&mould.to_cells.frame, linden_box_center(box)));
    const size_t *size = mould.solid.size;
    mould.solid.depths =
        memset(linden_allocate(job, size[0] * size[1], size[2]), -64, size[0] * size[1] * size[2]);
    linden_figure_play(framing->figure, &mould.sink);
    press(&mould);
    linden_free(mould.lumps.at);
    linden_scratch_free(&mould.scratch);
    mould.solid.pieces = linden_fill_cavities(job, mould.solid.depths, size);
    return mould.solid;
}
