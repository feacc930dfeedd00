/* Path-traced pictures. */
#ifndef LINDEN_PHOTO_H
#define LINDEN_PHOTO_H

#include "draw/raster/raster.h"
#include "view/framing.h"

void linden_draw_photo(const LindenFraming *framing, LindenImage *image);

#endif
