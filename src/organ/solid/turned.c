#include "organ/solid/turned.h"

#include "core/base/bezier.h"

enum { ROWS = 40, COLUMNS = 40, COLUMNS_A_RIDGE = 8, FEWEST_ROWS_A_SPAN = 3 };

/* A ring: its place on the profile, and the way that the profile runs there. */
typedef struct {
    LindenVector point, tangent;
    double along;
} Row;

typedef LINDEN_ARRAY(Row) Rows;

/* The way that the profile leaves point I, or with a STEP of -1 arrives at it, on the span that
   lies that way. */
static LindenVector tangent_at(const LindenVector *points, size_t count, size_t i, int step)
{
    LindenVector here = points[i];
    LindenVector chord =
        linden_times(linden_unit(linden_minus(points[i + (size_t)step], here)), step);
    size_t other = i - (size_t)step;
    if (other < count && !linden_same_point(points[other], here))
        return linden_unit(
            linden_along(chord, linden_unit(linden_minus(here, points[other])), step));
    /* An end on the axis is round, unless the profile comes to it steeply, as to a point. */
    const double bluntest_point = 0.6;
    return other >= count && here.x == 0 && fabs(chord.x) > bluntest_point
               ? (LindenVector){copysign(1, chord.x), 0, 0}
               : chord;
}

/* The rows of a span do not depend on its length, so profiles of as many points can flow together.
 */
static Rows trace_profile(LindenJob *job, const LindenVector *points, size_t count)
{
    size_t steps = linden_max(ROWS / (count - 1), FEWEST_ROWS_A_SPAN);
    Rows rows = {0};
    for (size_t i = 0; i + 1 < count; i++) {
        double handle = linden_distance(points[i], points[i + 1]) / 3;
        if (handle == 0)
            continue;
        const LindenVector controls[] = {
            points[i], linden_along(points[i], tangent_at(points, count, i, 1), handle),
            linden_along(points[i + 1], tangent_at(points, count, i + 1, -1), -handle),
            points[i + 1]};
        bool smooth = i > 0 && !linden_same_point(points[i - 1], points[i]);
        for (size_t step = smooth; step <= steps; step++) {
            const double nudge = 1e-4;
            double t = (double)step / (double)steps;
            Row row = {step == steps ? points[i + 1] : linden_bezier(controls, t),
                       linden_unit(linden_minus(linden_bezier(controls, t + nudge),
                                                linden_bezier(controls, t - nudge))),
                       0};
            row.point.x = linden_greater(row.point.x, 0);
            if (rows.count)
                row.along = rows.at[rows.count - 1].along +
                            linden_distance(rows.at[rows.count - 1].point, row.point);
            LINDEN_PUSH(job, rows, row);
        }
    }
    return rows;
}

/* The share of the radius that is left at ANGLE.  Its cusps are rounded a little. */
static double fluted(LindenFluting fluting, double angle)
{
    const double rounding = 0.12;
    double half = fluting.count * angle / 2;
    double wave = hypot(fluting.lobed ? cos(half) : sin(half), rounding);
    double share = (wave - rounding) / (hypot(1, rounding) - rounding);
    return fluting.count ? 1 - fluting.depth * (fluting.lobed ? 1 - share : share) : 1;
}

static void add_ring(LindenJob *job, LindenMesh *mesh, Row row, LindenFluting fluting,
                     size_t columns, double length)
{
    const double nudge = 1e-3;
    for (size_t column = 0; column <= columns; column++) {
        double angle = 2 * M_PI * (double)(column % columns) / (double)columns;
        LindenVector out = {sin(angle), 0, cos(angle)};
        double share = fluted(fluting, angle);
        double slope =
            (fluted(fluting, angle + nudge) - fluted(fluting, angle - nudge)) / (2 * nudge);
        LindenVector round =
            linden_along(linden_times(out, slope), (LindenVector){out.z, 0, -out.x}, share);
        LindenVector up =
            linden_along((LindenVector){0, row.tangent.y, 0}, out, row.tangent.x * share);
        linden_mesh_vertex(
            job, mesh, linden_along((LindenVector){0, row.point.y, 0}, out, row.point.x * share),
            linden_unit(linden_cross(round, up)), (double)column / (double)columns,
            row.along / length);
    }
}

/* A profile that runs down, or in under itself, makes a surface that faces inwards. */
static void face_outwards(LindenMesh *mesh, const Rows *rows)
{
    double volume = 0;
    for (size_t i = 1; i < rows->count; i++)
        volume += pow(rows->at[i].point.x + rows->at[i - 1].point.x, 2) *
                  (rows->at[i].point.y - rows->at[i - 1].point.y);
    if (volume > 0)
        return;
    for (size_t i = 0; i < mesh->vertices.count; i++)
        mesh->vertices.at[i].normal = linden_times(mesh->vertices.at[i].normal, -1);
    for (size_t i = 0; i < mesh->indices.count; i += 3) {
        uint32_t first = mesh->indices.at[i];
        mesh->indices.at[i] = mesh->indices.at[i + 1];
        mesh->indices.at[i + 1] = first;
    }
}

void linden_turn_profile(LindenJob *job, const LindenVector *points, size_t count,
                         LindenFluting fluting, LindenMesh *mesh)
{
    Rows rows = trace_profile(job, points, count);
    size_t ridges = linden_max(fluting.count, 1);
    size_t columns =
        ridges * linden_max(COLUMNS_A_RIDGE, 2 * ((COLUMNS / 2 + ridges - 1) / ridges));
    for (size_t i = 0; i < rows.count; i++) {
        add_ring(job, mesh, rows.at[i], fluting, columns, rows.at[rows.count - 1].along);
        if (i > 0)
            linden_mesh_band(job, mesh, (i - 1) * (columns + 1), i * (columns + 1), columns + 1,
                             false);
    }
    face_outwards(mesh, &rows);
    linden_free(rows.at);
}
