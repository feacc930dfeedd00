/* Binary STL, in millimetres, standing on z = 0. */
#include "formats/formats.h"
#include "mesh/budget.h"
#include "mesh/skin.h"

#include <inttypes.h>

typedef struct {
    LindenOutput *output;
    LindenBox box;
} Stl;

static void measure_facet(void *data, const LindenVector corners[3])
{
    for (size_t k = 0; k < 3; k++)
        linden_box_add(&((Stl *)data)->box, corners[k], 0);
}

static void put_facet(void *data, const LindenVector corners[3])
{
    const Stl *stl = data;
    float parts[12];
    for (size_t k = 0; k < 3; k++)
        linden_to_floats(parts + 3 + 3 * k, linden_minus(corners[k], stl->box.low));
    LindenVector first = linden_from_floats(parts + 3);
    linden_to_floats(parts,
                     linden_unit(linden_cross(linden_minus(linden_from_floats(parts + 6), first),
                                              linden_minus(linden_from_floats(parts + 9), first))));
    linden_put_words(stl->output, parts, 12, sizeof *parts);
    linden_put(stl->output, "\0", 2);
}

void linden_write_stl(const LindenExport *export)
{
    LindenOutput *output = export->output;
    const LindenSettings *settings = export->framings->settings;
    uint64_t budget = settings->triangles.at[0];
    LindenSolid solid = linden_solid(export->framings, 0);
    uint64_t triangles = linden_skin(&solid, NULL, NULL);
    while (budget && triangles > budget) {
        double coarsest = linden_coarsest_cell(settings->least_thickness);
        if (solid.cell >= coarsest)
            linden_fail(output->job,
                        "a budget of %" PRIu64
                        " triangles is too small for this solid, which needs %" PRIu64
                        "; raise --triangles or --least-thickness",
                        budget, triangles);
        linden_free(solid.depths);
        solid = linden_solid(
            export->framings,
            fmin(1.03 * solid.cell * sqrt((double)triangles / (double)budget), coarsest));
        triangles = linden_skin(&solid, NULL, NULL);
    }
    linden_need_surface(output->job, triangles);
    linden_put(output, (const char[80]){"Linden, in millimetres"}, 80);
    linden_put_word(output, (uint32_t)triangles);
    Stl stl = {output, LINDEN_NO_BOX};
    linden_skin(&solid, measure_facet, &stl);
    linden_skin(&solid, put_facet, &stl);
    linden_free(solid.depths);
    export->report->pieces = solid.pieces;
}
