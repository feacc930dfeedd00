/* Outlines and washes.  Both follow the borders between cells, from corner to corner of the grid,
 * and are then smoothed.  Outlines that meet share a corner, so they leave no gap. */
#ifndef LINDEN_BORDERS_H
#define LINDEN_BORDERS_H

#include "draw/ink/drawing.h"

/* Draws silhouettes, margins and creases. */
void linden_ink_outlines(LindenInkDrawing *drawing);

/* Adds a polygon for each color. */
void linden_ink_washes(LindenInkDrawing *drawing);

#endif
