/* A dense plane fractal has the same small part in thousands of places.  Such a part is painted
   once, finely, as a stamp, and each of its places then costs only its pixels. */
#ifndef LINDEN_STAMPS_H
#define LINDEN_STAMPS_H

#include "core/figure/shared_figure.h"
#include "draw/flat/painter.h"

/* For each of a figure's COUNT entries, whether it has a stamp, and that.  All zeros is none. */
typedef struct {
    bool *chosen;
    LindenStamp *at;
    size_t count;
} LindenStamps;

/* Makes the stamps that save work in FRAMING's picture of SHARED. */
LindenStamps linden_make_stamps(const LindenFraming *framing, const LindenShared *shared);

void linden_stamps_free(LindenStamps *stamps);

#endif
