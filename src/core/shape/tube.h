/* A tube's triangles: rings of vertices, each joined to the last, and a cap at either end. */

#ifndef LINDEN_TUBE_H
#define LINDEN_TUBE_H

#include "core/shape/organ.h"

/* A cross-section of a tube.  TANGENT and SIDE are unit vectors at right angles. */
typedef struct {
    LindenVector center, tangent, side;
    double width;
    float flare; /* the slope of the radius */
    float along; /* the texture's v coordinate */
    /* At a sharp bend, the ring is slid along the tangent into the plane with the normal MITRE. */
    bool mitred;
    LindenVector mitre;
} LindenRing;

typedef struct {
    LindenJob *job;
    LindenMesh *mesh;
    const LindenSection *section;
    unsigned sides, wraps;
    bool seam;
    size_t ring_size, last_ring; /* in vertices */
} LindenTube;

typedef enum {
    LINDEN_SMOOTH_CAP,  /* a fan of the ring's own vertices */
    LINDEN_FLAT_CAP,    /* a fan of copies of them, with the normal of the cap */
    LINDEN_CENTERED_CAP /* the same about the ring's centre, which suits any section */
} LindenCap;

/* Empties MESH for a tube with SECTION or, if that is null, with SIDES sides.  Its texture goes
   round WRAPS times.  That needs a SEAM, where each ring has its first vertex again. */
LindenTube linden_begin_tube(LindenJob *job, LindenMesh *mesh, const LindenSection *section,
                             unsigned sides, unsigned wraps, bool seam);

void linden_add_ring(LindenTube *tube, const LindenRing *ring);

/* Closes TUBE, after all its rings, at RING: the LAST one, or else the first. */
void linden_add_cap(const LindenTube *tube, const LindenRing *ring, bool last, LindenCap cap);

/* The ring at END, 0 or 1, of STEM with TAIL. */
LindenRing linden_ring_of(const LindenPrimitive *stem, const LindenLimbTail *tail, size_t end);

/* A tail for a STEM that has none, as if it were part of a straight limb. */
LindenLimbTail linden_straight_tail(const LindenPrimitive *stem);

#endif
