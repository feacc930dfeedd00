/* Smooth noise, for what should not look machined. */
#ifndef LINDEN_NOISE_H
#define LINDEN_NOISE_H

#include "core/base/basics.h"
#include "core/base/vector.h"

/* From -1 to 1, with about one bump to a unit.  It repeats after PERIODS along x and y. */
float linden_noise(LindenVector point, const uint32_t periods[2]);

#endif
