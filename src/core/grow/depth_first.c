/* A depth-first walk meets the modules of each generation from left to right, so
   counting arrivals at a stage gives a module the position, and so the random
   draws, that it has in the stored word.  An inert module goes straight to the
   output; each frame knows how many have bypassed its stage that way. */
#include "core/grow/depth_first.h"

enum {
    BLOCK = 1 << 17,          /* symbols that are passed on at a time */
    MOST_IN_TASK = 4 * BLOCK, /* symbols that a task makes before it leaves its piece to the host */
    APPLICATIONS_PER_MODULE = 8 /* that the limit on modules allows for */
};

/* A successor being walked.  It lies in the walker's PENDING word, up to END. */
struct LindenWalkFrame {
    LindenProgress at;
    size_t next, next_value, start, start_value, end;
    uint64_t bypassed; /* by earlier stages */
    uint64_t key;      /* of a recursive successor */
};

size_t linden_stage_count(const LindenStages *stages)
{
    return (stages->steps << stages->decompose) + (stages->last != LINDEN_GROWTH);
}

LindenPhase linden_stage_phase(const LindenStages *stages, size_t stage)
{
    if (stage == stages->steps << stages->decompose)
        return stages->last;
    return stages->decompose && stage % 2 ? LINDEN_DECOMPOSITION : LINDEN_GROWTH;
}

uint64_t linden_stage_key(const LindenStages *stages, size_t stage)
{
    size_t step = stage >> stages->decompose;
    if (step == stages->steps)
        return stages->last_key;
    return stages->decompose && stage % 2 ? linden_subkey(stages->keys[step]) : stages->keys[step];
}

bool linden_is_inert(const LindenGrammar *grammar, const LindenStages *stages, LindenId id)
{
    return !(stages->steps && grammar->tables[LINDEN_GROWTH].rules[id]) &&
           !(stages->decompose && grammar->tables[LINDEN_DECOMPOSITION].rules[id]) &&
           !(stages->last != LINDEN_GROWTH && grammar->tables[stages->last].rules[id]);
}

static _Noreturn void refuse_depth(LindenMachine *machine)
{
    machine->grammar->host->blame(machine);
    linden_fail(machine->job,
                "still rewriting at the depth limit of %zu; make the rule stop, or raise "
                "#:max-depth (maximum depth: in a .l file)",
                machine->grammar->max_depth);
}

LindenSpan linden_advance(LindenMachine *machine, const LindenStages *stages, LindenSpan span,
                          LindenProgress *at)
{
    LindenGrammar *grammar = machine->grammar;
    LindenId id = span.ids[0];
    machine->phase = linden_stage_phase(stages, at->stage);
    LindenRule *rule = grammar->tables[machine->phase].rules[id];
    LindenSpan successor;
    LindenOutcome outcome =
        rule ? linden_apply(machine, rule, id, span.values, &successor) : LINDEN_KEPT;
    if (outcome == LINDEN_DECLINED)
        return (LindenSpan){0};
    bool replaced = outcome == LINDEN_REPLACED;
    if (!replaced)
        machine->absorbed_after = 0;
    if (!replaced || machine->phase == LINDEN_GROWTH ||
        at->depth + 1 == grammar->cpfg.stop_depth[machine->phase])
        *at = (LindenProgress){at->stage + 1, 0};
    else if (at->depth++ < grammar->max_depth)
        return successor;
    else if (machine->detached)
        machine->declined = true;
    else
        refuse_depth(machine);
    return replaced ? successor : linden_module(span.ids, span.values);
}

void linden_walker_flush(LindenWalker *walker)
{
    LindenJob *job = walker->machine.job;
    size_t modules = linden_word_count(&walker->out);
    linden_check_size(job, walker->modules += modules);
    if (walker->out.length)
        walker->next->read(walker->next, linden_span(&walker->out));
    linden_word_clear(&walker->out);
    linden_progress(job, modules);
}

void linden_walker_pass(LindenWalker *walker, LindenSpan span)
{
    linden_word_append(walker->machine.job, &walker->out, span);
    if (walker->out.length >= BLOCK)
        linden_walker_flush(walker);
}

static void push_frame(LindenWalker *walker, LindenSpan span, LindenProgress at, uint64_t bypassed,
                       uint64_t key)
{
    LindenWord *pending = &walker->pending;
    LINDEN_PUSH(walker->machine.job, walker->frames,
                (LindenWalkFrame){at, pending->length, pending->value_count, pending->length,
                                  pending->value_count, pending->length + span.length, bypassed,
                                  key});
    linden_word_append(walker->machine.job, pending, span);
}

/* Rules that never finish a module must meet the limit too. */
static void count_application(LindenWalker *walker)
{
    if (++walker->applications % BLOCK == 0 && walker->machine.detached) {
        walker->machine.declined = true;
    } else if (walker->applications % BLOCK == 0) {
        linden_check_size(walker->machine.job, walker->applications / APPLICATIONS_PER_MODULE);
        linden_progress(walker->machine.job, 0);
    }
}

/* Sends to the output the run of inert modules that FRAME is at.  Returns whether there was one. */
static bool pass_inert(LindenWalker *walker, LindenWalkFrame *frame)
{
    const LindenWord *pending = &walker->pending;
    LindenSpan run = {.ids = pending->ids + frame->next,
                      .values = pending->values + frame->next_value};
    while (frame->next + run.length < frame->end &&
           linden_is_inert(walker->machine.grammar, &walker->stages, run.ids[run.length]))
        run.value_count += linden_stored[run.ids[run.length++]];
    if (!run.length)
        return false;
    walker->arrived[frame->at.stage] += frame->at.depth ? 0 : run.length;
    walker->left[frame->at.stage] += run.length;
    frame->next += run.length;
    frame->next_value += run.value_count;
    linden_word_append(walker->machine.job, &walker->out, run);
    return true;
}

/* Passes over the COUNT symbols that a successor has replaced as well. */
static void drop(LindenWalker *walker, LindenWalkFrame *frame, size_t count)
{
    for (; count && frame->next < frame->end; count--) {
        frame->next_value += linden_stored[walker->pending.ids[frame->next++]];
        walker->arrived[frame->at.stage] += !frame->at.depth;
    }
    walker->skip_count += count;
    walker->machine.absorbed_after = 0;
}

/* Takes the next module off FRAME, and gives the machine its position, seed and context. */
LINDEN_INLINE LindenSpan take_module(LindenWalker *walker, LindenWalkFrame *frame)
{
    LindenMachine *machine = &walker->machine;
    LindenWord *pending = &walker->pending;
    /* If the module is kept it is appended to PENDING, which must not move it. */
    linden_word_reserve(machine->job, pending, 1, linden_stored[pending->ids[frame->next]]);
    LindenSpan module =
        linden_module(pending->ids + frame->next, pending->values + frame->next_value);
    bool recursive = frame->at.depth;
    if (recursive) {
        machine->seed = linden_seed(frame->key, frame->next - frame->start);
    } else {
        machine->position = frame->bypassed + walker->arrived[frame->at.stage]++;
        machine->seed = linden_seed(linden_stage_key(&walker->stages, frame->at.stage),
                                    machine->position + walker->seed_offset);
    }
    frame->next++;
    frame->next_value += module.value_count;
    if (walker->in_place.active)
        machine->position = walker->in_place.position;
    /* What follows a module of a successor is the rest of that successor, not of the word. */
    if (machine->word)
        machine->ahead = recursive || walker->in_place.replaced
                             ? (LindenSpan){module.ids + 1, module.values + module.value_count,
                                            frame->end - frame->next, 0}
                             : (LindenSpan){0};
    return module;
}

/* Rewrites the innermost frame's next module, and goes into what it becomes, until no frame is
 * left. */
static void walk(LindenWalker *walker)
{
    LindenMachine *machine = &walker->machine;
    size_t last = linden_stage_count(&walker->stages);
    while (walker->frames.count && !machine->declined) {
        LindenWalkFrame *frame = &walker->frames.at[walker->frames.count - 1];
        if (frame->next == frame->end) {
            walker->pending.length = frame->start;
            walker->pending.value_count = frame->start_value;
            walker->frames.count--;
            continue;
        }
        if (walker->out.length >= BLOCK && !machine->detached)
            linden_walker_flush(walker);
        machine->declined = walker->out.length > MOST_IN_TASK && machine->detached;
        if (pass_inert(walker, frame))
            continue;
        LindenSpan module = take_module(walker, frame);
        count_application(walker);
        LindenProgress at = frame->at;
        LindenSpan successor = linden_advance(machine, &walker->stages, module, &at);
        if (machine->absorbed_after)
            drop(walker, frame, machine->absorbed_after);
        if (at.stage == last)
            linden_word_append(machine->job, &walker->out, successor);
        else if (at.depth)
            push_frame(walker, successor, at, frame->bypassed, linden_subkey(machine->seed));
        else
            push_frame(walker, successor, at, frame->bypassed + walker->left[frame->at.stage], 0);
    }
}

static void read_span(LindenReader *reader, LindenSpan span)
{
    LindenWalker *walker = (LindenWalker *)reader;
    while (span.length) {
        LindenSpan piece = linden_take(&span, LINDEN_CHUNK);
        push_frame(walker, piece, (LindenProgress){0, 0}, 0, 0);
        size_t skip_count = walker->skip_count;
        walker->skip_count = 0;
        drop(walker, &walker->frames.at[walker->frames.count - 1], skip_count);
        walk(walker);
    }
}

void linden_walker_begin(LindenJob *job, LindenWalker *walker, LindenGrammar *grammar,
                         LindenStages stages, LindenReader *next)
{
    static _Atomic uint64_t passes;
    size_t count = linden_stage_count(&stages);
    *walker = (LindenWalker){.reader = {read_span},
                             .next = next,
                             .stages = stages,
                             .machine = {.job = job, .grammar = grammar, .pass = ++passes},
                             .arrived = linden_zeroed(job, count, sizeof(uint64_t)),
                             .left = linden_zeroed(job, count, sizeof(uint64_t))};
}

void linden_walker_see(LindenWalker *walker, LindenSpan word)
{
    walker->whole = linden_word_of(word);
    walker->machine.word = &walker->whole;
    walker->machine.old_links = &walker->links;
}

bool linden_walk_in_task(LindenWalker *walker, LindenSpan span, uint64_t position)
{
    walker->machine.detached = true;
    walker->machine.declined = false;
    walker->applications = walker->frames.count = 0;
    *walker->arrived = position;
    linden_word_clear(&walker->pending);
    linden_word_clear(&walker->out);
    push_frame(walker, span, (LindenProgress){0, 0}, 0, 0);
    walk(walker);
    return !walker->machine.declined;
}

size_t linden_walk_in_place(LindenWalker *walker, LindenSpan span, size_t position, bool replaced,
                            size_t beyond)
{
    walker->in_place.active = true;
    walker->in_place.replaced = replaced;
    walker->in_place.position = position;
    walker->machine.beyond = beyond;
    read_span(&walker->reader, span);
    linden_walker_flush(walker);
    walker->in_place.active = walker->in_place.replaced = false;
    beyond += walker->skip_count;
    walker->skip_count = 0;
    return beyond;
}

void linden_walker_end(LindenWalker *walker)
{
    if (!walker->machine.detached)
        linden_walker_flush(walker);
    linden_machine_free(&walker->machine);
    linden_links_free(&walker->links);
    linden_free(walker->arrived);
    linden_free(walker->left);
    linden_free(walker->frames.at);
    linden_word_free(&walker->pending);
    linden_word_free(&walker->out);
}
