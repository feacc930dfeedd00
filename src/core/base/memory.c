/* A block is a header and its bytes, on its job's doubly linked list.  Large
   blocks are mapped on huge pages and a few are kept for reuse, because the page
   faults of a fresh buffer cost more than rewriting the modules in it. */
#include "core/base/memory.h"

#include "core/base/available.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct LindenBlock {
    LindenBlock *previous, *next;
    LindenJob *job;
    size_t bytes; /* header and slack included */
};

enum { HUGE_PAGE = 2 << 20, SPARE_BLOCKS = 8, SPARE_BYTES = 16 << 20 };

#ifdef __SANITIZE_ADDRESS__
static const size_t mapped_from = SIZE_MAX; /* the sanitizer watches only malloc */
#else
static const size_t mapped_from = 256 << 10;
#endif

#if HAVE_MREMAP
static const bool can_remap = true;
#else
static const bool can_remap = false;
#endif

static atomic_size_t in_use;
static atomic_uint_fast64_t failure_countdown;
static LindenBlock *spare[SPARE_BLOCKS];
static size_t oldest_spare;
static pthread_mutex_t spare_lock = PTHREAD_MUTEX_INITIALIZER;

size_t linden_memory_in_use(void) { return in_use; }

void linden_fail_allocation(uint64_t count) { failure_countdown = count; }

static void attach(LindenBlock *block, LindenJob *job)
{
    block->job = job;
    if (!job)
        return;
    pthread_mutex_lock(&job->lock);
    block->previous = NULL;
    block->next = job->blocks;
    if (block->next)
        block->next->previous = block;
    job->blocks = block;
    pthread_mutex_unlock(&job->lock);
}

static LindenJob *detach(LindenBlock *block)
{
    LindenJob *job = block->job;
    if (!job)
        return NULL;
    pthread_mutex_lock(&job->lock);
    *(block->previous ? &block->previous->next : &job->blocks) = block->next;
    if (block->next)
        block->next->previous = block->previous;
    pthread_mutex_unlock(&job->lock);
    block->job = NULL;
    return job;
}

/* Returns the largest spare block that has BYTES, or that is worth growing to them; or null. */
static LindenBlock *take_spare(size_t bytes)
{
    size_t least = can_remap ? bytes / 2 : bytes;
    size_t best = SPARE_BLOCKS;
    pthread_mutex_lock(&spare_lock);
    for (size_t i = 0; i < SPARE_BLOCKS; i++)
        if (spare[i] && spare[i]->bytes >= least && spare[i]->bytes <= bytes) {
            best = i;
            least = spare[i]->bytes;
        }
    LindenBlock *block = NULL;
    if (best < SPARE_BLOCKS) {
        block = spare[best];
        spare[best] = NULL;
    }
    pthread_mutex_unlock(&spare_lock);
    return block;
}

static void release(LindenBlock *block)
{
    if (block->bytes < mapped_from) {
        free(block);
        return;
    }
    if (block->bytes <= SPARE_BYTES) {
        pthread_mutex_lock(&spare_lock);
        size_t slot = 0;
        while (slot < SPARE_BLOCKS && spare[slot])
            slot++;
        if (slot == SPARE_BLOCKS)
            slot = oldest_spare++ % SPARE_BLOCKS;
        LindenBlock *evicted = spare[slot];
        spare[slot] = block;
        pthread_mutex_unlock(&spare_lock);
        block = evicted;
    }
    if (block)
        munmap(block, block->bytes);
}

static bool within_budget(LindenJob *job, size_t more)
{
    pthread_mutex_lock(&job->lock);
    if (!job->budget)
        job->budget = in_use + linden_available_memory() / 10 * 9 + 1;
    if (job->share)
        job->budget = linden_min(job->budget, job->share);
    bool fits = in_use + more <= job->budget;
    pthread_mutex_unlock(&job->lock);
    return fits;
}

/* Returns a mapping of BYTES, or null.  If OLD is not null, the mapping takes its place. */
static LindenBlock *map(LindenBlock *old, size_t bytes)
{
    LindenBlock *block = MAP_FAILED;
#if HAVE_MREMAP
    if (old)
        block = mremap(old, old->bytes, bytes, MREMAP_MAYMOVE);
#endif
    if (block == MAP_FAILED) {
        block = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (block == MAP_FAILED)
            return NULL;
        if (old) {
            memcpy(block, old, old->bytes);
            munmap(old, old->bytes);
        }
    }
#if HAVE_DECL_MADV_HUGEPAGE
    madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return block;
}

/* Returns OLD, which may be null, moved to a block of BYTES, or null. */
static LindenBlock *move(LindenJob *job, LindenBlock *old, size_t bytes)
{
    if (failure_countdown && --failure_countdown == 0)
        return NULL;
    if (bytes < mapped_from)
        return realloc(old, bytes);

    bool remap = old && old->bytes >= mapped_from;
    LindenBlock *start = remap ? old : take_spare(bytes);
    LindenBlock *block = start;
    if (!start || start->bytes < bytes) {
        block = within_budget(job, bytes - (old ? old->bytes : 0)) ? map(start, bytes) : NULL;
        if (!block && start && !remap)
            release(start);
    }
    if (block && old && !remap) {
        memcpy(block, old, old->bytes);
        free(old);
    }
    return block;
}

static _Noreturn void out_of_memory(LindenJob *job, double bytes)
{
    char during[48] = "";
    if (job->step)
        snprintf(during, sizeof during, " at step %" PRIu64, job->step);
    linden_exceed(job,
                  "out of memory%s: %.0f MB more, beside %zu MB in use, is over the limit of "
                  "what is available; take fewer steps",
                  during, bytes / 1e6 + 0.5, linden_memory_in_use() / 1000000);
}

void *linden_resize(LindenJob *job, void *block, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 4 / size)
        out_of_memory(job, (double)count * (double)size);
    size_t bytes = sizeof(LindenBlock) + count * size + LINDEN_SLACK;
    if (bytes >= mapped_from) {
        size_t unit = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : mapped_from;
        bytes = (bytes + unit - 1) / unit * unit;
    }
    LindenBlock *old = block ? (LindenBlock *)block - 1 : NULL;
    size_t before = old ? old->bytes : 0;
    if (bytes <= before)
        return block;

    LindenJob *owner = old ? detach(old) : job;
    LindenBlock *moved = move(job, old, bytes);
    if (!moved) {
        if (old)
            attach(old, owner);
        out_of_memory(job, (double)(bytes - before));
    }
    moved->bytes = bytes;
    in_use += bytes - before;
    attach(moved, owner);
    return moved + 1;
}

void *linden_zeroed(LindenJob *job, size_t count, size_t size)
{
    return memset(linden_allocate(job, count, size), 0, count * size);
}

void linden_keep(void *block)
{
    if (block)
        detach((LindenBlock *)block - 1);
}

void linden_free(void *block)
{
    if (!block)
        return;
    LindenBlock *header = (LindenBlock *)block - 1;
    detach(header);
    in_use -= header->bytes;
    release(header);
}

LindenBlock *linden_keep_all(LindenJob *job)
{
    LindenBlock *chain = job->blocks;
    job->blocks = NULL;
    for (LindenBlock *block = chain; block; block = block->next)
        block->job = NULL;
    return chain;
}

void linden_free_chain(LindenBlock *chain)
{
    while (chain) {
        LindenBlock *block = chain;
        chain = block->next;
        linden_free(block + 1);
    }
}

void linden_free_all(LindenJob *job)
{
    while (job->cleanups)
        linden_pop_cleanup(job);
    linden_free_chain(job->blocks);
}
