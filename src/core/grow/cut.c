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
