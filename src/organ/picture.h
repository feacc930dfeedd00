/* PNG files, as textures and as leaf cards. */
#ifndef LINDEN_PICTURE_H
#define LINDEN_PICTURE_H

#include "core/shape/mesh.h"

/* Rows from the top, of red, green, blue and alpha bytes. */
typedef struct {
    uint8_t *pixels;
    size_t width, height;
} LindenPicture;

/* Decodes the COUNT BYTES of the file called NAME. */
LindenPicture linden_read_png(LindenJob *job, const char *name, const void *bytes, size_t count);

/* The mean of PICTURE over a rectangle, in shares of its sides from the bottom left: red, green and
   blue, weighted by opacity, and then opacity, all from 0 to 255. */
void linden_picture_mean(const LindenPicture *picture, double left, double bottom, double right,
                         double top, float mean[4]);

/* Fills MESH with the opaque part of PICTURE, 1 high, with the middle of its lower edge at the
 * origin. */
void linden_cut_card(LindenJob *job, const LindenPicture *picture, LindenMesh *mesh);

/* Adds to MESH those parts of a grid of NODES, row by row, where PICTURE is opaque. */
void linden_cut_grid(LindenJob *job, const LindenPicture *picture, const LindenVertex *nodes,
                     size_t columns, size_t rows, LindenMesh *mesh);

#endif
