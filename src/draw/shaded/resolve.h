/* The last step for a tile: its transparent layer, over its opaque samples, over the scenery. */
#ifndef LINDEN_RESOLVE_H
#define LINDEN_RESOLVE_H

#include "draw/shaded/shade.h"

typedef struct {
    const LindenCamera *camera; /* of the tile alone */
    int left, top;              /* in the image */
    /* Each has a sum for every pixel of the tile, or is null.  A transparent one's COUNT is its
       optical depth. */
    const LindenPixelSum *opaque, *transparent;
} LindenLayers;

/* Writes the pixels of a tile with LAYERS into IMAGE. */
void linden_resolve(const LindenShader *shader, const LindenLayers *layers, LindenColor background,
                    LindenImage *image);

#endif
