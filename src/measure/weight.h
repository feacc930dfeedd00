/* How a plant bends under its own weight.  Lengths are in metres, and gravity is along -y. */
#ifndef LINDEN_WEIGHT_H
#define LINDEN_WEIGHT_H

#include "core/grow/stream.h"

typedef struct {
    double stiffness; /* Young's modulus, in pascals */
    double density;   /* of stems, spheres and closed meshes, in kilograms to the cubic metre */
    bool sets;        /* new wood grows without strain, and so keeps the bend that it grew in */
} LindenWood;

typedef LINDEN_ARRAY(LindenBending) LindenBendings;

/* Returns the bends of PLANT, a stored word, at rest.  The bends that it has are those of its last
   step, and matter only if the WOOD sets. */
LindenBendings linden_bend_by_weight(LindenJob *job, const LindenStream *plant, LindenWood wood);

#endif
