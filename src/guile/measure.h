/* Rows, totals and bending, for Scheme. */
#ifndef LINDEN_GUILE_MEASURE_H
#define LINDEN_GUILE_MEASURE_H

#include "core/figure/figure.h"

#include <libguile.h>

/* A list of the length, area, volume, crown width and hull volume, and then a pair of the count and
   the length of the stems of each order. */
SCM linden_totals_to_scm(const LindenFigure *figure);

void linden_init_measures(void);

#endif
