/* Lines that are known in space: veins, and stems too thin to have two sides.  Each is drawn where
 * nothing hides it. */
#ifndef LINDEN_MARKS_H
#define LINDEN_MARKS_H

#include "draw/ink/drawing.h"

/* Whether PRIMITIVE is such a stem. */
bool linden_is_one_line(const LindenCamera *camera, const LindenPrimitive *primitive);

/* Whether PRIMITIVE has veins, and is large enough to show them. */
bool linden_shows_veins(const LindenCamera *camera, const LindenPrimitive *primitive);

/* Each of RECORDS is one or the other. */
void linden_ink_marks(LindenInkDrawing *drawing, const LindenPrimitives *records);

#endif
