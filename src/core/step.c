#include "core/step.h"

#include "core/bulk.h"
#include "core/player.h"
#include "core/threads.h"
#include "core/walk.h"

#include <stdatomic.h>

enum { WORTH_BULK = 128, CHECK_EVERY = 1 << 14 };

/* Taking the modules one at a time, from either end.  Going backward, the new
   word is built as its own mirror image and turned round at the end. */
typedef struct {
    LindenMachine machine;
    const LindenWord *from;
    LindenWord *to;
    uint64_t key;
    size_t next_check;
} Sweep;

static LindenId mirror(LindenId id) { return id < LINDEN_FIRST_KIND ? id ^ 1 : id; }

static void append_mirrored(LindenJob *job, LindenWord *word, LindenSpan span)
{
    linden_word_reserve(job, word, span.length, span.value_count);
    for (size_t i = span.length, offset = span.value_count; i-- > 0;) {
        size_t stored = linden_stored[span.ids[i]];
        offset -= stored;
        word->ids[word->length++] = mirror(span.ids[i]);
        for (size_t k = 0; k < stored; k++)
            word->values[word->value_count++] = span.values[offset + k];
    }
}

static void check_size(Sweep *sweep)
{
    LindenWord *to = sweep->to;
    linden_check_size(sweep->machine.job, linden_max(linden_word_count(to), to->length / 4));
    sweep->next_check = to->length + CHECK_EVERY;
}

LINDEN_INLINE void visit(Sweep *sweep, size_t position, size_t offset, bool backward)
{
    LindenMachine *machine = &sweep->machine;
    const LindenId *id = sweep->from->ids + position;
    LindenSpan span = linden_module(id, sweep->from->values + offset);
    LindenRule *rule = machine->grammar->tables[LINDEN_GROWTH].rules[*id];
    if (rule) {
        LindenSpan successor;
        machine->position = position;
        machine->seed = linden_seed(sweep->key, position);
        if (linden_apply(machine, rule, *id, span.values, &successor) == LINDEN_REPLACED)
            span = successor;
    } else if (*id < LINDEN_FIRST_KIND && machine->turtle) {
        if ((*id == LINDEN_OPEN) != backward)
            linden_open_branch(machine->turtle);
        else
            linden_close_branch(machine->turtle);
    }
    if (backward)
        append_mirrored(machine->job, sweep->to, span);
    else
        linden_word_append(machine->job, sweep->to, span);
    if (sweep->to->length >= sweep->next_check)
        check_size(sweep);
    if (position % CHECK_EVERY == 0 && position) {
        if (machine->turtle)
            linden_turtle_flush(machine->turtle);
        machine->job->poll(machine->job);
    }
}

typedef struct {
    size_t start, start_value, end, end_value;
} Cut;

static bool is_cut(const LindenGrammar *grammar, LindenId id)
{
    return linden_kinds[id].name == LINDEN_CUT && !grammar->tables[LINDEN_GROWTH].rules[id];
}

/* The rest of the branch from POSITION. */
static Cut cut_at(const LindenWord *word, size_t position, size_t offset)
{
    Cut cut = {position, offset, position, offset};
    for (size_t depth = 0; cut.end < word->length; cut.end++) {
        LindenId id = word->ids[cut.end];
        if (id == LINDEN_CLOSE && depth-- == 0)
            break;
        depth += id == LINDEN_OPEN;
        cut.end_value += linden_stored[id];
    }
    return cut;
}

static void sweep_forward(Sweep *sweep)
{
    const LindenWord *from = sweep->from;
    for (size_t position = 0, offset = 0; position < from->length;) {
        if (is_cut(sweep->machine.grammar, from->ids[position])) {
            Cut cut = cut_at(from, position, offset);
            position = cut.end;
            offset = cut.end_value;
        } else {
            visit(sweep, position, offset, false);
            offset += linden_stored[from->ids[position++]];
        }
    }
}

static void sweep_backward(Sweep *sweep)
{
    LindenJob *job = sweep->machine.job;
    const LindenWord *from = sweep->from;
    LINDEN_ARRAY(Cut) cuts = {0};
    for (size_t position = 0, offset = 0; position < from->length;) {
        if (is_cut(sweep->machine.grammar, from->ids[position])) {
            LINDEN_PUSH(job, cuts, cut_at(from, position, offset));
            position = cuts.at[cuts.count - 1].end;
            offset = cuts.at[cuts.count - 1].end_value;
        } else {
            offset += linden_stored[from->ids[position++]];
        }
    }
    for (size_t position = from->length, offset = from->value_count; position > 0;) {
        if (cuts.count && cuts.at[cuts.count - 1].end == position) {
            position = cuts.at[--cuts.count].start;
            offset = cuts.at[cuts.count].start_value;
        } else {
            offset -= linden_stored[from->ids[--position]];
            visit(sweep, position, offset, true);
        }
    }
    linden_free(cuts.at);

    LindenWord mirrored = *sweep->to;
    *sweep->to = (LindenWord){0};
    append_mirrored(job, sweep->to, linden_span(&mirrored));
    linden_word_free(&mirrored);
}

void linden_rewrite(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                    const LindenWord *from, uint64_t key, LindenWord *to)
{
    if (from->length >= WORTH_BULK && linden_rewrite_in_bulk(job, grammar, from, key, to))
        return;
    linden_grammar_extend(job, grammar, LINDEN_GROWTH);
    LindenTurtle turtle;
    LindenLinks old_links = {0};
    LindenLinks fresh_links = {.word = to, .ignored = grammar->ignored};
    Sweep sweep = {{.job = job, .grammar = grammar}, from, to, key, CHECK_EVERY};
    if (start) {
        linden_turtle_begin(job, &turtle);
        linden_turtle_copy(&turtle, start, 0);
        sweep.machine.turtle = &turtle;
        sweep.machine.word = from;
        sweep.machine.old_links = &old_links;
        sweep.machine.fresh_links = &fresh_links;
    }
    linden_word_reserve(job, to, 0, 0);
    if (grammar->backward && start)
        sweep_backward(&sweep);
    else
        sweep_forward(&sweep);
    check_size(&sweep);

    if (start)
        linden_turtle_free(&turtle);
    linden_links_free(&old_links);
    linden_links_free(&fresh_links);
    linden_machine_free(&sweep.machine);
}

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

static void decompose(LindenJob *job, LindenGrammar *grammar, LindenWord *word, uint64_t key)
{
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

static void answer_queries(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                           LindenWord *word, uint64_t key)
{
    LindenPlayer player;
    LindenWalker walker;
    linden_player_begin(job, &player, grammar, start, key, NULL);
    linden_grammar_extend(job, grammar, LINDEN_INTERPRETATION);
    linden_walker_begin(
        job, &walker, grammar,
        (LindenStages){.last = LINDEN_INTERPRETATION, .last_key = linden_subkey(key)},
        &player.reader);
    LindenSpan rest = linden_span(word);
    for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
        const LindenKind *kind = &linden_kinds[word->ids[i]];
        if (!linden_is_query(kind->name))
            continue;
        walker.reader.read(&walker.reader, linden_take(&rest, (size_t)(word->ids + i - rest.ids)));
        linden_walker_flush(&walker);
        const LindenPose *pose = &player.turtle.pose;
        LindenVector v = kind->name == LINDEN_POSITION_QUERY ? pose->position : pose->frame.y;
        const double answer[] = {v.x, v.y, v.z};
        for (size_t k = 0; k < 3 && k < kind->arity; k++)
            word->values[offset + k] = linden_real(answer[k]);
    }
    linden_walker_end(&walker);
    linden_player_end(&player);
}

bool linden_has_query(const LindenWord *word)
{
    for (size_t i = 0; linden_queries_exist() && i < word->length; i++)
        if (linden_is_query(linden_kinds[word->ids[i]].name))
            return true;
    return false;
}

void linden_settle(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                   LindenWord *word, uint64_t key)
{
    key = linden_subkey(key);
    linden_grammar_extend(job, grammar, LINDEN_DECOMPOSITION);
    if (has_rule_for_any(job, &grammar->tables[LINDEN_DECOMPOSITION], word))
        decompose(job, grammar, word, key);
    if (linden_has_query(word))
        answer_queries(job, grammar, start, word, linden_subkey(key));
}
