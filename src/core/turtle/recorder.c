#include "core/turtle/recorder.h"

static void record(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    LindenRecorder *recorder = (LindenRecorder *)sink;
    linden_append_records(recorder->job, &recorder->records, records, count);
}

LindenRecorder linden_recorder(LindenJob *job)
{
    return (LindenRecorder){.sink = {.take = record}, .job = job};
}
