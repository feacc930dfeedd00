#include "core/shape/surface.h"

#include "core/shape/polygon.h"
#include "core/shape/tube.h"

LindenCluster linden_ball_round(const LindenPrimitive *primitive)
{
    LindenCluster ball = {.center = primitive->origin};
    if (primitive->shape == LINDEN_BLADE) {
        /* The middle of the midrib strays from that of a straight one by an eighth of the curl. */
        double stray =
            linden_lesser(fabs(LINDEN_BLADE_TAIL(primitive)->curl) * (M_PI / 180 / 8), 1);
        ball.center = linden_along(primitive->origin, primitive->axis, 0.5);
        ball.radius = linden_length(primitive->axis) * (0.5 + stray) +
                      linden_length(LINDEN_BLADE_TAIL(primitive)->half_width);
    } else if (primitive->shape == LINDEN_ORGAN) {
        LindenPlacing placing = linden_placing_of(primitive);
        ball.center = linden_placed(&placing, LINDEN_ORGAN_TAIL(primitive)->organ->ball.center);
        ball.radius =
            LINDEN_ORGAN_TAIL(primitive)->organ->ball.radius * linden_stretch(&placing.frame);
    } else if (primitive->shape == LINDEN_POLYGON) {
        LindenBox box = LINDEN_NO_BOX;
        LINDEN_EACH_EDGE (at, primitive)
            linden_box_add(&box, *at, 0);
        ball.center = linden_box_center(&box);
        ball.radius = linden_distance(box.low, box.high) / 2;
    } else if (primitive->shape == LINDEN_STEM) {
        double reach = 2 * linden_reach(primitive);
        ball.center = linden_between(primitive->origin, primitive->end, 0.5);
        ball.radius = (linden_distance(primitive->origin, primitive->end) +
                       reach * linden_greater(primitive->width[0], primitive->width[1])) /
                      2;
    } else {
        ball.radius = primitive->width[0] / 2;
    }
    return ball;
}

double linden_shadow_area(const LindenPrimitive *primitive)
{
    const LindenPrimitive *p = primitive;
    LindenVector twice = {0, 0, 0};
    switch (p->shape) {
    case LINDEN_STEM:
        return M_PI / 8 * linden_distance(p->origin, p->end) * (p->width[0] + p->width[1]);
    case LINDEN_BLADE:
        return linden_blade_fullness(LINDEN_BLADE_TAIL(p)->widest) * linden_length(p->axis) *
               linden_length(LINDEN_BLADE_TAIL(p)->half_width);
    case LINDEN_ORGAN:
        return LINDEN_ORGAN_TAIL(p)->organ->area * linden_length(p->axis) *
               linden_length(LINDEN_ORGAN_TAIL(p)->x_axis);
    case LINDEN_POLYGON:
        LINDEN_EACH_EDGE (at, p)
            twice = linden_plus(twice, linden_cross(linden_minus(at[0], *linden_corners(p)),
                                                    linden_minus(at[1], at[0])));
        return linden_length(twice) / 4;
    default:
        return M_PI / (p->shape == LINDEN_DISC ? 8 : 4) * p->width[0] * p->width[0];
    }
}

static void add_disc(LindenJob *job, const LindenPrimitive *disc, unsigned sides, LindenMesh *mesh)
{
    LindenVector u = linden_across(disc->normal);
    LindenVector v = linden_cross(disc->normal, u);
    for (unsigned i = 0; i < sides; i++) {
        double c = cos(2 * M_PI * i / sides);
        double s = sin(2 * M_PI * i / sides);
        linden_mesh_vertex(
            job, mesh,
            linden_along(disc->origin, linden_along(linden_times(u, c), v, s), disc->width[0] / 2),
            disc->normal, (1 + c) / 2, (1 + s) / 2);
        if (i >= 2)
            linden_mesh_triangle(job, mesh, 0, i - 1, i);
    }
}

/* A texture needs a seam, where each ring has its first vertex again. */
static void add_sphere(LindenJob *job, const LindenPrimitive *sphere, unsigned sides,
                       LindenMesh *mesh)
{
    size_t rings = 2 * (((size_t)sides + 3) / 4);
    bool seam = sphere->material && sphere->material->texels;
    size_t count = (size_t)sides + seam;
    for (size_t ring = 0; ring <= rings; ring++) {
        double height = -cos(M_PI * (double)ring / (double)rings);
        double radius = sqrt(1 - height * height);
        for (unsigned i = 0; i < count; i++) {
            double angle = 2 * M_PI * (i % sides) / sides;
            LindenVector out = {radius * sin(angle), height, radius * cos(angle)};
            linden_mesh_vertex(job, mesh, linden_along(sphere->origin, out, sphere->width[0] / 2),
                               out, (double)i / sides, (double)ring / (double)rings);
        }
        if (ring > 0)
            linden_mesh_band(job, mesh, (ring - 1) * count, ring * count, count, !seam);
    }
}

static void add_stem(LindenJob *job, const LindenPrimitive *stem, unsigned sides, LindenMesh *mesh)
{
    LindenLimbTail tail = stem->material ? *LINDEN_LIMB_TAIL(stem) : linden_straight_tail(stem);
    LindenTube tube = linden_begin_tube(job, mesh, tail.section, sides, tail.wraps, true);
    const LindenRing rings[] = {linden_ring_of(stem, &tail, 0), linden_ring_of(stem, &tail, 1)};
    linden_add_ring(&tube, &rings[0]);
    linden_add_ring(&tube, &rings[1]);
    if (tail.first && !linden_is_round(stem))
        linden_add_cap(&tube, &rings[0], false, LINDEN_CENTERED_CAP);
    if (tail.last && !linden_is_round(stem))
        linden_add_cap(&tube, &rings[1], true, LINDEN_CENTERED_CAP);
}

static void add_polygon(LindenJob *job, const LindenPrimitive *polygon, LindenMesh *mesh)
{
    linden_triangulate_polygon(job, polygon, mesh);
    if (!polygon->material || !mesh->vertices.count)
        return;
    /* The texture's base is at the first corner, and its tip at the furthest.  Tiles lie along the
       first edge. */
    LindenVector tip = {0, 0, 0};
    LINDEN_EACH_EDGE (at, polygon)
        if (linden_distance(*at, *linden_corners(polygon)) > linden_length(tip) &&
            !(polygon->material->tiled && linden_length(tip) > 0))
            tip = linden_minus(*at, *linden_corners(polygon));
    LindenVector normal = mesh->vertices.at->normal;
    linden_mesh_map(mesh, 0, &(LindenFrame){linden_cross(tip, normal), tip, normal}, false);
}

static void add_blade(LindenJob *job, const LindenPrimitive *blade, double grain, unsigned rows,
                      LindenScratch *scratch)
{
    unsigned columns = rows > 12 && LINDEN_BLADE_TAIL(blade)->fold != 0 ? 5 : 3;
    bool by_grain = !rows;
    if (by_grain) {
        double wide = linden_length(LINDEN_BLADE_TAIL(blade)->half_width) / grain;
        double bent = linden_length(blade->axis) / grain * fabs(LINDEN_BLADE_TAIL(blade)->curl) *
                      (M_PI / 180 / 4);
        double folded = wide * fabs(LINDEN_BLADE_TAIL(blade)->fold) * (M_PI / 180);
        rows = (unsigned)linden_clamp(2.2 * sqrt(wide + bent), 2, 64);
        columns = folded < 0.6 ? 2 : folded < 8 ? 3 : 5;
    }
    linden_blade_mesh(job, blade, rows, columns, by_grain, &scratch->forms, &scratch->mesh);
}

LindenSurface linden_surface(LindenJob *job, const LindenPrimitive *primitive, double grain,
                             unsigned sides, LindenScratch *scratch)
{
    LindenMesh *mesh = &scratch->mesh;
    mesh->vertices.count = mesh->indices.count = 0;
    if (primitive->shape == LINDEN_ORGAN) {
        LindenPlacing placing = linden_placing_of(primitive);
        return (LindenSurface){&linden_level_for(LINDEN_ORGAN_TAIL(primitive)->organ,
                                                 grain / linden_stretch(&placing.frame))
                                    ->mesh,
                               placing};
    }
    if (primitive->shape == LINDEN_BLADE) {
        add_blade(job, primitive, grain, sides, scratch);
    } else if (primitive->shape == LINDEN_POLYGON) {
        add_polygon(job, primitive, mesh);
    } else {
        if (!sides)
            sides =
                linden_sides_for(linden_greater(primitive->width[0], primitive->width[1]) / grain);
        (primitive->shape == LINDEN_STEM   ? add_stem
         : primitive->shape == LINDEN_DISC ? add_disc
                                           : add_sphere)(job, primitive, sides, mesh);
    }
    return (LindenSurface){mesh, {.frame = LINDEN_IDENTITY}};
}

void linden_scratch_free(LindenScratch *scratch)
{
    linden_mesh_free(&scratch->mesh);
    linden_blade_forms_free(&scratch->forms);
}
