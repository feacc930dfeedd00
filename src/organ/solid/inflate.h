/* Giving a flat organ a body. */
#ifndef LINDEN_INFLATE_H
#define LINDEN_INFLATE_H

#include "core/shape/mesh.h"

/* Turns MESH, which lies where z is 0, into a closed one with a round rim.  It has that THICKNESS
   where it is furthest from its outline. */
void linden_inflate(LindenJob *job, LindenMesh *mesh, double thickness);

#endif
