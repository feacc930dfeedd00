/* The ink look.  A figure becomes a plane one, of lines and washes, which every format draws as it
 * would any other. */
#ifndef LINDEN_INK_H
#define LINDEN_INK_H

#include "view/framing.h"

typedef struct {
    LindenFraming framing;
    LindenFigure figure;
    LindenPart part;
    LindenSettings settings;
} LindenInk;

/* Returns FRAMING, unless it has the ink look; and then that of its drawing, which is made in INK.
 */
const LindenFraming *linden_begin_ink(LindenInk *ink, const LindenFraming *framing);

void linden_end_ink(LindenInk *ink);

#endif
