#include "core/base/index.h"

#include "core/base/random.h"

#include <string.h>

uint64_t linden_hash(uint64_t hash, const uint64_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = linden_mix(hash) + words[i];
    return linden_mix(hash);
}

static void grow(LindenJob *job, LindenIndex *index)
{
    size_t size = index->size ? 2 * index->size : 256;
    LindenIndexSlot *slots = linden_zeroed(job, size, sizeof *slots);
    for (size_t i = 0; i < index->size; i++)
        if (index->slots[i].entry) {
            size_t slot = index->slots[i].hash & (size - 1);
            while (slots[slot].entry)
                slot = (slot + 1) & (size - 1);
            slots[slot] = index->slots[i];
        }
    linden_free(index->slots);
    index->slots = slots;
    index->size = size;
}

size_t linden_index_find(LindenJob *job, LindenIndex *index, uint64_t hash, LindenIndexTest *same,
                         const void *sought)
{
    if (2 * index->count >= index->size)
        grow(job, index);
    size_t slot = (uint32_t)hash & (index->size - 1);
    for (; index->slots[slot].entry; slot = (slot + 1) & (index->size - 1))
        if (index->slots[slot].hash == (uint32_t)hash && same(sought, index->slots[slot].entry - 1))
            return index->slots[slot].entry - 1;
    index->slots[slot] = (LindenIndexSlot){(uint32_t)hash, (uint32_t)++index->count};
    return index->count - 1;
}

typedef struct {
    const char *elements;
    size_t size;
    const uint64_t *key;
    size_t words;
} Keyed;

static bool has_key(const void *data, size_t index)
{
    const Keyed *sought = data;
    return !memcmp(sought->elements + index * sought->size, sought->key,
                   sought->words * sizeof *sought->key);
}

size_t linden_index_find_key(LindenJob *job, LindenIndex *index, const void *elements, size_t size,
                             const uint64_t *key, size_t words)
{
    return linden_index_find(job, index, linden_hash(0, key, words), has_key,
                             &(Keyed){elements, size, key, words});
}
