/* Pictures, for textures and stencils. */
#ifndef LINDEN_PICTURE_H
#define LINDEN_PICTURE_H

#include "core/shape/mesh.h"

/* Rows from the top, of red, green, blue and alpha bytes. */
typedef struct {
    uint8_t *pixels;
    size_t width, height;
} LindenPicture;

/* The mean of PICTURE over a rectangle, in shares of its sides from the bottom left: red, green and
   blue, weighted by opacity, and then opacity, all from 0 to 255. */
void linden_picture_mean(const LindenPicture *picture, double left, double bottom, double right,
                         double top, float mean[4]);

/* Whether any pixel is more clear than opaque. */
bool linden_has_clear_parts(const LindenPicture *picture);

/* Unless PICTURE has clear parts already, makes it clear where it is dark. */
void linden_make_mask(LindenPicture *picture);

#endif
