#include "core/shape/blade.h"

/* The first row also says for what form they all were made. */
struct LindenRow {
    double t, profile;
    double along, rise, cosine, sine;
    double widest, curl, fullness;
};

/* A half leaves the midrib so many times as steeply as the fold says, and flattens from there. */
static const double steepest_fold = 1.3;

/* In radians.  A blade that curls further is bounded by a ball about its base. */
static const double most_boxed_curl = 2;

/* To within 1e-10, in a third of libm's time. */
LINDEN_INLINE void sine_and_cosine(double x, double *sine, double *cosine)
{
    if (fabs(x) > 3.2) {
        *sine = sin(x);
        *cosine = cos(x);
        return;
    }
    double h = x / 4;
    double q = h * h;
    double s =
        h * (1 + q * (-1.0 / 6 +
                      q * (1.0 / 120 + q * (-1.0 / 5040 + q * (1.0 / 362880 - q / 39916800)))));
    double c =
        1 + q * (-0.5 +
                 q * (1.0 / 24 +
                      q * (-1.0 / 720 + q * (1.0 / 40320 + q * (-1.0 / 3628800 + q / 479001600)))));
    double s2 = 2 * s * c;
    double c2 = 1 - 2 * s * s;
    *sine = 2 * s2 * c2;
    *cosine = 1 - 2 * s2 * s2;
}

static const LindenRow *rows_for(LindenJob *job, LindenBladeForms *forms, unsigned count,
                                 double curl, double widest)
{
    LindenRow *rows = forms->rows[count];
    if (!rows) {
        rows = forms->rows[count] = linden_zeroed(job, count + 1, sizeof *rows);
        rows->curl = NAN;
        /* Rows crowd at the ends, where the edge turns fastest. */
        for (unsigned i = 0; i <= count; i++)
            rows[i].t = (1 - cos(M_PI * i / count)) / 2;
    }
    if (rows->widest != widest) {
        rows->widest = widest;
        rows->fullness = 0;
        /* Each end is pointed if the widest place is far from it, and round if near. */
        for (LindenRow *row = rows + 1; row < rows + count; row++) {
            row->profile = pow(row->t / widest, 1.7 * widest) *
                           pow((1 - row->t) / (1 - widest), 1.7 * (1 - widest));
            rows->fullness += row->profile * (row[1].t - row[-1].t) / 2;
        }
    }
    if (rows->curl != curl) {
        rows->curl = curl;
        bool straight = fabs(curl) < 1e-6;
        for (LindenRow *row = rows; row <= rows + count; row++) {
            sine_and_cosine(curl * row->t, &row->sine, &row->cosine);
            row->along = straight ? row->t : row->sine / curl;
            row->rise = straight ? 0 : (1 - row->cosine) / curl;
        }
    }
    return rows;
}

/* Each half flattens towards its edge, but is lit as one smooth trough. */
static const LindenBladeColumn *columns_for(LindenBladeForms *forms, unsigned count, double fold)
{
    LindenBladeColumn *columns = forms->columns[count].at;
    if (forms->columns[count].made && forms->columns[count].fold == fold)
        return columns;
    forms->columns[count].made = true;
    forms->columns[count].fold = fold;
    for (unsigned i = 0; i < count; i++) {
        LindenBladeColumn *own = &columns[i];
        own->across = 2.0 * i / (count - 1) - 1;
        double far = fabs(own->across);
        sine_and_cosine(fold * (steepest_fold - 0.3 * far), &own->rise, &own->out);
        sine_and_cosine(-fold * own->across * (1.5 - 0.4 * far), &own->lean, &own->level);
    }
    return columns;
}

LINDEN_INLINE uint32_t *put_triangle(uint32_t *to, uint32_t a, uint32_t b, uint32_t c)
{
    to[0] = a;
    to[1] = b;
    to[2] = c;
    return to + 3;
}

/* The first and last rows are single points, so half of their triangles are left out. */
static void join_rows(LindenJob *job, uint32_t rows, uint32_t columns, LindenMesh *mesh)
{
    LINDEN_RESERVE(job, mesh->indices.at, mesh->indices.capacity, 6 * (size_t)rows * columns);
    uint32_t *to = mesh->indices.at;
    for (uint32_t row = 0; row < rows; row++)
        for (uint32_t i = row * columns; i + 1 < (row + 1) * columns; i++) {
            if (row > 0)
                to = put_triangle(to, i, i + 1, i + 1 + columns);
            if (row + 1 < rows)
                to = put_triangle(to, i, i + 1 + columns, i + columns);
        }
    mesh->indices.count = (size_t)(to - mesh->indices.at);
}

LINDEN_VECTORISED void linden_blade_mesh(LindenJob *job, const LindenPrimitive *blade,
                                         unsigned rows, unsigned columns, bool full,
                                         LindenBladeForms *forms, LindenMesh *mesh)
{
    const LindenBladeTail *form = LINDEN_BLADE_TAIL(blade);
    const LindenRow *row = rows_for(job, forms, rows, form->curl * (M_PI / 180), form->widest);
    double length = linden_length(blade->axis);
    double half_width = linden_length(form->half_width);
    LindenVector heading = linden_unit(blade->axis);
    LindenVector side =
        half_width > 0 ? linden_times(form->half_width, 1 / half_width) : linden_across(heading);
    LindenVector up = linden_cross(side, heading);
    if (full)
        half_width *= linden_clamp(linden_blade_fullness(form->widest) / row->fullness, 1, 2);

    const LindenBladeColumn *cuts = columns_for(forms, columns, form->fold * (M_PI / 180));
    mesh->vertices.count = ((size_t)rows + 1) * columns;
    LINDEN_RESERVE(job, mesh->vertices.at, mesh->vertices.capacity, mesh->vertices.count);
    LindenVertex *to = mesh->vertices.at;
    for (unsigned r = 0; r <= rows; r++, row++) {
        LindenVector rib = linden_along(linden_along(blade->origin, heading, length * row->along),
                                        up, length * row->rise);
        LindenVector above = linden_along(linden_times(up, row->cosine), heading, -row->sine);
        for (const LindenBladeColumn *cut = cuts; cut < cuts + columns; cut++) {
            double out = cut->out * (cut->across * half_width) * row->profile;
            double rise = cut->rise * (fabs(cut->across) * half_width) * row->profile;
            *to++ = (LindenVertex){linden_along(linden_along(rib, side, out), above, rise),
                                   linden_along(linden_times(above, cut->level), side, cut->lean),
                                   (float)(0.5 + cut->across * row->profile / 2), (float)row->t};
        }
    }
    join_rows(job, rows, columns, mesh);
    if (length == 0 || half_width == 0)
        mesh->indices.count = 0;
}

static LindenVector absolute(LindenVector v)
{
    return (LindenVector){fabs(v.x), fabs(v.y), fabs(v.z)};
}

LINDEN_VECTORISED LindenBox linden_blade_box(const LindenPrimitive *blade,
                                             const LindenPlacing *view)
{
    const LindenBladeTail *form = LINDEN_BLADE_TAIL(blade);
    LindenVector base = linden_into(&view->frame, linden_minus(blade->origin, view->position));
    LindenVector axis = linden_into(&view->frame, blade->axis);
    LindenVector side = linden_into(&view->frame, form->half_width);
    double half_width = linden_length(side);
    double curl = form->curl * (M_PI / 180);
    LindenBox box = LINDEN_NO_BOX;
    if (fabs(curl) > most_boxed_curl || half_width == 0) {
        linden_box_add(&box, base, linden_length(axis) + half_width);
        return box;
    }
    /* The midrib runs no further than AXIS, and rises no more than a parabola of its curvature. */
    LindenVector rise = linden_times(linden_cross(side, axis), curl / 2 / half_width);
    double fold = half_width * linden_lesser(steepest_fold * fabs(form->fold) * (M_PI / 180), 1);
    LindenVector center = linden_along(base, linden_plus(axis, rise), 0.5);
    LindenVector reach =
        linden_along(absolute(side), linden_plus(absolute(axis), absolute(rise)), 0.5);
    linden_box_add(&box, linden_minus(center, reach), fold);
    linden_box_add(&box, linden_plus(center, reach), fold);
    return box;
}

void linden_blade_forms_free(LindenBladeForms *forms)
{
    for (size_t i = 0; i <= LINDEN_MAX_ROWS; i++)
        linden_free(forms->rows[i]);
}
