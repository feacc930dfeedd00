/* A framed figure as pixels, flat or shaded. */
#ifndef LINDEN_IMAGE_H
#define LINDEN_IMAGE_H

#include "draw/raster/raster.h"

/* The pixels belong to the job. */
LindenImage linden_draw_image(const LindenFraming *framing);

#endif
