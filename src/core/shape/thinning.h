/* Fewer primitives that look the same from afar.  Of those smaller than a grain a few are kept, and
   enlarged to cover what they all did: stochastic simplification, after Cook and others (2007). */
#ifndef LINDEN_THINNING_H
#define LINDEN_THINNING_H

#include "core/shape/surface.h"

/* All zeros but for the first two, at first. */
typedef struct {
    LindenJob *job;
    double grain;
    double deficit[2]; /* area left out, of stems and of the rest, in that of one that is kept */
    uint64_t draws;
    bool running;
    LindenPrimitive run; /* short stems joined into one */
} LindenThinner;

/* Appends to OUT whatever comes to stand for COUNT more RECORDS. */
void linden_thin(LindenThinner *thinner, const LindenPrimitive *records, size_t count,
                 LindenPrimitives *out);

#endif
