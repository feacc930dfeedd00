#include "mesh/budget.h"

#include <inttypes.h>

typedef struct {
    LindenMeshSink sink;
    uint64_t triangles;
} Tally;

static void count_piece(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    (void)style;
    ((Tally *)sink)->triangles += piece->indices.count / 3;
}

static uint64_t triangles_at(const LindenFraming *framing, const LindenFineness *fineness)
{
    Tally tally = {{.take = count_piece}, 0};
    linden_mesh_figure(framing->figure, framing->settings, fineness, &tally.sink);
    return tally.triangles;
}

/* Shapes coarsen first; then small things are thinned faster, so that a trunk stays round. */
static LindenFineness coarsened(LindenFineness fineness, double factor)
{
    fineness.least = fineness.grain * factor;
    fineness.grain *= pow(factor, 0.7);
    return fineness;
}

LindenFineness linden_fit_budget(const LindenFraming *framing)
{
    uint64_t budget = framing->settings->triangles;
    LindenFineness finest = linden_fineness(framing);
    if (!budget)
        return finest;
    /* From coarse to fine, since a mesh far over the budget is slow to count. */
    double fits = 0;
    double over = 0;
    uint64_t fewest = 0;
    double coarsest = fmax(linden_box_size(&framing->extent.ink) / 3 / finest.grain, 1);
    for (int halving = 0; over == 0; halving++) {
        double factor = ldexp(coarsest, -halving);
        LindenFineness fineness = factor < 1 ? finest : coarsened(finest, factor);
        uint64_t count = triangles_at(framing, &fineness);
        fewest = fewest ? fewest : count;
        if (count <= budget && factor < 1)
            return finest;
        *(count <= budget ? &fits : &over) = factor;
    }
    if (fewest > budget)
        linden_fail(framing->figure->job,
                    "a budget of %" PRIu64
                    " triangles is too small for this figure; give --triangles %" PRIu64 " or more",
                    budget, fewest);
    for (int round = 0; round < 7; round++) {
        double factor = sqrt(fits * over);
        LindenFineness fineness = coarsened(finest, factor);
        *(triangles_at(framing, &fineness) <= budget ? &fits : &over) = factor;
    }
    return coarsened(finest, fits);
}
