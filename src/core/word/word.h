/* A word is one generation: module ids in order, and their stored parameters in
   a second array.  A branch is LINDEN_OPEN, its modules and LINDEN_CLOSE.  In a
   finished word the brackets balance. */
#ifndef LINDEN_WORD_H
#define LINDEN_WORD_H

#include "core/base/memory.h"
#include "core/word/kind.h"

/* A view of consecutive modules. */
typedef struct {
    const LindenId *ids;
    const LindenValue *values;
    size_t length, value_count;
} LindenSpan;

/* All zeros is the empty word. */
typedef struct {
    LindenId *ids;
    LindenValue *values;
    size_t length, value_count;
    size_t id_capacity, value_capacity;
    size_t modules, counted; /* MODULES of the first COUNTED ids are not brackets */
} LindenWord;

/* Takes a word piece by piece.  A piece may begin and end inside a branch. */
typedef struct LindenReader LindenReader;
struct LindenReader {
    void (*read)(LindenReader *reader, LindenSpan span);
};

static inline LindenSpan linden_span(const LindenWord *word)
{
    return (LindenSpan){word->ids, word->values, word->length, word->value_count};
}

/* SPAN as a word, which is only to be read. */
static inline LindenWord linden_word_of(LindenSpan span)
{
    return (LindenWord){.ids = (LindenId *)span.ids,
                        .values = (LindenValue *)span.values,
                        .length = span.length,
                        .value_count = span.value_count};
}

static inline LindenSpan linden_module(const LindenId *id, const LindenValue *values)
{
    return (LindenSpan){id, values, 1, linden_stored[*id]};
}

static inline void linden_word_reserve(LindenJob *job, LindenWord *word, size_t ids, size_t values)
{
    LINDEN_RESERVE(job, word->ids, word->id_capacity, word->length + ids);
    LINDEN_RESERVE(job, word->values, word->value_capacity, word->value_count + values);
}

/* A short copy is one vector, so it may read and write past the end. */
LINDEN_INLINE void linden_copy_wide(void *to, const void *from, size_t bytes)
{
    char vector[32];
    if (bytes <= sizeof vector)
        memcpy(to, memcpy(vector, from, sizeof vector), sizeof vector);
    else
        memcpy(to, from, bytes);
}

/* SPAN must lie in blocks from linden_allocate, whose slack the copy reads. */
LINDEN_INLINE void linden_word_append(LindenJob *job, LindenWord *word, LindenSpan span)
{
    linden_word_reserve(job, word, span.length, span.value_count);
    if (span.length)
        linden_copy_wide(word->ids + word->length, span.ids, span.length * sizeof(LindenId));
    if (span.value_count)
        linden_copy_wide(word->values + word->value_count, span.values,
                         span.value_count * sizeof(LindenValue));
    word->length += span.length;
    word->value_count += span.value_count;
}

static inline void linden_word_clear(LindenWord *word)
{
    word->length = word->value_count = word->modules = word->counted = 0;
}

/* Advances SPAN past FIRST, which it begins with. */
static inline void linden_drop(LindenSpan *span, LindenSpan first)
{
    *span = (LindenSpan){span->ids + first.length, span->values + first.value_count,
                         span->length - first.length, span->value_count - first.value_count};
}

/* Splits off the first LENGTH positions of SPAN, or all if it has fewer. */
LindenSpan linden_take(LindenSpan *span, size_t length);

/* A reader that stores what it reads. */
typedef struct {
    LindenReader reader;
    LindenJob *job;
    LindenWord word;
} LindenWriter;

LindenWriter linden_writer(LindenJob *job);

size_t linden_count_modules(LindenSpan span);

/* Brings the word's count of modules up to date, and returns it. */
size_t linden_word_count(LindenWord *word);

void linden_word_free(LindenWord *word);

#endif
