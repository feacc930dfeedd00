/* Which module is seen at a place in a picture. */
#ifndef LINDEN_PICK_H
#define LINDEN_PICK_H

#include "view/framing.h"

typedef struct {
    size_t position;
    double depth; /* larger is nearer; minus infinity if nothing is there */
} LindenPick;

/* Finds the module of PLANT, a stored word, that FRAMING shows at the pixel X, Y, or very near it.
 */
LindenPick linden_pick(const LindenFraming *framing, const LindenStream *plant, double x, double y);

#endif
