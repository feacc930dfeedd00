#include "organ/bend.h"

enum { STEPS = LINDEN_BEND_STEPS };
static const double radians = M_PI / 180;

typedef struct {
    const LindenBend *bend;
    double length, half_width;
    LindenVector rib[STEPS + 1];
} Form;

static double sample(const double *profile, double t)
{
    double x = linden_clamp(t * STEPS, 0, STEPS - 1e-9);
    size_t i = (size_t)x;
    return profile[i] + (profile[i + 1] - profile[i]) * (x - (double)i);
}

static LindenVector heading(double degrees)
{
    return (LindenVector){0, cos(degrees * radians), sin(degrees * radians)};
}

static LindenVector bent(const Form *form, double x, double y)
{
    const LindenBend *bend = form->bend;
    double t = y / form->length;
    size_t step = (size_t)linden_clamp(t * STEPS, 0, STEPS - 1);
    double from = (double)step / STEPS;
    LindenVector rib = linden_along(form->rib[step], heading(sample(bend->curl, (from + t) / 2)),
                                    (t - from) * form->length);
    LindenVector ahead = heading(sample(bend->curl, t));
    LindenVector up = {0, -ahead.z, ahead.y};

    /* Each half is an arc, and the fold between them is rounded. */
    double across = x / form->half_width;
    double cup = sample(bend->cup, t) * radians * fabs(across) / 2;
    double lift = sample(bend->fold, t) * radians * fabs(across) / hypot(across, 0.12) + cup;
    double chord = fabs(cup) > 1e-9 ? sin(cup) / cup : 1;
    double round = atan2(x, y - 0.35 * form->length);
    double wave = sample(bend->ruffle, t) * form->half_width * across * across *
                  (sin(7 * round + 1) + 0.6 * sin(12 * round));
    double out = x * chord * cos(lift) - wave * sin(lift + cup) * copysign(1, x);
    double rise = fabs(x) * chord * sin(lift) + wave * cos(lift + cup);
    double twist = sample(bend->twist, t) * radians;
    rib.x += out * cos(twist) + rise * sin(twist);
    return linden_along(rib, up, rise * cos(twist) - out * sin(twist));
}

void linden_stand(LindenMesh *meshes, size_t count, LindenVector base, LindenVector tip,
                  double scale)
{
    LindenVector facing = {0, 0, 0};
    double area = 0;
    for (const LindenMesh *mesh = meshes; mesh < meshes + count; mesh++) {
        for (size_t i = 0; i < mesh->indices.count / 3; i++)
            facing = linden_plus(facing, linden_mesh_face(mesh, i));
        area += linden_mesh_area(mesh);
    }
    /* A closed mesh faces no way. */
    LindenVector y = linden_unit(linden_minus(tip, base));
    LindenVector x = linden_cross(y, facing);
    x = linden_length(x) > area / 10 ? linden_unit(x) : linden_across(y);
    LindenFrame frame = {x, y, linden_cross(x, y)};
    for (LindenMesh *mesh = meshes; mesh < meshes + count; mesh++)
        for (LindenVertex *v = mesh->vertices.at; v != mesh->vertices.at + mesh->vertices.count;
             v++) {
            v->position = linden_times(linden_into(&frame, linden_minus(v->position, base)), scale);
            v->normal = linden_into(&frame, v->normal);
        }
}

void linden_bend(LindenMesh *mesh, const LindenBend *bend)
{
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < mesh->vertices.count; i++)
        linden_box_add(&box, mesh->vertices.at[i].position, 0);
    Form form = {
        bend, box.high.y > 0 ? box.high.y : -box.low.y, fmax(box.high.x, -box.low.x), {{0, 0, 0}}};
    for (size_t i = 0; i < STEPS; i++)
        form.rib[i + 1] = linden_along(
            form.rib[i], heading((bend->curl[i] + bend->curl[i + 1]) / 2), form.length / STEPS);
    double dx = form.half_width / 32;
    double dy = form.length / STEPS;
    for (LindenVertex *v = mesh->vertices.at; v < mesh->vertices.at + mesh->vertices.count; v++) {
        double x = v->position.x;
        double y = v->position.y;
        LindenVector across = linden_minus(bent(&form, x + dx, y), bent(&form, x - dx, y));
        LindenVector along = linden_minus(bent(&form, x, y + dy), bent(&form, x, y - dy));
        LindenFrame axes = {linden_unit(across), linden_unit(along),
                            linden_unit(linden_cross(across, along))};
        v->position = linden_along(bent(&form, x, y), axes.z, v->position.z);
        v->normal = v->normal.z == 1 ? axes.z : linden_unit(linden_out_of(&axes, v->normal));
    }
}
