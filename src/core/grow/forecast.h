/* Foreseeing how much a stream will make, in a few milliseconds. */
#ifndef LINDEN_FORECAST_H
#define LINDEN_FORECAST_H

#include "core/grow/stream.h"

/* A number of modules that STREAM is all but certain to cost, though perhaps far fewer than it
   will.  What a rule makes by looking at its neighbours or by calling the host is not counted. */
uint64_t linden_forecast(LindenJob *job, const LindenStream *stream, bool interpret);

/* Fails if the forecast for STREAM, uninterpreted, is over the limit. */
void linden_check_forecast(LindenJob *job, const LindenStream *stream);

#endif
