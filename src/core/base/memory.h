/* Blocks of memory that belong to a job.  Allocation succeeds or fails the job. */
#ifndef LINDEN_MEMORY_H
#define LINDEN_MEMORY_H

#include "core/base/job.h"

/* Every block has this many spare bytes at its end, so loops may copy in whole vectors. */
enum { LINDEN_SLACK = 128 };

/* Like realloc.  A resized block keeps its owner. */
void *linden_resize(LindenJob *job, void *block, size_t count, size_t size);
void *linden_zeroed(LindenJob *job, size_t count, size_t size);
void linden_free(void *block);
void linden_free_all(LindenJob *job);

/* Frees each of the blocks that it is given. */
#define LINDEN_FREE_EACH(...)                                                                      \
    do {                                                                                           \
        void *blocks_[] = {__VA_ARGS__};                                                           \
        for (size_t i_ = 0; i_ < sizeof blocks_ / sizeof *blocks_; i_++)                           \
            linden_free(blocks_[i_]);                                                              \
    } while (0)

/* Lets BLOCK outlive its job; the caller must free it. */
void linden_keep(void *block);

/* Likewise for all of JOB's blocks, which linden_free_chain then frees together. */
LindenBlock *linden_keep_all(LindenJob *job);
void linden_free_chain(LindenBlock *chain);

/* Bytes in all live blocks. */
size_t linden_memory_in_use(void);

/* Makes the COUNTth allocation from now fail, or none if 0.  For testing. */
void linden_fail_allocation(uint64_t count);

static inline void *linden_allocate(LindenJob *job, size_t count, size_t size)
{
    return linden_resize(job, NULL, count, size);
}

/* Grows ARRAY, which has room for CAPACITY elements, to hold NEEDED. */
#define LINDEN_RESERVE(job, array, capacity, needed)                                               \
    do {                                                                                           \
        size_t wanted_ = (needed);                                                                 \
        if (__builtin_expect(wanted_ >= (capacity), 0)) {                                          \
            wanted_ += wanted_ / 2 + 16;                                                           \
            (array) = linden_resize((job), (array), wanted_, sizeof(__typeof__(*(array))));        \
            (capacity) = wanted_;                                                                  \
        }                                                                                          \
    } while (0)

/* A growable array; all zeros is an empty one. */
#define LINDEN_ARRAY(type)                                                                         \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

#define LINDEN_PUSH(job, array, ...)                                                               \
    do {                                                                                           \
        LINDEN_RESERVE(job, (array).at, (array).capacity, (array).count + 1);                      \
        (array).at[(array).count] = (__VA_ARGS__);                                                 \
        (array).count++;                                                                           \
    } while (0)

#endif
