/* Giving a flat organ its form.  Its midrib runs up the y axis, and its upper side faces z. */
#ifndef LINDEN_BEND_H
#define LINDEN_BEND_H

#include "core/shape/mesh.h"

enum { LINDEN_BEND_STEPS = 64 };

/* Each is given at even steps from the base to the tip.  All are in degrees but the last, which is
   the height of the margin's waves as a share of the width. */
typedef struct {
    double curl[LINDEN_BEND_STEPS + 1], twist[LINDEN_BEND_STEPS + 1], fold[LINDEN_BEND_STEPS + 1],
        cup[LINDEN_BEND_STEPS + 1], ruffle[LINDEN_BEND_STEPS + 1];
} LindenBend;

/* Moves COUNT MESHES together so that BASE is at the origin, TIP is on the y axis and they face z
   as nearly as they can, and multiplies their size by SCALE. */
void linden_stand(LindenMesh *meshes, size_t count, LindenVector base, LindenVector tip,
                  double scale);

/* A mesh that has thickness keeps it, to either side of the bent sheet. */
void linden_bend(LindenMesh *mesh, const LindenBend *bend);

#endif
