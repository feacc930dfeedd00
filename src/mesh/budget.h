/* The finest mesh within a number of triangles. */
#ifndef LINDEN_BUDGET_H
#define LINDEN_BUDGET_H

#include "mesh/mesher.h"

/* A mesh within a budget, and what it leaves for foliage. */
typedef struct {
    LindenFineness fineness;
    uint64_t triangles, foliage_count;
    double foliage_area;
} LindenFit;

/* The finest mesh of FRAMING's figure within BUDGET, which is 0 for no limit.  If there are to be
   CARDS, its foliage is set apart and has a fair share of the budget left for it. */
LindenFit linden_fit_budget(const LindenFraming *framing, uint64_t budget, bool cards);

/* A part other than wood, of which thinning to FINENESS leaves little; or null. */
const char *linden_lost_part(const LindenFraming *framing, const LindenFineness *fineness);

/* About how many triangles the mesh has with no budget, from a sample.  A small one may give 0. */
double linden_estimate_triangles(const LindenFraming *framing);

/* Fails unless FRAMING's coordinates fit in floats. */
static inline void linden_need_floats(const LindenFraming *framing)
{
    if (!(linden_length(framing->extent.ink.low) + linden_length(framing->extent.ink.high) < 1e38))
        linden_exceed(framing->figure->job,
                      "the figure's coordinates are over the limit of this format's floats");
}

/* Fails JOB unless a mesh has some TRIANGLES. */
static inline void linden_need_surface(LindenJob *job, uint64_t triangles)
{
    if (!triangles)
        linden_fail(job, "the figure has no surface to make a mesh of");
}

#endif
