/* A figure is a drawing that can be played any number of times, with the same
   primitives each time.  Every picture and mesh is made from one. */
#ifndef LINDEN_FIGURE_H
#define LINDEN_FIGURE_H

#include "core/figure/finish.h"
#include "core/figure/near_plane.h"
#include "core/figure/shared_figure.h"
#include "core/figure/stem_style.h"
#include "core/figure/tween.h"
#include "core/turtle/recorder.h"

/* Either a stream, or RECORDS if its grammar is null. */
typedef struct {
    LindenStream stream;
    /* If TWEEN is not null, the part is at TIME on the way from EARLIER.  Parts may share a tween.
     */
    LindenTween *tween;
    LindenStream earlier;
    LindenTrace trace;
    double time;
    LindenColor fill; /* of what its stems enclose; 0 for none */
    LindenFinish finish;
    const LindenPrimitive *records;
    size_t record_count;
    bool as_drawn;    /* the records' stems are yet to be joined into limbs */
    uint64_t modules; /* that the stream is known or all but certain to make, or 0 */
    LindenShared *shared;
    bool plain; /* is known to have no groups, and if a stream no limbs */
} LindenPart;

typedef struct {
    LindenJob *job;
    LindenPart *parts;
    size_t count;
    LindenStemStyle stems; /* a figure with a style is not shared */
    double pixel;          /* in model units, once it is framed */
    LindenNearPlane near;  /* only for a figure that is not shared */
    bool keeps_stems;      /* even once it is held, a sink can have its stems as they were drawn */
} LindenFigure;

/* Runs a stream's render rules once.  SINK may be null. */
void linden_play_part(LindenJob *job, const LindenPart *part, LindenSink *sink);

/* Makes the parts repeatable, by recording those with closures.  Parts with at
   least SHARE_FROM positions are shared if they can be. */
void linden_figure_prepare(LindenFigure *figure, double share_from);

/* Records the parts of fewer than MOST modules, for a figure that is to be played often. */
void linden_figure_hold(const LindenFigure *figure, uint64_t most);

void linden_figure_play(const LindenFigure *figure, LindenSink *sink);

/* Likewise, but groups come as they are. */
void linden_figure_play_whole(const LindenFigure *figure, LindenSink *sink);

/* Whether FIGURE lies between two steps. */
bool linden_figure_is_between(const LindenFigure *figure);

bool linden_figure_is_shared(const LindenFigure *figure);

#endif
