#include "core/play/spine.h"

/* The spine is kept as a stack: a closing bracket takes off all since its opening one. */
void linden_find_spine(LindenSpine *spine, const LindenGrammar *grammar)
{
    const uint16_t *traits = grammar->tables[LINDEN_RENDERING].traits;
    const LindenId *ids = spine->span.ids;
    size_t length = spine->span.length;
    uint16_t opened[LINDEN_LONGEST_SPINE + 2]; /* where each open bracket is in the spine, from 1 */
    size_t depth = 1;
    size_t count = 0;
    size_t offset = 0;
    unsigned seen = 0;
    spine->closes = 0;
    for (size_t i = 0; i < length; i++) {
        LindenId id = ids[i];
        spine->symbols[count] = (LindenSpineSymbol){(uint32_t)i, (uint32_t)offset};
        if (id >= LINDEN_FIRST_KIND) {
            offset += linden_stored[id];
            seen |= traits[id];
            count++;
        } else if (id == LINDEN_OPEN) {
            opened[depth++] = (uint16_t)count++;
        } else if (depth > 1) {
            count = opened[--depth];
        } else {
            count++;
            spine->closes++;
        }
    }
    spine->sufficient = offset <= UINT32_MAX && !(seen & (LINDEN_USES_HISTORY | LINDEN_NEEDS_HOST));
    spine->span.value_count = offset;
    spine->count = count;
}

void linden_follow_spine(LindenPerformer *performer, const LindenSpine *spine, uint64_t position)
{
    const LindenSpan *span = &spine->span;
    const LindenSpineSymbol *at = spine->symbols;
    const LindenSpineSymbol *end = at + spine->count;
    /* Whatever comes before the last of the earlier branches ends is undone by that end. */
    for (size_t closes = spine->closes; closes; at++)
        if (span->ids[at->place] == LINDEN_CLOSE) {
            linden_close_branch(&performer->turtle);
            closes--;
        }
    while (at < end) {
        size_t run = 1;
        while (at + run < end && at[run].place == at->place + run)
            run++;
        linden_perform(performer, &performer->machine,
                       (LindenSpan){span->ids + at->place, span->values + at->offset, run, 0},
                       position + at->place);
        at += run;
    }
    performer->turtle.out.count = 0;
}
