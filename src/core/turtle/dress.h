/* The commands that use assets.  Each returns what is wrong, or null. */
#ifndef LINDEN_DRESS_H
#define LINDEN_DRESS_H

#include "core/turtle/turtle.h"

const char *linden_use_material(LindenTurtle *turtle, LindenValue material);

/* SECTION is true for a round one, and false for straight stems. */
const char *linden_smooth_stems(LindenTurtle *turtle, LindenValue section);

/* The COUNT ARGUMENTS are an organ, and perhaps its size, or its length and width. */
const char *linden_draw_organ(LindenTurtle *turtle, const LindenValue *arguments, size_t count);

/* Gives the last record, which is not a tail, the turtle's material; and a stem its tail. */
void linden_dress_last(LindenTurtle *turtle);

#endif
