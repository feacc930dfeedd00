/* Cutting a mesh out by the opacity of its texture.  What is clear is really gone, so pictures,
   shadows, light, areas and exports all agree. */
#ifndef LINDEN_STENCIL_H
#define LINDEN_STENCIL_H

#include "organ/picture.h"

/* Fills MESH with a rectangle of ASPECT, 1 high, with the middle of its lower edge at the origin.
   It is fine enough to bend. */
void linden_card_mesh(LindenJob *job, double aspect, LindenMesh *mesh);

/* Leaves of MESH the parts where PICTURE, which repeats, is more opaque than clear. */
void linden_cut_out(LindenJob *job, LindenMesh *mesh, const LindenPicture *picture);

#endif
