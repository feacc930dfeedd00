#include "core/grow/step.h"

#include "core/base/random.h"
#include "core/grow/expander.h"
#include "core/grow/parallel_step.h"
#include "core/grow/query.h"
#include "core/grow/serial_step.h"

enum { WORTH_CHUNKS = 128 };

void linden_rewrite(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                    const LindenWord *from, uint64_t key, LindenWord *to)
{
    if (from->length < WORTH_CHUNKS || !linden_rewrite_in_parallel(job, grammar, from, key, to))
        linden_rewrite_serially(job, grammar, start, from, key, to);
}

void linden_settle(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                   LindenWord *word, uint64_t key)
{
    key = linden_subkey(key);
    linden_decompose(job, grammar, word, key);
    if (linden_has_query(word))
        linden_answer_queries(job, grammar, start, word, linden_subkey(key));
}
