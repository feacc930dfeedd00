/* The one pool of worker threads. */
#ifndef LINDEN_THREADS_H
#define LINDEN_THREADS_H

#include "core/base/job.h"

/* WORKER is below the job's thread count, and no two tasks run with the same one at once. */
typedef void LindenTask(void *data, size_t index, unsigned worker);

/* Runs TASK for every index below COUNT, polling now and then.  A task may fail
   the job but must not call the host. */
void linden_parallel(LindenJob *job, size_t count, LindenTask *task, void *data);

#endif
