/* Lit pictures of solids. */
#ifndef LINDEN_SHADED_H
#define LINDEN_SHADED_H

#include "draw/raster/raster.h"

void linden_draw_shaded(const LindenFraming *framing, LindenImage *image);

#endif
