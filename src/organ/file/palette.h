/* A mesh's vertex colors, as a texture. */
#ifndef LINDEN_PALETTE_H
#define LINDEN_PALETTE_H

#include "organ/picture.h"

/* COLORS has red, green and blue from 0 to 1 for each of MESH's vertices.  Returns a picture, and
   gives each vertex the place in it that has its color. */
LindenPicture linden_palette(LindenJob *job, LindenMesh *mesh, const LindenVector *colors);

#endif
