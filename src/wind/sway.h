/* How a skeleton sways in a wind along x.  The motion is a loop, and a phase from 0 to 1 says how
   far round it is. */
#ifndef LINDEN_SWAY_H
#define LINDEN_SWAY_H

#include "wind/skeleton.h"

enum { LINDEN_SWAY_SECONDS = 4 };

/* How far bone NUMBER is turned from its parent, as a rotation vector. */
LindenVector linden_bone_turn(const LindenSkeleton *skeleton, size_t number, double strength,
                              double phase);

/* From 0 for the stoutest segment to 1 for one that bears nothing. */
double linden_suppleness(const LindenSkeleton *skeleton, const LindenSegment *segment);

/* From 0 to 1: how far a branch at POINT lags in its own swing. */
double linden_sway_lag(const LindenSkeleton *skeleton, LindenVector point);

typedef struct {
    LindenFraming framing;
    LindenFigure figure;
    LindenPart part;
} LindenSwayed;

/* Returns FRAMING, unless it sways; and then one of its figure as the wind has bent it, which is
   made in SWAYED. */
const LindenFraming *linden_begin_sway(LindenSwayed *swayed, const LindenFraming *framing);

void linden_end_sway(LindenSwayed *swayed);

#endif
