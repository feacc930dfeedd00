/* A tween is the drawings of two generations, cut and paired so that one can flow into the other.
 */
#ifndef LINDEN_TWEEN_H
#define LINDEN_TWEEN_H

#include "core/figure/blend.h"
#include "core/grow/stream.h"
#include "core/grow/trace.h"

/* The two have the same records, but for their numbers.  All zeros is none. */
typedef struct {
    LindenPrimitives from, to;
    LindenMorphs morphs;
    const uint32_t *made_for; /* the starts of the trace */
} LindenTween;

/* Makes TWEEN that of the stored words FROM and TO, unless it is already.  A TRACE with no length
   says only that the one became the other. */
void linden_tween_make(LindenJob *job, LindenTween *tween, const LindenStream *from,
                       const LindenStream *to, const LindenTrace *trace);

#endif
