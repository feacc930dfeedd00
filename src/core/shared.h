/* Drawing a graph: only as far down as a sink can tell the difference. */
#ifndef LINDEN_SHARED_H
#define LINDEN_SHARED_H

#include "core/growth.h"

typedef struct LindenShared LindenShared;

/* Returns null unless GROWTH has at least LEAST positions and each part of it
   draws the same thing wherever it stands.  The result belongs to the job. */
LindenShared *linden_share(LindenJob *job, const LindenGrowth *growth, double least);

/* SINK must have a DETAIL. */
void linden_play_shared(LindenShared *shared, LindenSink *sink);

#endif
