/* What a whole figure amounts to. */
#ifndef LINDEN_TOTALS_H
#define LINDEN_TOTALS_H

#include "core/figure/figure.h"
#include "core/shape/sizes.h"

/* The stems that are so many branches from the root. */
typedef struct {
    uint64_t stems;
    double length;
} LindenOrder;

typedef struct {
    LindenSizes sizes;
    /* Of the convex hull, with stems as lines: its greatest width on the level, and its volume. */
    double crown_width, hull_volume;
    LINDEN_ARRAY(LindenOrder) orders;
} LindenTotals;

LindenTotals linden_totals(const LindenFigure *figure);

#endif
