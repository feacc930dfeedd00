/* A sink that keeps what it takes. */
#ifndef LINDEN_RECORDER_H
#define LINDEN_RECORDER_H

#include "core/turtle/primitive.h"

typedef struct {
    LindenSink sink;
    LindenJob *job;
    LindenPrimitives records;
} LindenRecorder;

LindenRecorder linden_recorder(LindenJob *job);

#endif
