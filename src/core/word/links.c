/* Links are made in one pass with a stack of open brackets, which is threaded
   through the array: while a bracket is open, its LINK is the enclosing one and
   its OFFSET the module to its left.  A chunk linked on its own leaves a list of
   loose ends, also threaded through LINK, for the join to tie. */
#include "core/word/links.h"

#define EARLIER (LINDEN_NOWHERE - 1) /* some module in an earlier chunk */

LINDEN_VECTORISED bool linden_all_alike(const LindenId *ids, size_t count)
{
    if (ids[0] != ids[count - 1] || ids[0] != ids[count / 2])
        return false;
    LindenId difference = 0;
    for (size_t i = 0; i < count; i++)
        difference |= ids[i] ^ ids[0];
    return difference == 0;
}

static void reserve(LindenJob *job, LindenLinks *links, size_t capacity)
{
    if (links->word->length >= EARLIER >> job->shrink)
        linden_exceed(job, "a word with context rules is over the limit of 2^32 symbols");
    links->at = linden_resize(job, links->at, capacity, sizeof *links->at);
    links->chunks =
        linden_resize(job, links->chunks, capacity / LINDEN_CHUNK + 1, sizeof *links->chunks);
    links->capacity = capacity;
}

LINDEN_INLINE void leave_loose(LindenLink *at, LindenChunkLinks *state, uint32_t position)
{
    if (state->first_loose == LINDEN_NOWHERE)
        state->first_loose = position;
    else
        at[state->last_loose].link = position;
    state->last_loose = position;
    at[position].link = LINDEN_NOWHERE;
}

LINDEN_INLINE void close_branch(LindenLink *at, LindenChunkLinks *state, uint32_t position)
{
    uint32_t open = state->open;
    state->left = at[open].offset;
    state->open = at[open].link;
    at[open].link = position;
    at[position].link = open;
}

/* Returns OFFSET advanced past the range. */
static uint32_t link_range(LindenLinks *links, LindenChunkLinks *saved, uint32_t from, uint32_t to,
                           uint32_t offset)
{
    const LindenId *ids = links->word->ids;
    const bool *ignored = links->ignored;
    LindenLink *at = links->at;
    LindenChunkLinks state = *saved;
    for (uint32_t i = from; i < to; i++) {
        LindenId id = ids[i];
        if (id >= LINDEN_FIRST_KIND) {
            at[i].link = state.left;
            if (state.left == EARLIER)
                leave_loose(at, &state, i);
            at[i].offset = offset;
            offset += linden_stored[id];
            state.left = ignored[id] ? state.left : i;
        } else if (id == LINDEN_OPEN) {
            at[i].link = state.open;
            at[i].offset = state.left;
            state.open = i;
        } else if (state.open != LINDEN_NOWHERE) {
            close_branch(at, &state, i);
        } else {
            leave_loose(at, &state, i);
            state.left = EARLIER;
        }
    }
    *saved = state;
    return offset;
}

void linden_links_begin(LindenJob *job, LindenLinks *links, const LindenWord *word,
                        const bool *ignored)
{
    *links = (LindenLinks){.word = word, .ignored = ignored, .length = word->length};
    reserve(job, links, word->length);
}

/* Until the join, a chunk's FIRST_VALUE holds its number of values. */
void linden_links_chunk(LindenLinks *links, size_t chunk)
{
    uint32_t from = (uint32_t)(chunk * LINDEN_CHUNK);
    uint32_t count = (uint32_t)linden_min(LINDEN_CHUNK, links->length - from);
    LindenChunkLinks *state = &links->chunks[chunk];
    *state = (LindenChunkLinks){EARLIER, LINDEN_NOWHERE, LINDEN_NOWHERE, LINDEN_NOWHERE, 0, false};
    const LindenId *ids = links->word->ids + from;
    if (ids[0] >= LINDEN_FIRST_KIND && !links->ignored[ids[0]] && linden_all_alike(ids, count)) {
        state->row = true;
        leave_loose(links->at, state, from);
        state->left = from + count - 1;
        state->first_value = (size_t)count * linden_stored[ids[0]];
    } else {
        state->first_value = link_range(links, state, from, from + count, 0);
    }
}

void linden_links_join(LindenLinks *links)
{
    LindenChunkLinks state = {.left = LINDEN_NOWHERE, .open = LINDEN_NOWHERE};
    for (size_t c = 0; c * LINDEN_CHUNK < links->length; c++) {
        LindenChunkLinks *chunk = &links->chunks[c];
        for (uint32_t next = chunk->first_loose; next != LINDEN_NOWHERE;) {
            uint32_t position = next;
            next = links->at[position].link;
            if (links->word->ids[position] == LINDEN_CLOSE)
                close_branch(links->at, &state, position);
            else
                links->at[position].link = state.left;
        }
        for (uint32_t next = chunk->open; next != LINDEN_NOWHERE;) {
            uint32_t open = next;
            next = links->at[open].link;
            if (links->at[open].offset == EARLIER)
                links->at[open].offset = state.left;
            if (next == LINDEN_NOWHERE)
                links->at[open].link = state.open;
        }
        if (chunk->open != LINDEN_NOWHERE)
            state.open = chunk->open;
        if (chunk->left != EARLIER)
            state.left = chunk->left;
        size_t values = chunk->first_value;
        chunk->first_value = state.first_value;
        state.first_value += values;
    }
}

void linden_links_find_stops(LindenJob *job, LindenLinks *links, bool axis_only)
{
    uint32_t *stop = links->stop = linden_allocate(job, links->length + 1, sizeof *stop);
    stop[links->length] = (uint32_t)links->length;
    for (size_t i = links->length; i-- > 0;) {
        LindenId id = links->word->ids[i];
        if (id == LINDEN_OPEN && (axis_only || stop[i + 1] == links->at[i].link))
            stop[i] = stop[links->at[i].link + 1];
        else
            stop[i] = links->ignored[id] ? stop[i + 1] : (uint32_t)i;
    }
}

void linden_links_extend(LindenJob *job, LindenLinks *links)
{
    size_t length = links->word->length;
    LindenChunkLinks *state = &links->growing;
    if (!links->at)
        *state = (LindenChunkLinks){.left = LINDEN_NOWHERE, .open = LINDEN_NOWHERE};
    if (!links->at || length >= links->capacity)
        reserve(job, links, 2 * length + 1);
    while (links->length < length) {
        size_t from = links->length;
        LindenChunkLinks *chunk = &links->chunks[from / LINDEN_CHUNK];
        if (from % LINDEN_CHUNK == 0)
            *chunk = (LindenChunkLinks){.first_value = state->first_value};
        links->length = linden_min(length, (from / LINDEN_CHUNK + 1) * LINDEN_CHUNK);
        uint32_t offset = (uint32_t)(state->first_value - chunk->first_value);
        offset = link_range(links, state, (uint32_t)from, (uint32_t)links->length, offset);
        state->first_value = chunk->first_value + offset;
    }
}

void linden_links_free(LindenLinks *links)
{
    linden_free(links->at);
    linden_free(links->stop);
    linden_free(links->chunks);
    *links = (LindenLinks){0};
}
