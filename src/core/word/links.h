/* An index of a word: each bracket's partner, and the module before each module. */
#ifndef LINDEN_LINKS_H
#define LINDEN_LINKS_H

#include "core/word/word.h"

/* Words are linked and rewritten in chunks of this many positions. */
enum { LINDEN_CHUNK = 2048 };

#define LINDEN_NOWHERE UINT32_MAX

typedef struct {
    uint32_t left;                    /* the last module seen on the current axis */
    uint32_t open;                    /* the innermost unclosed bracket */
    uint32_t first_loose, last_loose; /* positions whose link lies in an earlier chunk */
    size_t first_value;
    bool row; /* of one visible kind: only its first LINK is filled in, and no OFFSET */
} LindenChunkLinks;

/* For a bracket, LINK is its partner.  For a module, it is the previous module
   that context can see, and OFFSET counts values from the start of its chunk. */
typedef struct {
    uint32_t link, offset;
} LindenLink;

typedef struct {
    const LindenWord *word;
    const bool *ignored; /* by kind */
    LindenLink *at;      /* by position */
    uint32_t *stop; /* or null: the first position from here on that a right context must look at */
    LindenChunkLinks *chunks;
    size_t length, capacity;
    LindenChunkLinks growing; /* the state at LENGTH, for linden_links_extend */
} LindenLinks;

/* Linking a whole word: begin, link every chunk in any order, and join. */
void linden_links_begin(LindenJob *job, LindenLinks *links, const LindenWord *word,
                        const bool *ignored);
void linden_links_chunk(LindenLinks *links, size_t chunk);
void linden_links_join(LindenLinks *links);

/* Makes STOP for a whole word.  Without it, a run of ignored modules is scanned
   once for each of them that looks to its right. */
void linden_links_find_stops(LindenJob *job, LindenLinks *links, bool axis_only);

/* Links what was appended to the word since the last call.  LINKS starts as zeros
   but for its first two fields. */
void linden_links_extend(LindenJob *job, LindenLinks *links);

void linden_links_free(LindenLinks *links);

static inline const LindenValue *linden_values_at(const LindenLinks *links, size_t position)
{
    const LindenChunkLinks *chunk = &links->chunks[position / LINDEN_CHUNK];
    return links->word->values + chunk->first_value +
           (chunk->row ? position % LINDEN_CHUNK * linden_stored[links->word->ids[position]]
                       : links->at[position].offset);
}

/* The module that context sees before the one at POSITION. */
static inline uint32_t linden_left_of(const LindenLinks *links, size_t position)
{
    return links->chunks[position / LINDEN_CHUNK].row && position % LINDEN_CHUNK
               ? (uint32_t)position - 1
               : links->at[position].link;
}

/* Whether all of the COUNT ids are the same, as in a row of cells. */
bool linden_all_alike(const LindenId *ids, size_t count);

#endif
