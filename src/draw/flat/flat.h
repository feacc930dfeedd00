/* Unlit pictures, as SVG and PDF show them. */
#ifndef LINDEN_FLAT_H
#define LINDEN_FLAT_H

#include "draw/raster/raster.h"

void linden_draw_flat(const LindenFraming *framing, LindenImage *image);

#endif
