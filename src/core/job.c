#include "core/job.h"

#include "core/memory.h"
#include "core/threads.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void linden_job_begin(LindenJob *job)
{
    job->blocks = NULL;
    job->message[0] = '\0';
    pthread_mutex_init(&job->lock, NULL);
}

void linden_job_end(LindenJob *job)
{
    linden_free_all(job);
    pthread_mutex_destroy(&job->lock);
}

void linden_fail(LindenJob *job, const char *format, ...)
{
    char message[LINDEN_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    pthread_mutex_lock(&job->lock);
    memcpy(job->message, message, sizeof message);
    pthread_mutex_unlock(&job->lock);
    linden_leave_task();
    job->raise(job);
    abort();
}

void linden_check_size(LindenJob *job, uint64_t modules)
{
    if (modules <= job->max_modules)
        return;
    char subject[48] = "the model";
    if (job->step)
        snprintf(subject, sizeof subject, "step %" PRIu64, job->step);
    linden_fail(job,
                "%s needs at least %" PRIu64 " modules, over the limit of %" PRIu64
                "; take fewer steps or raise --max-modules",
                subject, modules, job->max_modules);
}

void linden_progress(LindenJob *job, uint64_t work)
{
    job->work += work;
    job->poll(job);
}
