/* Drawing a shared figure: only as far down as a sink can tell the difference. */
#ifndef LINDEN_SHARED_PLAY_H
#define LINDEN_SHARED_PLAY_H

#include "core/figure/shared_figure.h"

/* Plays SHARED to each of COUNT sinks, which must have a DETAIL.  If there are
   several, each is served inside a task and should skip what is the others' to draw. */
void linden_play_shared(const LindenShared *shared, LindenSink *const *sinks, size_t count);

#endif
