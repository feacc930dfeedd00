#include "core/grow/query.h"

#include "core/grow/depth_first.h"
#include "core/play/player.h"

static void answer(const LindenPose *pose, LindenId id, LindenValue *values)
{
    LindenVector v =
        linden_kinds[id].name == LINDEN_POSITION_QUERY ? pose->position : pose->frame.y;
    const double parts[] = {v.x, v.y, v.z};
    for (size_t k = 0; k < 3 && k < linden_kinds[id].arity; k++)
        values[k] = linden_real(parts[k]);
}

/* Plays only the axes that lead to a query.  Modules wait until one comes, and those still
   waiting at the end of their branch are dropped. */
static void follow_axes(LindenPerformer *performer, LindenWord *word)
{
    typedef struct {
        size_t position, offset;
    } Place;
    LindenJob *job = performer->machine.job;
    const LindenTable *table = &performer->machine.grammar->tables[LINDEN_RENDERING];
    LINDEN_ARRAY(Place) waiting = {0};
    for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
        LindenId id = word->ids[i];
        if (id == LINDEN_CLOSE) {
            while (waiting.count &&
                   word->ids[waiting.at[waiting.count - 1].position] != LINDEN_OPEN)
                waiting.count--;
            if (waiting.count)
                waiting.count--;
            else
                linden_close_branch(&performer->turtle);
            continue;
        }
        if (table->traits[id] & LINDEN_USES_QUERY) {
            for (const Place *at = waiting.at; at && at < waiting.at + waiting.count; at++)
                linden_perform(performer, &performer->machine,
                               linden_module(word->ids + at->position, word->values + at->offset),
                               at->position);
            waiting.count = performer->turtle.out.count = 0;
            answer(&performer->turtle.pose, id, word->values + offset);
        }
        if (id == LINDEN_OPEN || table->rules[id])
            LINDEN_PUSH(job, waiting, (Place){i, offset});
    }
    linden_free(waiting.at);
}

static void play_all(LindenPlayer *player, LindenWord *word, uint64_t key)
{
    const LindenMachine *machine = &player->performer.machine;
    LindenWalker walker;
    linden_walker_begin(machine->job, &walker, machine->grammar,
                        (LindenStages){.last = LINDEN_INTERPRETATION, .last_key = key},
                        &player->reader);
    LindenSpan rest = linden_span(word);
    for (size_t i = 0, offset = 0; i < word->length; offset += linden_stored[word->ids[i++]]) {
        if (!linden_is_query(linden_kinds[word->ids[i]].name))
            continue;
        walker.reader.read(&walker.reader, linden_take(&rest, (size_t)(word->ids + i - rest.ids)));
        linden_walker_flush(&walker);
        answer(&player->performer.turtle.pose, word->ids[i], word->values + offset);
    }
    linden_walker_end(&walker);
}

void linden_answer_queries(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                           LindenWord *word, uint64_t key)
{
    LindenPlayer player;
    linden_player_begin(job, &player, grammar, start, key, NULL);
    linden_grammar_extend(job, grammar, LINDEN_INTERPRETATION);
    if (grammar->tables[LINDEN_INTERPRETATION].first ||
        linden_phase_traits(grammar, LINDEN_RENDERING) & (LINDEN_USES_HISTORY | LINDEN_NEEDS_HOST))
        play_all(&player, word, linden_subkey(key));
    else
        follow_axes(&player.performer, word);
    linden_player_end(&player);
}

bool linden_has_query(const LindenWord *word)
{
    bool possible =
        linden_name_is_used(LINDEN_POSITION_QUERY) || linden_name_is_used(LINDEN_HEADING_QUERY);
    for (size_t i = 0; possible && i < word->length; i++)
        if (linden_is_query(linden_kinds[word->ids[i]].name))
            return true;
    return false;
}
