#include "core/grow/cut.h"

/* The rest of the branch from POSITION. */
static LindenCut cut_at(const LindenWord *word, size_t position, size_t offset)
{
    LindenCut cut = {position, offset, position, offset};
    for (size_t depth = 0; cut.end < word->length; cut.end++) {
        LindenId id = word->ids[cut.end];
        if (id == LINDEN_CLOSE && depth-- == 0)
            break;
        depth += id == LINDEN_OPEN;
        cut.end_value += linden_stored[id];
    }
    return cut;
}

LindenCuts linden_find_cuts(LindenJob *job, const LindenGrammar *grammar, const LindenWord *word)
{
    LindenCuts cuts = {0};
    for (size_t position = 0, offset = 0;
         linden_name_is_used(LINDEN_CUT_BRANCH) && position < word->length;) {
        LindenId id = word->ids[position];
        if (linden_kinds[id].name == LINDEN_CUT_BRANCH &&
            !grammar->tables[LINDEN_GROWTH].rules[id]) {
            LINDEN_PUSH(job, cuts, cut_at(word, position, offset));
            position = cuts.at[cuts.count - 1].end;
            offset = cuts.at[cuts.count - 1].end_value;
        } else {
            offset += linden_stored[id];
            position++;
        }
    }
    return cuts;
}

void linden_make_cuts(LindenJob *job, LindenGrammar *grammar, LindenWord *word, LindenTrace *trace)
{
    linden_grammar_extend(job, grammar, LINDEN_GROWTH);
    LindenCuts cuts = linden_find_cuts(job, grammar, word);
    if (!cuts.count)
        return;
    LINDEN_PUSH(job, cuts, (LindenCut){word->length, word->value_count, 0, 0});
    uint32_t *starts = linden_trace_room(job, trace, word->length);
    LindenWord kept = {0};
    LindenCut last = {0};
    for (size_t i = 0; i < cuts.count; last = cuts.at[i++]) {
        for (size_t at = last.end; starts && at < cuts.at[i].start; at++)
            starts[at] = (uint32_t)(kept.length + at - last.end);
        linden_word_append(job, &kept,
                           (LindenSpan){word->ids + last.end, word->values + last.end_value,
                                        cuts.at[i].start - last.end,
                                        cuts.at[i].start_value - last.end_value});
    }
    linden_trace_follow(job, trace, starts, word->length, kept.length);
    linden_free(cuts.at);
    linden_word_free(word);
    *word = kept;
    linden_word_count(word);
}
