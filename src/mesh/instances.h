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
    LindenPartStyle style;
    double largest;
} LindenPrototype;

/* The instances of one prototype whose colors are alike. */
typedef struct {
    uint64_t key[2];  /* the prototype's number, and the rounded color */
    uint64_t sums[4]; /* of the colors' channels */
    bool plain;
    LINDEN_ARRAY(LindenInstance) instances;
} LindenInstanceSet;

/* All zeros at first. */
typedef struct {
    LINDEN_ARRAY(LindenPrototype) prototypes;
    LINDEN_ARRAY(LindenInstanceSet) sets;
    LindenIndex prototype_index, set_index;
} LindenInstances;

/* Whether PRIMITIVE is of a kind that recurs, and is only moved, turned and scaled. */
bool linden_can_instance(const LindenPrimitive *primitive);

void linden_add_instance(LindenJob *job, LindenInstances *instances,
                         const LindenPrimitive *primitive, const LindenPartStyle *style);

LindenColor linden_instance_color(const LindenInstanceSet *set);

void linden_instances_free(LindenInstances *instances);

#endif
