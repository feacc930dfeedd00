/* A limb is a strand of stems that have a material or are smooth.  This sink holds such stems until
   their limb is whole, and passes them on with their tails filled in; smooth ones as many short
   stems along a curve.  All else goes straight through. */
#ifndef LINDEN_LIMBS_H
#define LINDEN_LIMBS_H

#include "core/shape/wood.h"

typedef struct {
    LindenStrands strands;
    LindenSink sink;
    LindenSink *next;
    LindenPrimitives out;
    LindenJoints shaped;
} LindenLimbs;

LindenLimbs linden_limbs(LindenJob *job, LindenSink *next);

/* Passes on what is left. */
void linden_limbs_end(LindenLimbs *limbs);

#endif
