/* A hash index over an array that its user keeps. */
#ifndef LINDEN_INDEX_H
#define LINDEN_INDEX_H

#include "core/base/memory.h"

typedef struct {
    uint32_t hash, entry; /* ENTRY is one more than an array index; 0 is free */
} LindenIndexSlot;

/* All zeros is an empty index. */
typedef struct {
    LindenIndexSlot *slots;
    size_t count, size;
} LindenIndex;

typedef bool LindenIndexTest(const void *sought, size_t index);

/* Returns the index that has HASH and passes SAME.  If there is none, adds and
   returns the next one, INDEX's old COUNT, for the caller to fill. */
size_t linden_index_find(LindenJob *job, LindenIndex *index, uint64_t hash, LindenIndexTest *same,
                         const void *sought);

/* Like linden_index_find, in an array of ELEMENTS of SIZE bytes that each begin with their key. */
size_t linden_index_find_key(LindenJob *job, LindenIndex *index, const void *elements, size_t size,
                             const uint64_t *key, size_t words);

/* The place in ARRAY of what has the KEY, an array of words, of ELEMENT; which is added if need be.
 */
#define LINDEN_FIND_KEY(job, index, array, element)                                                \
    __extension__({                                                                                \
        size_t place_ =                                                                            \
            linden_index_find_key(job, &(index), (array).at, sizeof(element), (element).key,       \
                                  sizeof(element).key / sizeof(uint64_t));                         \
        if (place_ == (array).count)                                                               \
            LINDEN_PUSH(job, array, element);                                                      \
        place_;                                                                                    \
    })

uint64_t linden_hash(uint64_t hash, const uint64_t *words, size_t count);

#endif
