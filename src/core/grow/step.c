#include "core/grow/step.h"

#include "core/base/random.h"
#include "core/grow/expander.h"
#include "core/grow/parallel_step.h"
#include "core/grow/query.h"
#include "core/grow/serial_step.h"

enum { WORTH_CHUNKS = 128 };

void linden_rewrite(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                    const LindenWord *from, uint64_t key, LindenWord *to, LindenTrace *trace)
{
    if (trace || from->length < WORTH_CHUNKS ||
        !linden_rewrite_in_parallel(job, grammar, from, key, to))
        linden_rewrite_serially(job, grammar, start, from, key, to, trace);
}

void linden_settle(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                   LindenWord *word, uint64_t key, LindenTrace *trace)
{
    key = linden_subkey(key);
    linden_decompose(job, grammar, word, key, trace);
    if (!grammar->has_world && linden_find_queries(grammar, word))
        linden_survey(job, grammar, start, word, linden_subkey(key), NULL);
}
