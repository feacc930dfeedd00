/* A sweep over the word, which copies runs of modules that have no rule and visits the rest.  Going
 * backward, the new word is built as its own mirror image and turned round at the end. */
#include "core/grow/serial_step.h"

#include "core/grow/cut.h"
#include "core/grow/depth_first.h"
#include "core/rule/apply.h"

enum { CHECK_EVERY = 1 << 14 };

typedef struct {
    LindenReader reader; /* of what is decomposed */
    LindenMachine machine;
    const LindenWord *from;
    LindenWord *to;
    uint64_t key;
    uint32_t *starts; /* for a trace, or null */
    size_t next_check, visits;
    bool follows_branches;    /* some rule may use the turtle, which a branch must restore */
    LindenWalker *decomposer; /* or null */
} Sweep;

static LindenId mirror(LindenId id)
{
    return id == LINDEN_OPEN ? LINDEN_CLOSE : id == LINDEN_CLOSE ? LINDEN_OPEN : id;
}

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
    linden_check_word_size(sweep->machine.job, linden_word_count(to), to->length);
    sweep->next_check = to->length + CHECK_EVERY;
}

static void write_span(LindenReader *reader, LindenSpan span)
{
    Sweep *sweep = (Sweep *)reader;
    linden_word_append(sweep->machine.job, sweep->to, span);
}

/* Takes back the brackets that were written for the COUNT positions before POSITION. */
static void retract(Sweep *sweep, size_t position, size_t count)
{
    sweep->to->length -= count;
    for (size_t i = 1; i <= count; i++) {
        if (sweep->starts)
            sweep->starts[position - i] = UINT32_MAX;
        if (sweep->follows_branches)
            linden_close_branch(sweep->machine.turtle);
    }
    LindenLinks *fresh = sweep->machine.fresh_links;
    if (fresh->length > sweep->to->length) {
        linden_links_free(fresh);
        *fresh = (LindenLinks){.word = sweep->to, .ignored = sweep->machine.grammar->ignored};
    }
}

/* Returns how many symbols after POSITION have been replaced too. */
LINDEN_INLINE size_t visit(Sweep *sweep, size_t position, size_t offset, bool backward)
{
    LindenMachine *machine = &sweep->machine;
    const LindenId *id = sweep->from->ids + position;
    LindenSpan span = linden_module(id, sweep->from->values + offset);
    LindenRule *rule = machine->grammar->tables[LINDEN_GROWTH].rules[*id];
    bool replaced = false;
    size_t beyond = 0;
    if (rule) {
        LindenSpan successor;
        machine->position = position;
        machine->seed = linden_seed(sweep->key, position);
        replaced = linden_apply(machine, rule, *id, span.values, &successor) == LINDEN_REPLACED;
        if (replaced) {
            span = successor;
            beyond = machine->absorbed_after;
        }
        if (beyond && machine->absorbed_before)
            retract(sweep, position, machine->absorbed_before);
        machine->absorbed_after = 0;
    } else if (*id < LINDEN_FIRST_KIND && sweep->follows_branches) {
        if ((*id == LINDEN_OPEN) != backward)
            linden_open_branch(machine->turtle);
        else
            linden_close_branch(machine->turtle);
    }
    size_t start = sweep->to->length;
    if (backward)
        append_mirrored(machine->job, sweep->to, span);
    else if (sweep->decomposer)
        beyond = linden_walk_in_place(sweep->decomposer, span, position, replaced, beyond);
    else
        linden_word_append(machine->job, sweep->to, span);
    if (sweep->starts)
        sweep->starts[position] = (uint32_t)(backward ? sweep->to->length : start);
    if (sweep->to->length >= sweep->next_check)
        check_size(sweep);
    if (++sweep->visits % CHECK_EVERY == 0) {
        if (machine->turtle)
            linden_turtle_flush(machine->turtle);
        machine->job->poll(machine->job);
    }
    return beyond;
}

/* The modules from POSITION, but not from END, that need only be copied. */
LINDEN_INLINE LindenSpan inert_run(const Sweep *sweep, size_t position, size_t offset, size_t end)
{
    LindenRule *const *rules = sweep->machine.grammar->tables[LINDEN_GROWTH].rules;
    LindenSpan run = {.ids = sweep->from->ids + position, .values = sweep->from->values + offset};
    /* Brackets must be visited if there is a turtle for them to save and restore. */
    LindenId least = sweep->follows_branches ? LINDEN_FIRST_KIND : 0;
    LindenRule *const *others =
        sweep->decomposer ? sweep->machine.grammar->tables[LINDEN_DECOMPOSITION].rules : rules;
    while (position + run.length < end && !rules[run.ids[run.length]] &&
           !others[run.ids[run.length]] && run.ids[run.length] >= least)
        run.value_count += linden_stored[run.ids[run.length++]];
    return run;
}

static void sweep_forward(Sweep *sweep, LindenCuts cuts)
{
    const LindenWord *from = sweep->from;
    for (size_t position = 0, offset = 0, next = 0; position < from->length;) {
        while (next < cuts.count && cuts.at[next].start < position)
            next++;
        if (next < cuts.count && cuts.at[next].start == position) {
            position = cuts.at[next].end;
            offset = cuts.at[next++].end_value;
            continue;
        }
        size_t end = linden_min(next < cuts.count ? cuts.at[next].start : from->length,
                                position + CHECK_EVERY);
        LindenSpan run = inert_run(sweep, position, offset, end);
        for (size_t i = 0; sweep->starts && i < run.length; i++)
            sweep->starts[position + i] = (uint32_t)(sweep->to->length + i);
        linden_word_append(sweep->machine.job, sweep->to, run);
        position += run.length;
        offset += run.value_count;
        if (sweep->decomposer)
            *sweep->decomposer->arrived += run.length;
        size_t replaced = position < end ? 1 + visit(sweep, position, offset, false) : 0;
        while (replaced--)
            offset += linden_stored[from->ids[position++]];
    }
}

static void sweep_backward(Sweep *sweep, LindenCuts cuts)
{
    LindenJob *job = sweep->machine.job;
    const LindenWord *from = sweep->from;
    for (size_t position = from->length, offset = from->value_count; position > 0;) {
        if (cuts.count && cuts.at[cuts.count - 1].end == position) {
            position = cuts.at[--cuts.count].start;
            offset = cuts.at[cuts.count].start_value;
        } else {
            offset -= linden_stored[from->ids[--position]];
            visit(sweep, position, offset, true);
        }
    }

    for (size_t i = 0; sweep->starts && i < from->length; i++)
        if (sweep->starts[i] != UINT32_MAX)
            sweep->starts[i] = (uint32_t)sweep->to->length - sweep->starts[i];
    LindenWord mirrored = *sweep->to;
    *sweep->to = (LindenWord){0};
    append_mirrored(job, sweep->to, linden_span(&mirrored));
    linden_word_free(&mirrored);
}

void linden_rewrite_serially(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                             const LindenWord *from, uint64_t key, LindenWord *to,
                             LindenTrace *trace, bool decomposing)
{
    LindenTurtle turtle;
    LindenLinks old_links = {0};
    Sweep sweep = {.reader = {write_span},
                   .machine = {.job = job, .grammar = grammar},
                   .from = from,
                   .to = to,
                   .key = key,
                   .starts = linden_trace_room(job, trace, from->length),
                   .next_check = CHECK_EVERY};
    unsigned traits = linden_grammar_prepare(job, grammar, LINDEN_GROWTH) |
                      linden_phase_traits(grammar, LINDEN_GROWTH);
    LindenLinks fresh_links = {.word = to, .ignored = grammar->ignored};
    if (start) {
        sweep.follows_branches = traits & (LINDEN_USES_TURTLE | LINDEN_USES_HOST);
        sweep.machine.word = from;
        sweep.machine.old_links = &old_links;
        sweep.machine.fresh_links = &fresh_links;
    }
    if (sweep.follows_branches) {
        linden_turtle_begin(job, &turtle);
        linden_turtle_copy(&turtle, start, 0);
        sweep.machine.turtle = &turtle;
    }
    linden_word_reserve(job, to, linden_min(from->length, CHECK_EVERY),
                        linden_min(from->value_count, CHECK_EVERY));
    LindenWalker decomposer;
    if (decomposing) {
        sweep.decomposer = &decomposer;
        linden_walker_begin(
            job, &decomposer, grammar,
            (LindenStages){.last = LINDEN_DECOMPOSITION, .last_key = linden_subkey(key)},
            &sweep.reader);
        linden_walker_see(&decomposer, linden_span(from));
    }
    LindenCuts cuts = linden_find_cuts(job, grammar, from);
    if (grammar->backward && start)
        sweep_backward(&sweep, cuts);
    else
        sweep_forward(&sweep, cuts);
    linden_free(cuts.at);
    if (decomposing)
        linden_walker_end(&decomposer);
    linden_trace_follow(job, trace, sweep.starts, from->length, to->length);
    check_size(&sweep);

    if (sweep.follows_branches)
        linden_turtle_free(&turtle);
    linden_links_free(&old_links);
    linden_links_free(&fresh_links);
    linden_machine_free(&sweep.machine);
}
