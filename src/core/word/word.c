#include "core/word/word.h"

LINDEN_VECTORISED size_t linden_count_modules(LindenSpan span)
{
    size_t modules = 0;
    for (size_t i = 0; i < span.length; i++)
        modules += span.ids[i] >= LINDEN_FIRST_KIND;
    return modules;
}

size_t linden_word_count(LindenWord *word)
{
    if (word->counted < word->length)
        word->modules += linden_count_modules(
            (LindenSpan){.ids = word->ids + word->counted, .length = word->length - word->counted});
    word->counted = word->length;
    return word->modules;
}

void linden_word_free(LindenWord *word)
{
    linden_free(word->ids);
    linden_free(word->values);
    *word = (LindenWord){0};
}

LindenSpan linden_take(LindenSpan *span, size_t length)
{
    LindenSpan first = *span;
    if (length < span->length) {
        first.length = length;
        first.value_count = 0;
        for (size_t i = 0; span->value_count && i < length; i++)
            first.value_count += linden_stored[span->ids[i]];
    }
    linden_drop(span, first);
    return first;
}

static void write_span(LindenReader *reader, LindenSpan span)
{
    LindenWriter *writer = (LindenWriter *)reader;
    linden_word_append(writer->job, &writer->word, span);
}

LindenWriter linden_writer(LindenJob *job)
{
    LindenWriter writer = {.reader = {write_span}, .job = job};
    linden_word_reserve(job, &writer.word, 0, 0);
    return writer;
}
