/* Primitives that are part way from one form to another. */
#ifndef LINDEN_BLEND_H
#define LINDEN_BLEND_H

#include "core/base/index.h"
#include "core/shape/organ.h"
#include "core/turtle/turtle.h"

typedef struct {
    uint64_t key[2]; /* the organs that it lies between */
    LindenOrgan *organ;
} LindenMorph;

/* The organs that have been made for one time.  They last until another is asked for.  All zeros is
   none. */
typedef struct {
    double time;
    LINDEN_ARRAY(LindenMorph) made;
    LindenIndex index;
} LindenMorphs;

/* FROM and TO have the same records, but for their numbers.  Gives TURTLE what they are at a TIME
   between 0 and 1, as if it had drawn that. */
void linden_blend(const LindenPrimitives *from, const LindenPrimitives *to, double time,
                  LindenMorphs *morphs, LindenTurtle *turtle);

#endif
