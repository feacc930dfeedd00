/* The triangles round the stems of a limb. */
#ifndef LINDEN_TUBE_H
#define LINDEN_TUBE_H

#include "core/shape/organ.h"

/* Appends to MESH the ring at END, 0 or 1, of STEM, which has a tail.  A round one has SIDES sides.
   Returns the number of its vertices. */
size_t linden_add_ring(LindenJob *job, LindenMesh *mesh, const LindenPrimitive *stem, size_t end,
                       unsigned sides);

/* Closes the ring of COUNT vertices from FIRST, which is at that END of STEM. */
void linden_add_cap(LindenJob *job, LindenMesh *mesh, const LindenPrimitive *stem, size_t end,
                    size_t first, size_t count);

#endif
