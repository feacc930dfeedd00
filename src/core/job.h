/* A job is one call into the engine.  It owns every block allocated for it, so
   a failure, or a host that never returns from a callback, leaks nothing: the
   host ends the job and the blocks go with it.  That is why no function in the
   core returns an error code for lack of memory. */
#ifndef LINDEN_JOB_H
#define LINDEN_JOB_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Marks a loop to compile once for each vector unit; the loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define LINDEN_VECTORISED                                                                          \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define LINDEN_VECTORISED
#endif

#define LINDEN_INLINE static inline __attribute__((always_inline))

enum { LINDEN_MAX_THREADS = 64, LINDEN_MESSAGE_SIZE = 512 };

typedef struct LindenBlock LindenBlock;
typedef struct LindenJob LindenJob;

struct LindenJob {
    /* Set by the host.  Both run on the host's thread; RAISE must not return. */
    void (*raise)(LindenJob *job);
    void (*poll)(LindenJob *job);
    unsigned threads;
    uint64_t max_modules;
    uint64_t step; /* the step under way, for messages; 0 outside derivation */

    uint64_t work; /* modules handled so far, for progress */
    char message[LINDEN_MESSAGE_SIZE];
    size_t budget; /* bytes the process may hold; 0 until first needed */
    LindenBlock *blocks;
    pthread_mutex_t lock;
};

void linden_job_begin(LindenJob *job);
void linden_job_end(LindenJob *job);

/* Abandons the job, from any of its threads. */
_Noreturn void linden_fail(LindenJob *job, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Fails if MODULES is over the job's limit. */
void linden_check_size(LindenJob *job, uint64_t modules);

/* Records WORK more modules done and lets the host interrupt. */
void linden_progress(LindenJob *job, uint64_t work);

static inline size_t linden_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t linden_max(size_t a, size_t b) { return a > b ? a : b; }

#endif
