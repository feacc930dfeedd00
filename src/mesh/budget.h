/* The finest mesh within a number of triangles. */
#ifndef LINDEN_BUDGET_H
#define LINDEN_BUDGET_H

#include "mesh/mesher.h"

/* The detail for FRAMING's figure, within its settings' budget if they have one. */
LindenFineness linden_fit_budget(const LindenFraming *framing);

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
