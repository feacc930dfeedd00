/* What is done to a part after the turtle has drawn it, in this order: corners are
   rounded, stems are dashed, and all is clipped.  Each is a sink that feeds the next. */
#ifndef LINDEN_FINISH_H
#define LINDEN_FINISH_H

#include "core/turtle/primitive.h"

/* All zeros does nothing. */
typedef struct {
    bool even_odd;        /* fills leave out what they enclose an even number of times */
    double corner;        /* how far from each corner its rounding begins */
    const double *dashes; /* lengths drawn and left out, in turn */
    size_t dash_count;
    double dash_phase;
    const LindenPrimitive *clips; /* polygons: only what is inside them all remains */
    size_t clip_records;
} LindenFinish;

static inline bool linden_has_finish(const LindenFinish *finish)
{
    return finish->even_odd || finish->corner > 0 || finish->dash_count || finish->clip_records;
}

/* Returns a sink that passes on to NEXT what it takes, finished. */
LindenSink *linden_finish_begin(LindenJob *job, const LindenFinish *finish, LindenSink *next);

/* Passes on what SINK still holds, and frees it.  NEXT is as it was at the beginning. */
void linden_finish_end(LindenSink *sink, const LindenSink *next);

#endif
