/* A chain of readers.  The walker takes the early steps, at a cost that does not
   depend on how many there are.  Most of the work is in the last few, so each of
   those is a relay that rewrites a block at a time on all cores. */
#include "core/grow/stream.h"

#include "core/grow/expander.h"
#include "core/grow/hidden_query.h"
#include "core/grow/step.h"

enum {
    RELAYS = 5,
    RELAY_OUTPUT = 1 << 21, /* about the most symbols that a relay holds */
    PIECES_EXPECTED = 16    /* in a successor that is made piece by piece */
};

typedef struct {
    LindenReader reader;
    LindenReader *next;
    LindenJob *job;
    LindenGrammar *grammar;
    uint64_t key, position, modules;
    size_t block;
} Relay;

static void relay_span(LindenReader *reader, LindenSpan span)
{
    Relay *relay = (Relay *)reader;
    LindenJob *job = relay->job;
    size_t pieces = (span.length + relay->block - 1) / relay->block;
    for (; pieces; pieces--) {
        LindenSpan piece = linden_take(&span, span.length / pieces);
        const LindenWord from = linden_word_of(piece);
        LindenWord to = {0};
        /* Seeds are linear in the position, so a shifted key stands for a shifted start. */
        linden_rewrite(job, relay->grammar, NULL, &from,
                       linden_seed(relay->key, relay->position - 1), &to, NULL);
        relay->position += piece.length;
        linden_check_size(job, relay->modules += linden_max(to.modules, to.length / 4));
        relay->next->read(relay->next, linden_span(&to));
        linden_progress(job, to.modules);
        linden_word_free(&to);
    }
}

/* How many modules can be rewritten at once without overfilling a relay. */
static size_t relay_block(const LindenTable *table)
{
    size_t largest = 4;
    for (const LindenRule *rule = table->first; rule; rule = rule->next)
        for (size_t i = 0; i < rule->successor_count; i++)
            largest = linden_max(
                largest, (rule->successors[i].length + 2 * rule->successors[i].value_count) *
                             (rule->traits & LINDEN_ASSEMBLES ? PIECES_EXPECTED : 1));
    return RELAY_OUTPUT / largest + 1;
}

bool linden_can_stream(LindenJob *job, LindenGrammar *grammar, LindenSpan axiom)
{
    unsigned traits[LINDEN_PHASES];
    linden_grammar_reach(job, grammar, axiom, traits);
    unsigned rewriting =
        traits[LINDEN_GROWTH] | traits[LINDEN_DECOMPOSITION] | traits[LINDEN_INTERPRETATION];
    return !linden_hides_queries(grammar) && !grammar->has_world &&
           !(rewriting &
             ~(unsigned)(LINDEN_COMPUTES | LINDEN_UNEVEN | LINDEN_ASSEMBLES | LINDEN_RESHAPES)) &&
           !(traits[LINDEN_RENDERING] & LINDEN_NEEDS_HOST);
}

LindenStages linden_stream_stages(LindenJob *job, const LindenStream *stream, bool interpret)
{
    LindenGrammar *grammar = stream->grammar;
    grammar->step = stream->generation;
    for (LindenPhase phase = 0; phase < LINDEN_RENDERING; phase++)
        linden_grammar_extend(job, grammar, phase);
    interpret = interpret && grammar->tables[LINDEN_INTERPRETATION].first;
    return (LindenStages){
        stream->keys, stream->steps, stream->steps && grammar->tables[LINDEN_DECOMPOSITION].first,
        interpret ? LINDEN_INTERPRETATION : LINDEN_GROWTH, linden_subkey(stream->render_key)};
}

void linden_read_stream(LindenJob *job, const LindenStream *stream, bool interpret,
                        LindenReader *reader)
{
    LindenGrammar *grammar = stream->grammar;
    LindenStages stages = linden_stream_stages(job, stream, interpret);
    job->step = stream->steps;
    /* Each is made before, and so ended after, those that feed it. */
    LindenExpander expanders[RELAYS + 1];
    size_t expanding = 0;
    if (stages.last != LINDEN_GROWTH) {
        linden_expander_begin(job, expanders, grammar, stages.last, stages.last_key, reader);
        if (!stream->steps)
            linden_walker_see(&expanders->own, stream->axiom);
        reader = &expanders[expanding++].reader;
        stages.last = LINDEN_GROWTH;
    }
    Relay relays[RELAYS];
    for (size_t i = 0; i < RELAYS && stages.steps; i++) {
        uint64_t key = stages.keys[--stages.steps];
        if (stages.decompose) {
            linden_expander_begin(job, &expanders[expanding], grammar, LINDEN_DECOMPOSITION,
                                  linden_subkey(key), reader);
            reader = &expanders[expanding++].reader;
        }
        relays[i] = (Relay){.reader = {relay_span},
                            .next = reader,
                            .job = job,
                            .grammar = grammar,
                            .key = key,
                            .block = relay_block(&grammar->tables[LINDEN_GROWTH])};
        reader = &relays[i].reader;
    }
    if (stages.steps) {
        LindenWalker walker;
        linden_walker_begin(job, &walker, grammar, stages, reader);
        walker.reader.read(&walker.reader, stream->axiom);
        linden_walker_end(&walker);
    } else {
        reader->read(reader, stream->axiom);
    }
    while (expanding)
        linden_expander_end(&expanders[--expanding]);
    job->step = 0;
}
