/* Shade, as a pen gives it. */
#ifndef LINDEN_SHADING_H
#define LINDEN_SHADING_H

#include "draw/ink/drawing.h"

void linden_ink_hatching(LindenInkDrawing *drawing);
void linden_ink_stipple(LindenInkDrawing *drawing);

#endif
