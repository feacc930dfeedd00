#include "core/grow/step.h"

#include "core/base/random.h"
#include "core/grow/cut.h"
#include "core/grow/expander.h"
#include "core/grow/parallel_step.h"
#include "core/grow/query.h"
#include "core/grow/serial_step.h"

enum { WORTH_CHUNKS = 128 };

/* Whether it matters that each successor is decomposed as it is written.  If not, the whole word
 * can be decomposed afterwards, on all cores. */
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
    bool decomposing = grammar->cpfg.decomposes_successors && start && !grammar->backward &&
                       order_shows(job, grammar);
    if (decomposing || trace || from->length < WORTH_CHUNKS ||
        !linden_rewrite_in_parallel(job, grammar, from, key, to))
        linden_rewrite_serially(job, grammar, start, from, key, to, trace, decomposing);
    return decomposing;
}

uint64_t linden_settle(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                       LindenWord *word, uint64_t key, LindenTrace *trace, bool decomposing)
{
    key = linden_subkey(key);
    if (decomposing)
        linden_decompose(job, grammar, word, key, trace);
    if (grammar->cuts_at_once)
        linden_make_cuts(job, grammar, word, trace);
    /* With no world, a query that needs one is an error to report.  A world that answers after each
     * step gives the turtle's answers too. */
    unsigned due = !grammar->has_world          ? LINDEN_BY_TURTLE | LINDEN_BY_WORLD
                   : grammar->cpfg.senses_early ? LINDEN_BY_TURTLE
                                                : LINDEN_BY_NOTHING;
    if (!due || !(linden_find_queries(grammar, word).answerers & due))
        return 0;
    LindenStream plant = {.grammar = grammar,
                          .generation = grammar->step,
                          .render_key = linden_subkey(key),
                          .start = *start};
    linden_survey(job, &plant, word, NULL);
    return plant.render_key;
}
