/* The turtle's polygons and filled paths.  Each returns null, or why it did nothing. */
#ifndef LINDEN_OUTLINE_H
#define LINDEN_OUTLINE_H

#include "core/turtle/turtle.h"

const char *linden_add_vertex(LindenTurtle *turtle);
const char *linden_end_polygon(LindenTurtle *turtle);

void linden_begin_fill(LindenTurtle *turtle);

/* Fills what the stems since the matching begin enclose, beneath them. */
const char *linden_end_fill(LindenTurtle *turtle, const LindenColor *top,
                            const LindenColor *bottom);

/* Finds where the last run of joined stems in the open fill began. */
const char *linden_path_start(LindenTurtle *turtle, LindenVector pen, LindenVector *start);

const char *linden_repaint_path(LindenTurtle *turtle);

#endif
