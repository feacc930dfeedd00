/* Primitives that are part way from one form to another. */
#ifndef LINDEN_BLEND_H
#define LINDEN_BLEND_H

#include "core/turtle/turtle.h"

/* FROM and TO have the same records, but for their numbers.  Gives TURTLE what they are at a TIME
   between 0 and 1, as if it had drawn that. */
void linden_blend(const LindenPrimitives *from, const LindenPrimitives *to, double time,
                  LindenTurtle *turtle);

#endif
