#include "core/grow/decomposition.h"

#include "core/base/threads.h"
#include "core/grow/depth_first.h"

#include <stdatomic.h>

typedef struct {
    const LindenWord *word;
    LindenRule *const *rules;
    atomic_bool found;
} RuleSearch;

static void search_chunk(void *data, size_t chunk, unsigned worker)
{
    (void)worker;
    RuleSearch *search = data;
    const LindenId *ids = search->word->ids + chunk * LINDEN_CHUNK;
    size_t length = linden_min(LINDEN_CHUNK, search->word->length - chunk * LINDEN_CHUNK);
    if (search->found)
        return;
    uintptr_t any = 0;
    for (size_t i = linden_all_alike(ids, length) ? length - 1 : 0; i < length; i++)
        any |= (uintptr_t)search->rules[ids[i]];
    if (any)
        search->found = true;
}

static bool has_rule_for_any(LindenJob *job, const LindenTable *table, const LindenWord *word)
{
    RuleSearch search = {word, table->rules, false};
    if (table->first)
        linden_parallel(job, (word->length + LINDEN_CHUNK - 1) / LINDEN_CHUNK, search_chunk,
                        &search);
    return search.found;
}

void linden_decompose(LindenJob *job, LindenGrammar *grammar, LindenWord *word, uint64_t key)
{
    linden_grammar_extend(job, grammar, LINDEN_DECOMPOSITION);
    if (!has_rule_for_any(job, &grammar->tables[LINDEN_DECOMPOSITION], word))
        return;
    LindenWriter writer = linden_writer(job);
    LindenWalker walker;
    linden_walker_begin(job, &walker, grammar,
                        (LindenStages){.last = LINDEN_DECOMPOSITION, .last_key = key},
                        &writer.reader);
    walker.reader.read(&walker.reader, linden_span(word));
    linden_walker_end(&walker);
    linden_word_free(word);
    *word = writer.word;
    linden_word_count(word);
}
