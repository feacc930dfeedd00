/* Making a stem's cross-section. */
#ifndef LINDEN_SECTION_H
#define LINDEN_SECTION_H

#include "core/shape/organ.h"

/* POINTS are in x and y, and may go round either way. */
void linden_make_section(LindenJob *job, LindenSection *section, const LindenVector *points,
                         size_t count, bool open);

/* A circle, for limbs that are shaped as wood is. */
void linden_make_woody_section(LindenJob *job, LindenSection *section);

#endif
