/* The organs of a figure, each once, and where they stand. */
#ifndef LINDEN_INSTANCES_H
#define LINDEN_INSTANCES_H

#include "core/base/index.h"
#include "mesh/mesher.h"

/* As glTF has them. */
typedef struct {
    float translation[3], rotation[4], scale[3];
} LindenInstance;

/* A primitive at the origin, and the largest scale that it is placed at. */
typedef struct {
    uint64_t key[6];
    LindenPrimitive records[2];
    LindenStuff stuff;
    double largest;
} LindenPrototype;

/* The instances of one prototype whose colors are alike. */
typedef struct {
    uint64_t key[2];  /* the prototype's number, and the rounded color */
    uint64_t sums[4]; /* of the colors' channels */
    bool plain;
    LINDEN_ARRAY(LindenInstance) instances;
} LindenFlock;

/* All zeros at first. */
typedef struct {
    LINDEN_ARRAY(LindenPrototype) prototypes;
    LINDEN_ARRAY(LindenFlock) flocks;
    LindenIndex prototype_index, flock_index;
} LindenInstances;

/* Whether PRIMITIVE is of a kind that recurs, and is only moved, turned and scaled. */
bool linden_can_instance(const LindenPrimitive *primitive);

void linden_add_instance(LindenJob *job, LindenInstances *instances,
                         const LindenPrimitive *primitive, const LindenStuff *stuff);

LindenColor linden_flock_color(const LindenFlock *flock);

void linden_instances_free(LindenInstances *instances);

#endif
