#include "core/grow/query.h"

#include "core/grow/depth_first.h"
#include "core/play/player.h"

void linden_answer_queries(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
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
        const LindenPose *pose = &player.performer.turtle.pose;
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
    bool possible =
        linden_name_is_used(LINDEN_POSITION_QUERY) || linden_name_is_used(LINDEN_HEADING_QUERY);
    for (size_t i = 0; possible && i < word->length; i++)
        if (linden_is_query(linden_kinds[word->ids[i]].name))
            return true;
    return false;
}
