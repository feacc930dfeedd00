#include "core/grow/step.h"

#include "core/base/random.h"
#include "core/grow/expander.h"
#include "core/grow/parallel_step.h"
#include "core/grow/query.h"
#include "core/grow/serial_step.h"

enum { WORTH_CHUNKS = 128 };

/* Otherwise the whole word can as well be decomposed afterwards. */
static bool order_shows(LindenJob *job, LindenGrammar *grammar)
{
    linden_grammar_prepare(job, grammar, LINDEN_GROWTH);
    linden_grammar_prepare(job, grammar, LINDEN_DECOMPOSITION);
    return grammar->tables[LINDEN_DECOMPOSITION].first &&
           (linden_phase_traits(grammar, LINDEN_GROWTH) & LINDEN_USES_HOST ||
            linden_phase_traits(grammar, LINDEN_DECOMPOSITION) &
                (LINDEN_USES_CONTEXT | LINDEN_NEEDS_HOST));
}

bool linden_rewrite(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                    const LindenWord *from, uint64_t key, LindenWord *to, LindenTrace *trace)
{
    bool decomposing =
        grammar->decomposes_successors && start && !grammar->backward && order_shows(job, grammar);
    if (decomposing || trace || from->length < WORTH_CHUNKS ||
        !linden_rewrite_in_parallel(job, grammar, from, key, to))
        linden_rewrite_serially(job, grammar, start, from, key, to, trace, decomposing);
    return decomposing;
}

void linden_settle(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                   LindenWord *word, uint64_t key, LindenTrace *trace, bool decomposing)
{
    key = linden_subkey(key);
    if (decomposing)
        linden_decompose(job, grammar, word, key, trace);
    unsigned wanted = !grammar->has_world     ? ~0U
                      : grammar->senses_early ? (1U << LINDEN_QUERY_LIGHT) - 1
                                              : 0;
    if (wanted && linden_find_queries(grammar, word) & wanted)
        linden_survey(job, grammar, start, word, linden_subkey(key), NULL);
}
