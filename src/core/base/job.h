/* A job is one call into the engine.  It owns every block allocated for it, so
   a failure, or a host that never returns from a callback, leaks nothing: the
   host frees them all and ends the job.  That is why no function in the
   core returns an error code for lack of memory. */
#ifndef LINDEN_JOB_H
#define LINDEN_JOB_H

#include "core/base/basics.h"

#include <pthread.h>

enum { LINDEN_MAX_THREADS = 64, LINDEN_MESSAGE_SIZE = 512 };

typedef enum {
    LINDEN_FAULT, /* something is wrong with the model or a file */
    LINDEN_EXCESS /* the work is sound, but over a limit */
} LindenFailure;

typedef struct LindenAsset LindenAsset;
typedef struct LindenBlock LindenBlock;
typedef struct LindenJob LindenJob;

/* A way to release what a library holds for a job. */
typedef struct LindenCleanup {
    void (*run)(void *data);
    void *data;
    struct LindenCleanup *next;
} LindenCleanup;

struct LindenJob {
    /* Set by the host.  Both run on the host's thread; RAISE must not return. */
    void (*raise)(LindenJob *job);
    void (*poll)(LindenJob *job);
    const LindenAsset *(*asset)(uint64_t value); /* null if VALUE is none; for any thread */
    unsigned threads;
    uint64_t max_modules;
    size_t share;    /* the most bytes that this process may hold, if it is one of several; or 0 */
    unsigned shrink; /* for testing: halves the limits that are powers of two so many times */
    uint64_t step;   /* the step under way, for messages; 0 outside derivation */

    uint64_t work; /* modules handled so far, for progress */
    double drawn;  /* the share of a slow picture that is done, likewise; or 0 */
    LindenFailure failure;
    char message[LINDEN_MESSAGE_SIZE];
    size_t budget; /* bytes the process may hold; 0 until first needed */
    LindenBlock *blocks;
    LindenCleanup *cleanups;
    pthread_mutex_t lock;
};

void linden_job_begin(LindenJob *job);
void linden_job_end(LindenJob *job);

/* Has CLEANUP run when it is popped, or else before JOB's blocks are freed.  For the host's thread.
 */
static inline void linden_push_cleanup(LindenJob *job, LindenCleanup *cleanup)
{
    cleanup->next = job->cleanups;
    job->cleanups = cleanup;
}

static inline void linden_pop_cleanup(LindenJob *job)
{
    const LindenCleanup *cleanup = job->cleanups;
    job->cleanups = cleanup->next;
    cleanup->run(cleanup->data);
}

/* Abandons the job, from any of its threads. */
_Noreturn void linden_fail(LindenJob *job, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Likewise, for a LINDEN_EXCESS. */
_Noreturn void linden_exceed(LindenJob *job, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Calls WORK on DATA.  If that fails a job, returns false in place of raising the failure. */
bool linden_attempt(void (*work)(void *data), void *data);

/* Fails if MODULES is over the job's limit. */
void linden_check_size(LindenJob *job, uint64_t modules);

/* Likewise for a word of LENGTH symbols, of which MODULES are not brackets.  Brackets alone must
 * meet the limit too. */
static inline void linden_check_word_size(LindenJob *job, uint64_t modules, uint64_t length)
{
    const uint64_t symbols_per_module = 4;
    linden_check_size(job, linden_max(modules, length / symbols_per_module));
}

/* Records WORK more modules done and lets the host interrupt. */
void linden_progress(LindenJob *job, uint64_t work);

#endif
