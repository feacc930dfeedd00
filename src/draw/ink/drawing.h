/* The lines of an ink drawing while it is made.  Places are in the picture's pixels. */
#ifndef LINDEN_DRAWING_H
#define LINDEN_DRAWING_H

#include "core/base/clip.h"
#include "draw/ink/visible.h"
#include "draw/pen/overlaps.h"

/* From the finest to the boldest. */
typedef enum { LINDEN_FINE_NIB, LINDEN_MEDIUM_NIB, LINDEN_BOLD_NIB, LINDEN_NIBS } LindenNib;

typedef struct {
    LindenJob *job;
    LindenVisible visible;
    LindenLines lines[LINDEN_NIBS];
    LindenPrimitives washes; /* polygons */
} LindenInkDrawing;

static inline void linden_ink_line(LindenInkDrawing *drawing, LindenNib nib, LindenVector from,
                                   LindenVector to)
{
    if (!linden_same_point(from, to))
        LINDEN_PUSH(drawing->job, drawing->lines[nib], (LindenLine){{from, to}, 0});
}

#endif
