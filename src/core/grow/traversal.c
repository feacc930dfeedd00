#include "core/grow/traversal.h"

#include "core/turtle/recorder.h"

/* Whether a branch can be passed over without changing what follows it. */
static bool may_skip_branches(const LindenTraversal *traversal)
{
    const LindenPerformer *performer = &traversal->player->performer;
    const LindenGrammar *grammar = performer->machine.grammar;
    return !performer->turtle.sink && !linden_is_annotated(traversal->annotations) &&
           !grammar->tables[LINDEN_INTERPRETATION].first &&
           !(linden_phase_traits(grammar, LINDEN_RENDERING) &
             (LINDEN_USES_HISTORY | LINDEN_NEEDS_HOST));
}

void linden_traversal_begin(LindenTraversal *traversal, LindenPlayer *player, LindenSpan word,
                            LindenAnnotations annotations)
{
    const LindenMachine *machine = &player->performer.machine;
    *traversal = (LindenTraversal){.player = player, .annotations = annotations, .rest = word};
    linden_grammar_extend(machine->job, machine->grammar, LINDEN_INTERPRETATION);
    LindenStages stages = {.last = LINDEN_INTERPRETATION,
                           .last_key = linden_subkey(player->performer.key)};
    linden_walker_begin(machine->job, &traversal->interpreter, machine->grammar, stages,
                        &player->reader);
    linden_walker_see(&traversal->interpreter, word);
    if (may_skip_branches(traversal))
        traversal->spine = linden_allocate(machine->job, 1, sizeof *traversal->spine);
}

/* Takes the turtle past up to COUNT symbols, by their spine. */
static void skip(LindenTraversal *traversal, size_t count)
{
    LindenPlayer *player = traversal->player;
    LindenSpine *spine = traversal->spine;
    spine->span = traversal->rest;
    spine->span.length = linden_min(count, LINDEN_LONGEST_SPINE);
    linden_find_spine(spine, player->performer.machine.grammar);
    if (spine->sufficient) {
        linden_follow_spine(&player->performer, spine, player->position);
        player->position += spine->span.length;
    } else {
        player->reader.read(&player->reader, spine->span);
    }
    linden_drop(&traversal->rest, spine->span);
    traversal->position += spine->span.length;
}

static bool has_rule_in(const LindenTable *table, LindenSpan span)
{
    for (size_t i = 0; table->first && i < span.length; i++)
        if (table->rules[span.ids[i]])
            return true;
    return false;
}

/* Interprets and draws up to COUNT symbols. */
static void draw(LindenTraversal *traversal, size_t count)
{
    LindenPlayer *player = traversal->player;
    LindenWalker *interpreter = &traversal->interpreter;
    const LindenIdentity *identities = traversal->annotations.identities;
    LindenSpan span = linden_take(&traversal->rest, identities ? 1 : count);
    *interpreter->arrived = traversal->position;
    if (identities) {
        LindenIdentity identity = identities[traversal->position];
        interpreter->seed_offset = identity.position - traversal->position;
        player->position = identity.drawn;
    }
    traversal->position += span.length;
    if (interpreter->skip_count ||
        has_rule_in(&interpreter->machine.grammar->tables[LINDEN_INTERPRETATION], span)) {
        interpreter->reader.read(&interpreter->reader, span);
        linden_walker_flush(interpreter);
    } else {
        player->reader.read(&player->reader, span);
    }
}

/* Turns FRAME by the rotation vector TURN, which is given in AXES. */
static void turn_by(LindenFrame *frame, const LindenFrame *axes, const float turn[3])
{
    LindenVector rotation = linden_out_of(axes, linden_from_floats(turn));
    if (linden_length(rotation) > 0)
        linden_swing(frame, linden_unit(rotation), linden_length(rotation));
}

/* Draws the next module, which the first of the bends is for. */
static void draw_bent(LindenTraversal *traversal)
{
    const LindenBending *bend = traversal->annotations.bends++;
    traversal->annotations.bend_count--;
    LindenFrame *frame = &traversal->player->performer.turtle.pose.frame;
    LindenFrame axes = *frame;
    turn_by(frame, &axes, bend->turns[0]);
    axes = *frame;
    draw(traversal, 1);
    turn_by(frame, &axes, bend->turns[1]);
}

const LindenPose *linden_traverse_to(LindenTraversal *traversal, size_t position)
{
    const LindenAnnotations *notes = &traversal->annotations;
    while (traversal->position < position) {
        size_t stop = notes->bend_count ? linden_min(notes->bends->position, position) : position;
        if (stop == traversal->position)
            draw_bent(traversal);
        else
            (traversal->spine ? skip : draw)(traversal, stop - traversal->position);
    }
    return &traversal->player->performer.turtle.pose;
}

void linden_traversal_end(LindenTraversal *traversal)
{
    linden_walker_end(&traversal->interpreter);
    linden_free(traversal->spine);
}

/* Reporting.  A stem that is still tapering may be changed by a later module, so a visit waits
   until the turtle has let go of all its records. */

typedef struct {
    LindenRecorder recorder; /* what the turtle has let go of, and is not yet reported */
    LINDEN_ARRAY(LindenVisit) waiting;
    size_t drawn; /* how many records the waiting visits have in all */
    LindenVisitor *visitor;
    void *data;
} Reporter;

static void report_finished(Reporter *reporter)
{
    LindenPrimitives *records = &reporter->recorder.records;
    size_t done = 0;
    size_t used = 0;
    for (; done < reporter->waiting.count; done++) {
        LindenVisit *visit = &reporter->waiting.at[done];
        if (used + visit->record_count > records->count)
            break;
        visit->records = records->at + used;
        reporter->visitor(reporter->data, visit);
        used += visit->record_count;
    }
    if (!done)
        return;
    reporter->drawn -= used;
    records->count -= used;
    memmove(records->at, records->at + used, records->count * sizeof *records->at);
    reporter->waiting.count -= done;
    memmove(reporter->waiting.at, reporter->waiting.at + done,
            reporter->waiting.count * sizeof(LindenVisit));
}

/* Draws the next symbol, whose parent is PARENT, and adds its visit to those that wait. */
static void visit_next(LindenTraversal *traversal, size_t parent, Reporter *reporter)
{
    LindenTurtle *turtle = &traversal->player->performer.turtle;
    LindenId id = traversal->rest.ids[0];
    LindenVisit visit = {.position = traversal->position,
                         .parent = parent,
                         .id = id,
                         .parameters = linden_parameters(id, traversal->rest.values),
                         .depth = turtle->stack.count,
                         .pose = turtle->pose};
    visit.end = linden_traverse_to(traversal, visit.position + 1)->position;
    if (!turtle->fills.open.count)
        linden_turtle_flush(turtle);
    size_t drawn =
        reporter->recorder.records.count + (turtle->fills.open.count ? 0 : turtle->out.count);
    visit.record_count = drawn - reporter->drawn;
    reporter->drawn = drawn;
    LINDEN_PUSH(turtle->job, reporter->waiting, visit);
}

void linden_traverse(LindenPlayer *player, LindenSpan word, LindenAnnotations annotations,
                     LindenVisitor *visitor, void *data)
{
    LindenJob *job = player->performer.machine.job;
    Reporter reporter = {.recorder = linden_recorder(job), .visitor = visitor, .data = data};
    LINDEN_RESERVE(job, reporter.recorder.records.at, reporter.recorder.records.capacity, 1);
    player->performer.turtle.sink = &reporter.recorder.sink;
    LindenTraversal traversal;
    linden_traversal_begin(&traversal, player, word, annotations);
    LINDEN_ARRAY(size_t) forks = {0}; /* the parent of each open branch */
    size_t parent = LINDEN_NO_PARENT;
    for (size_t i = 0; i < word.length; i++) {
        visit_next(&traversal, parent, &reporter);
        report_finished(&reporter);
        if (word.ids[i] == LINDEN_OPEN) {
            LINDEN_PUSH(job, forks, parent);
        } else if (word.ids[i] == LINDEN_CLOSE) {
            LINDEN_CERTAIN(forks.count);
            parent = forks.at[--forks.count];
        } else {
            parent = i;
        }
        if ((i + 1) % LINDEN_BATCH_RECORDS == 0)
            job->poll(job);
    }
    linden_traversal_end(&traversal);
    linden_player_end(player);
    report_finished(&reporter);
    linden_free(forks.at);
    linden_free(reporter.waiting.at);
    linden_free(reporter.recorder.records.at);
}
