/* A blade's box decides which tiles scan it and whether it is hidden, so it must hold it all. */
#include "check.h"
#include "core/base/random.h"
#include "core/shape/blade.h"

enum { BLADES = 4000, ROWS = 24 };

/* About half are square to the axes, where a box has no room to spare. */
static LindenFrame some_frame(uint64_t seed)
{
    LindenFrame frame = LINDEN_IDENTITY;
    LindenVector axis = {linden_uniform(seed, 0, -1, 1), linden_uniform(seed, 1, -1, 1),
                         linden_uniform(seed, 2, -1, 1)};
    if (seed % 2)
        linden_swing(&frame, linden_unit(axis), linden_uniform(seed, 3, 0, 2 * M_PI));
    return frame;
}

/* How far the furthest vertex of MESH is outside BOX, which is in the coordinates of VIEW. */
static double overhang(const LindenMesh *mesh, const LindenBox *box, const LindenPlacing *view)
{
    double most = 0;
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        LindenVector from_view = linden_minus(mesh->vertices.at[i].position, view->position);
        most = fmax(most, linden_box_square(box, linden_into(&view->frame, from_view)));
    }
    return sqrt(most);
}

void test_blades(LindenJob *job)
{
    LindenBladeForms forms = {0};
    LindenMesh mesh = {0};
    double worst = 0;
    for (uint64_t number = 1; number <= BLADES; number++) {
        uint64_t seed = linden_mix(number);
        LindenFrame own = some_frame(linden_mix(seed));
        LindenPlacing view = {{1, -2, 3}, some_frame(linden_mix(seed + 1))};
        const LindenPrimitive blade[2] = {
            {.shape = LINDEN_BLADE, .origin = {4, 5, 6}, .axis = linden_times(own.y, 2)},
            {.blade_tail = {linden_times(own.x, linden_uniform(seed, 0, 0.02, 2)),
                            .curl = linden_uniform(seed, 1, -200, 200),
                            .fold = linden_uniform(seed, 2, -90, 90),
                            .widest = linden_uniform(seed, 3, 0.1, 0.9)}}};
        linden_blade_mesh(job, blade, ROWS, LINDEN_MAX_COLUMNS, false, &forms, &mesh);
        LindenBox box = linden_blade_box(blade, &view);
        worst = fmax(worst, overhang(&mesh, &box, &view));
    }
    check_near("a blade is inside its box, however it is curled, folded and seen", 0, worst);
    linden_mesh_free(&mesh);
    linden_blade_forms_free(&forms);
}
