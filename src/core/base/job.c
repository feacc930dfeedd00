#include "core/base/job.h"

#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void linden_job_begin(LindenJob *job)
{
    job->blocks = NULL;
    job->cleanups = NULL;
    job->message[0] = '\0';
    pthread_mutex_init(&job->lock, NULL);
}

void linden_job_end(LindenJob *job) { pthread_mutex_destroy(&job->lock); }

static _Thread_local jmp_buf *attempt_exit;

bool linden_attempt(void (*work)(void *data), void *data)
{
    jmp_buf here;
    attempt_exit = &here;
    if (setjmp(here) != 0) {
        attempt_exit = NULL;
        return false;
    }
    work(data);
    attempt_exit = NULL;
    return true;
}

static void record(LindenJob *job, LindenFailure failure, const char *format, va_list arguments)
{
    pthread_mutex_lock(&job->lock);
    job->failure = failure;
    vsnprintf(job->message, sizeof job->message, format, arguments);
    pthread_mutex_unlock(&job->lock);
}

static _Noreturn void abandon(LindenJob *job)
{
    if (attempt_exit)
        longjmp(*attempt_exit, 1);
    job->raise(job);
    abort();
}

void linden_fail(LindenJob *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(job, LINDEN_FAULT, format, arguments);
    va_end(arguments);
    abandon(job);
}

void linden_exceed(LindenJob *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(job, LINDEN_EXCESS, format, arguments);
    va_end(arguments);
    abandon(job);
}

void linden_check_size(LindenJob *job, uint64_t modules)
{
    if (modules <= job->max_modules)
        return;
    char subject[48] = "the model";
    if (job->step)
        snprintf(subject, sizeof subject, "step %" PRIu64, job->step);
    linden_exceed(job,
                  "%s needs at least %" PRIu64 " modules, over the limit of %" PRIu64
                  "; take fewer steps or raise --max-modules",
                  subject, modules, job->max_modules);
}

void linden_progress(LindenJob *job, uint64_t work)
{
    job->work += work;
    job->poll(job);
}
