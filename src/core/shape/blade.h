/* A blade's triangles.  Its midrib is an arc, and its halves rise from it by the fold. */
#ifndef LINDEN_BLADE_H
#define LINDEN_BLADE_H

#include "core/shape/mesh.h"
#include "core/turtle/primitive.h"

enum { LINDEN_MAX_ROWS = 256, LINDEN_MAX_COLUMNS = 5 };

typedef struct LindenRow LindenRow;

/* A place on the way across a blade, from -1 to 1: how far OUT and up it is, in half widths, and
   the LEAN and LEVEL of its normal. */
typedef struct {
    double across, out, rise, lean, level;
} LindenBladeColumn;

/* What the last blades were made from, as the next is likely to be alike.  All zeros at first. */
typedef struct {
    LindenRow *rows[LINDEN_MAX_ROWS + 1]; /* by their number */
    struct {
        bool made;
        double fold;
        LindenBladeColumn at[LINDEN_MAX_COLUMNS];
    } columns[LINDEN_MAX_COLUMNS + 1]; /* likewise */
} LindenBladeForms;

/* Replaces MESH with ROWS bands of 2, 3 or 5 COLUMNS of vertices.  If FULL, it is widened to the
   area that a smooth blade has. */
void linden_blade_mesh(LindenJob *job, const LindenPrimitive *blade, unsigned rows,
                       unsigned columns, bool full, LindenBladeForms *forms, LindenMesh *mesh);

void linden_blade_forms_free(LindenBladeForms *forms);

/* A box that holds a smooth BLADE, in the coordinates of VIEW. */
LindenBox linden_blade_box(const LindenPrimitive *blade, const LindenPlacing *view);

/* The share of its length times its width that a blade covers, if it is WIDEST there. */
static inline double linden_blade_fullness(double widest)
{
    return 0.665 - 0.55 * (widest - 0.5) * (widest - 0.5);
}

#endif
