/* A module's draws depend only on its position, so pieces of the word are walked apart and their
   results passed on in order.  A piece that declines is walked again on the host's thread. */
#include "core/grow/expander.h"

#include "core/base/threads.h"

enum { PIECES = 32, LEAST_PIECE = 256 };

typedef struct {
    LindenExpander *expander;
    LindenSpan spans[PIECES];
    uint64_t positions[PIECES];
    bool done[PIECES];
} Round;

static void walk_piece(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Round *round = data;
    round->done[index] = linden_walk_in_task(&round->expander->tasks[index], round->spans[index],
                                             round->positions[index]);
}

static void walk_here(LindenExpander *expander, LindenSpan span, uint64_t position)
{
    *expander->own.arrived = position;
    expander->own.reader.read(&expander->own.reader, span);
}

static void walk_round(LindenExpander *expander, LindenSpan *span)
{
    LindenWalker *own = &expander->own;
    LindenJob *job = own->machine.job;
    if (!expander->tasks) {
        expander->tasks = linden_allocate(job, PIECES, sizeof *own);
        for (size_t i = 0; i < PIECES; i++)
            linden_walker_begin(job, &expander->tasks[i], own->machine.grammar, own->stages, NULL);
    }
    Round round = {.expander = expander};
    size_t piece = linden_min(span->length / PIECES + LEAST_PIECE, LINDEN_CHUNK);
    size_t count = 0;
    for (; count < PIECES && span->length; count++) {
        round.positions[count] = expander->position;
        round.spans[count] = linden_take(span, piece);
        expander->position += round.spans[count].length;
    }
    linden_parallel(job, count, walk_piece, &round);
    for (size_t i = 0; i < count; i++) {
        if (round.done[i])
            linden_walker_pass(own, linden_span(&expander->tasks[i].out));
        else
            walk_here(expander, round.spans[i], round.positions[i]);
    }
}

/* A call to the host could change what a task reads. */
static bool is_pure(LindenJob *job, LindenGrammar *grammar, LindenPhase phase)
{
    linden_grammar_prepare(job, grammar, phase);
    return !(linden_phase_traits(grammar, phase) & (LINDEN_NEEDS_HOST | LINDEN_USES_CONTEXT)) &&
           !(phase == LINDEN_INTERPRETATION &&
             linden_phase_traits(grammar, LINDEN_RENDERING) & LINDEN_USES_HOST);
}

static void read_span(LindenReader *reader, LindenSpan span)
{
    LindenExpander *expander = (LindenExpander *)reader;
    const LindenMachine *machine = &expander->own.machine;
    while (span.length > 2 * (size_t)LEAST_PIECE && machine->job->threads > 1 &&
           is_pure(machine->job, machine->grammar, expander->own.stages.last))
        walk_round(expander, &span);
    walk_here(expander, span, expander->position);
    expander->position += span.length;
}

void linden_expander_begin(LindenJob *job, LindenExpander *expander, LindenGrammar *grammar,
                           LindenPhase phase, uint64_t key, LindenReader *next)
{
    *expander = (LindenExpander){.reader = {read_span}};
    linden_walker_begin(job, &expander->own, grammar,
                        (LindenStages){.last = phase, .last_key = key}, next);
}

void linden_expander_end(LindenExpander *expander)
{
    linden_walker_end(&expander->own);
    for (size_t i = 0; expander->tasks && i < PIECES; i++) {
        expander->tasks[i].machine.detached = true;
        linden_walker_end(&expander->tasks[i]);
    }
    linden_free(expander->tasks);
}

enum { FEW_KINDS = 12 };

/* Lists the kinds that have a rule.  Returns how many, or SIZE_MAX if they are more than a few. */
static size_t list_ruled_kinds(const LindenTable *table, LindenId kinds[FEW_KINDS])
{
    size_t count = 0;
    for (size_t id = 0; id < table->kinds; id++) {
        if (table->rules[id] && count == FEW_KINDS)
            return SIZE_MAX;
        if (table->rules[id])
            kinds[count++] = (LindenId)id;
    }
    return count;
}

/* In a long word, it is quicker to search for each of a few kinds than to look every id up. */
LINDEN_VECTORISED static bool has_rule_for_any(const LindenTable *table, const LindenWord *word)
{
    if (!table->first)
        return false;
    LindenId kinds[FEW_KINDS];
    size_t count = word->length > 4 * table->kinds ? list_ruled_kinds(table, kinds) : SIZE_MAX;
    for (size_t first = 0; first < word->length; first += LINDEN_CHUNK) {
        const LindenId *ids = word->ids + first;
        size_t length = linden_min(LINDEN_CHUNK, word->length - first);
        length = linden_all_alike(ids, length) ? 1 : length;
        LindenId found = 0;
        if (count == SIZE_MAX) {
            for (size_t i = 0; i < length; i++)
                found |= table->rules[ids[i]] != NULL;
        } else {
            for (size_t k = 0; k < count; k++)
                for (size_t i = 0; i < length; i++)
                    found |= ids[i] == kinds[k];
        }
        if (found)
            return true;
    }
    return false;
}

void linden_decompose(LindenJob *job, LindenGrammar *grammar, LindenWord *word, uint64_t key,
                      LindenTrace *trace)
{
    linden_grammar_extend(job, grammar, LINDEN_DECOMPOSITION);
    if (!has_rule_for_any(&grammar->tables[LINDEN_DECOMPOSITION], word))
        return;
    LindenWriter writer = linden_writer(job);
    LindenExpander expander;
    linden_expander_begin(job, &expander, grammar, LINDEN_DECOMPOSITION, key, &writer.reader);
    linden_walker_see(&expander.own, linden_span(word));
    LindenSpan rest = linden_span(word);
    uint32_t *starts = linden_trace_room(job, trace, word->length);
    for (size_t i = 0; rest.length; i++) {
        if (starts)
            starts[i] = (uint32_t)(writer.word.length + expander.own.out.length);
        expander.reader.read(&expander.reader, linden_take(&rest, starts ? 1 : rest.length));
    }
    linden_expander_end(&expander);
    linden_trace_follow(job, trace, starts, word->length, writer.word.length);
    linden_word_free(word);
    *word = writer.word;
    linden_word_count(word);
}
