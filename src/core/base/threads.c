/* Work is dealt in rounds.  Each worker starts on its own share of a round, so
   that it meets the same part of a word at every step, then steals from the
   others.  The pool serves one caller at a time; any other works alone. */
#include "core/base/threads.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Steps can follow each other within microseconds, so a worker spins before it sleeps. */
enum { ROUND = 2048, SPINS = 400, STACK_BYTES = 1 << 20 };

typedef struct {
    _Alignas(64) atomic_size_t next;
    size_t end;
} Share;

typedef struct {
    Share shares[LINDEN_MAX_THREADS];
    LindenTask *task;
    void *data;
    unsigned workers;
    atomic_bool failed;
} Round;

static struct {
    pthread_mutex_t caller, lock;
    pthread_cond_t wake;
    unsigned started;
    atomic_uint numbered, serial, inside, asleep;
    Round *_Atomic round;
} pool = {.caller = PTHREAD_MUTEX_INITIALIZER,
          .lock = PTHREAD_MUTEX_INITIALIZER,
          .wake = PTHREAD_COND_INITIALIZER};

typedef struct {
    Round *round;
    unsigned worker;
} Part;

static void run_shares(void *data)
{
    Round *round = ((Part *)data)->round;
    unsigned worker = ((Part *)data)->worker;
    for (unsigned turn = 0; turn < round->workers; turn++) {
        Share *share = &round->shares[(worker + turn) % round->workers];
        for (size_t i = share->next++; i < share->end && !round->failed; i = share->next++)
            round->task(round->data, i, worker);
    }
}

static void take_part(Round *round, unsigned worker)
{
    if (!linden_attempt(run_shares, &(Part){round, worker}))
        round->failed = true;
}

static void *serve(void *unused)
{
    unsigned worker = ++pool.numbered;
    for (unsigned seen = 0;;) {
        for (unsigned spin = 0; spin < SPINS && pool.serial == seen; spin++)
            sched_yield();
        if (pool.serial == seen) {
            pthread_mutex_lock(&pool.lock);
            pool.asleep++;
            while (pool.serial == seen)
                pthread_cond_wait(&pool.wake, &pool.lock);
            pool.asleep--;
            pthread_mutex_unlock(&pool.lock);
        }
        seen = atomic_load(&pool.serial);
        pool.inside++;
        Round *round = pool.round;
        if (round && worker < round->workers)
            take_part(round, worker);
        pool.inside--;
    }
    return unused;
}

/* A forked child has none of the parent's threads. */
static void forget_workers(void)
{
    pthread_mutex_init(&pool.caller, NULL);
    pthread_mutex_init(&pool.lock, NULL);
    pthread_cond_init(&pool.wake, NULL);
    pool.started = 0;
    pool.numbered = 0;
    pool.inside = 0;
    pool.asleep = 0;
    pool.round = NULL;
}

static void watch_forks(void) { pthread_atfork(NULL, NULL, forget_workers); }

/* A worker that cannot start is not missed: the others steal its share. */
static void start_workers(unsigned count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_t thread;
    while (pool.started < count && pthread_create(&thread, &attributes, serve, NULL) == 0)
        pool.started++;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void run_round(Round *round)
{
    if (round->workers < 2 || pthread_mutex_trylock(&pool.caller) != 0) {
        take_part(round, 0);
        return;
    }
    if (pool.started < round->workers - 1)
        start_workers(round->workers - 1);
    pool.round = round;
    pool.serial++;
    if (pool.asleep) {
        pthread_mutex_lock(&pool.lock);
        pthread_cond_broadcast(&pool.wake);
        pthread_mutex_unlock(&pool.lock);
    }
    take_part(round, 0);
    pool.round = NULL;
    while (pool.inside)
        sched_yield();
    pthread_mutex_unlock(&pool.caller);
}

void linden_parallel(LindenJob *job, size_t count, LindenTask *task, void *data)
{
    for (size_t first = 0; first < count; first += ROUND) {
        if (first)
            job->poll(job);
        size_t size = linden_min(count - first, ROUND);
        Round round;
        round.task = task;
        round.data = data;
        round.workers = (unsigned)linden_min(job->threads, size);
        atomic_init(&round.failed, false);
        for (unsigned w = 0; w < round.workers; w++) {
            atomic_init(&round.shares[w].next, first + size * w / round.workers);
            round.shares[w].end = first + size * (w + 1) / round.workers;
        }
        run_round(&round);
        if (round.failed) {
            job->raise(job);
            abort();
        }
    }
}
