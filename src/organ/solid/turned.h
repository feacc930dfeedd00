/* A surface of revolution about the y axis. */
#ifndef LINDEN_TURNED_H
#define LINDEN_TURNED_H

#include "core/shape/mesh.h"

/* Ridges that run from base to tip.  The first lies where u is 0. */
typedef struct {
    unsigned count; /* or 0 */
    double depth;   /* of the furrows, as a share of the radius */
    bool lobed;     /* the ridges are round and the furrows sharp; or else the other way about */
} LindenFluting;

/* Fills MESH.  The profile is a smooth curve through the COUNT POINTS, each a radius and a height,
   with a corner at any that is given twice.  U goes round, and v along the profile. */
void linden_turn_profile(LindenJob *job, const LindenVector *points, size_t count,
                         LindenFluting fluting, LindenMesh *mesh);

#endif
