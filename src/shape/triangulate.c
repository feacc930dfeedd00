#include "shape/triangulate.h"

#include "core/turtle/contour.h"
#include "shape/polygon.h"

LindenCluster linden_ball_round(const LindenPrimitive *primitive)
{
    LindenCluster ball = {.center = primitive->a};
    if (primitive->shape == LINDEN_BLADE) {
        ball.radius = linden_length(primitive->b) + linden_length(primitive[1].a);
    } else if (primitive->shape == LINDEN_POLYGON) {
        ball.center = *linden_corners(primitive);
        LINDEN_EACH_EDGE (at, primitive)
            ball.radius = linden_greater(linden_distance(*at, ball.center), ball.radius);
    } else {
        ball.radius = primitive->width[0] / 2;
    }
    return ball;
}

/* A cut across a blade.  Its midrib is an arc, and its halves rise from it by the fold. */
typedef struct {
    LindenVector rib, heading, side, up;
    double half_width, fold;
} Section;

static Section blade_section(const LindenPrimitive *blade, unsigned row, unsigned rows)
{
    LindenVector form = blade[1].b;
    /* Rows crowd at the ends, where the edge turns fastest. */
    double t = (1 - cos(M_PI * row / rows)) / 2;
    double length = linden_length(blade->b);
    LindenVector heading = linden_unit(blade->b);
    LindenVector side =
        linden_length(blade[1].a) > 0 ? linden_unit(blade[1].a) : linden_across(heading);
    LindenVector up = linden_cross(side, heading);
    double curl = form.x * (M_PI / 180);
    double c = cos(curl * t);
    double s = sin(curl * t);
    LindenVector rib = fabs(curl) < 1e-6
                           ? linden_times(heading, t)
                           : linden_along(linden_times(heading, s / curl), up, (1 - c) / curl);
    /* Each end is pointed if the widest place is far from it, and round if near. */
    double widest = form.z;
    double profile =
        pow(t / widest, 1.7 * widest) * pow((1 - t) / (1 - widest), 1.7 * (1 - widest));
    return (Section){linden_along(blade->a, rib, length),
                     linden_along(linden_times(heading, c), up, s),
                     side,
                     linden_along(linden_times(up, c), heading, -s),
                     profile * linden_length(blade[1].a),
                     form.y * (M_PI / 180)};
}

/* ACROSS runs from -1 at the left edge to 1 at the right.  Each half flattens towards its edge. */
static void blade_vertex(LindenJob *job, LindenMesh *mesh, const Section *section, double across)
{
    double reach = fabs(across);
    double rise = section->fold * (1.3 - 0.3 * reach);
    double slope = copysign(1, across) * section->fold * (1.3 - 0.6 * reach);
    LindenVector offset = linden_along(linden_times(section->side, across * cos(rise)), section->up,
                                       reach * sin(rise));
    linden_mesh_vertex(
        job, mesh, linden_along(section->rib, offset, section->half_width),
        linden_along(linden_times(section->up, cos(slope)), section->side, -sin(slope)));
}

static void add_circle(LindenJob *job, LindenMesh *mesh, const LindenPrimitive *disc,
                       unsigned sides)
{
    LindenVector u = linden_across(disc->b);
    LindenVector v = linden_cross(disc->b, u);
    for (unsigned i = 0; i < sides; i++) {
        double angle = 2 * M_PI * i / sides;
        LindenVector out = linden_along(linden_times(u, cos(angle)), v, sin(angle));
        linden_mesh_vertex(job, mesh, linden_along(disc->a, out, disc->width[0] / 2), disc->b);
    }
}

const LindenPrimitive *linden_outline(LindenJob *job, const LindenPrimitive *primitive,
                                      unsigned sides, LindenOutline *outline)
{
    if (primitive->shape == LINDEN_POLYGON)
        return primitive;
    LindenMesh *mesh = &outline->mesh;
    mesh->vertices.count = outline->records.count = 0;
    if (primitive->shape == LINDEN_DISC)
        add_circle(job, mesh, primitive, sides);
    for (unsigned i = 0; primitive->shape == LINDEN_BLADE && i < 2 * sides; i++) {
        Section section = blade_section(primitive, i <= sides ? i : 2 * sides - i, sides);
        blade_vertex(job, mesh, &section, i <= sides ? 1 : -1);
    }
    LindenContours contours = linden_begin_contours(job, &outline->records, (LindenPrimitive){0});
    for (size_t i = 0; i < mesh->vertices.count; i++)
        linden_add_corner(&contours, mesh->vertices.at[i].position);
    linden_end_contours(&contours);
    return outline->records.at;
}

void linden_outline_free(LindenOutline *outline)
{
    linden_mesh_free(&outline->mesh);
    linden_free(outline->records.at);
    *outline = (LindenOutline){0};
}

static void triangulate_blade(LindenJob *job, const LindenPrimitive *blade, unsigned rows,
                              LindenMesh *mesh)
{
    /* The midrib is there twice, so that it shows as a crease. */
    static const double fine[] = {-1, -0.5, -0.0, 0.0, 0.5, 1};
    static const double coarse[] = {-1, -0.0, 0.0, 1};
    bool finely = rows > 12 && blade[1].b.y != 0;
    size_t columns = finely ? 6 : 4;
    for (unsigned row = 0; row <= rows; row++) {
        Section section = blade_section(blade, row, rows);
        for (size_t i = 0; i < columns; i++)
            blade_vertex(job, mesh, &section, (finely ? fine : coarse)[i]);
        if (row > 0)
            linden_mesh_band(job, mesh, (row - 1) * columns, row * columns, columns, false);
    }
}

static void triangulate_sphere(LindenJob *job, const LindenPrimitive *sphere, unsigned sides,
                               LindenMesh *mesh)
{
    size_t rings = 2 * (((size_t)sides + 3) / 4);
    for (size_t ring = 0; ring <= rings; ring++) {
        double height = -cos(M_PI * (double)ring / (double)rings);
        double radius = sqrt(1 - height * height);
        for (unsigned i = 0; i < sides; i++) {
            LindenVector out = {radius * sin(2 * M_PI * i / sides), height,
                                radius * cos(2 * M_PI * i / sides)};
            linden_mesh_vertex(job, mesh, linden_along(sphere->a, out, sphere->width[0] / 2), out);
        }
        if (ring > 0)
            linden_mesh_band(job, mesh, (ring - 1) * sides, ring * sides, sides, true);
    }
}

void linden_triangulate(LindenJob *job, const LindenPrimitive *primitive, unsigned sides,
                        LindenMesh *mesh)
{
    mesh->vertices.count = mesh->indices.count = 0;
    if (primitive->shape == LINDEN_SPHERE) {
        triangulate_sphere(job, primitive, sides, mesh);
    } else if (primitive->shape == LINDEN_BLADE) {
        triangulate_blade(job, primitive, sides, mesh);
    } else if (primitive->shape == LINDEN_POLYGON) {
        linden_triangulate_polygon(job, primitive, mesh);
    } else {
        add_circle(job, mesh, primitive, sides);
        for (size_t i = 2; i < sides; i++)
            linden_mesh_triangle(job, mesh, 0, i - 1, i);
    }
}
