/* Foliage is whatever a mesh finds too small: leaves, needles, twigs and little groups of them. */
#ifndef LINDEN_FOLIAGE_H
#define LINDEN_FOLIAGE_H

#include "mesh/budget.h"

/* One such primitive, as a box. */
typedef struct {
    size_t record, part;
    LindenVector center;
    LindenFrame
        reach;   /* from the centre to its faces; y is the way it points, and z the way it faces */
    double area; /* of its shadow: the mean over all directions */
    bool flat;
    LindenVector color; /* in linear light */
    double form;        /* from 0 to 1, and the same for each copy of one organ */
} LindenSprig;

typedef struct {
    LindenPrimitives records;
    LINDEN_ARRAY(LindenSprig) sprigs;
    LINDEN_ARRAY(const char *) parts; /* twigs count as the part that has most area */
} LindenFoliage;

/* What FIT leaves out of FRAMING's mesh. */
LindenFoliage linden_gather_foliage(const LindenFraming *framing, const LindenFit *fit);

void linden_foliage_free(LindenFoliage *foliage);

#endif
