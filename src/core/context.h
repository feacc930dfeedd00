/* Finding a module's neighbours across branches. */
#ifndef LINDEN_CONTEXT_H
#define LINDEN_CONTEXT_H

#include "core/word.h"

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
    const LindenWord *word;
    const bool *ignored; /* by kind */
    uint32_t *link, *offset;
    uint32_t *stop; /* or null: the first position from here on that a right context must look at */
    LindenChunkLinks *chunks;
    size_t length, capacity;
    LindenChunkLinks growing; /* the state at LENGTH, for linden_links_extend */
} LindenLinks;

typedef enum { LINDEN_WANT_MODULE, LINDEN_WANT_OPEN, LINDEN_WANT_CLOSE } LindenWant;

typedef struct {
    LindenWant want;
    LindenName name;
    uint32_t binds, first; /* it binds values FIRST to FIRST + BINDS of a match */
} LindenElement;

typedef struct {
    LindenElement *elements;
    uint32_t count;
    bool fresh; /* looks at the new generation */
} LindenSide;

typedef struct {
    LindenSide left, right;
    uint32_t binds;
    bool axis_only; /* on the right, skip side branches that the pattern does not name */
    bool strict;    /* a module fits only if it has just as many parameters as are bound */
} LindenPattern;

/* Each match is a row of the pattern's BINDS values. */
typedef struct {
    LindenValue *values;
    size_t count, capacity;
    size_t tried;
} LindenMatches;

/* Where a module stands.  FRESH is the part of the next generation built so far, or null. */
typedef struct {
    const LindenLinks *old, *fresh;
    size_t position;
} LindenPlace;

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

/* Finds the first LIMIT ways in which PATTERN fits around PLACE. */
void linden_match(LindenJob *job, const LindenPattern *pattern, LindenPlace place, size_t limit,
                  LindenMatches *matches);

static inline const LindenValue *linden_values_at(const LindenLinks *links, size_t position)
{
    const LindenChunkLinks *chunk = &links->chunks[position / LINDEN_CHUNK];
    return links->word->values + chunk->first_value +
           (chunk->row ? position % LINDEN_CHUNK * linden_stored[links->word->ids[position]]
                       : links->offset[position]);
}

/* The module that context sees before the one at POSITION. */
static inline uint32_t linden_left_of(const LindenLinks *links, size_t position)
{
    return links->chunks[position / LINDEN_CHUNK].row && position % LINDEN_CHUNK
               ? (uint32_t)position - 1
               : links->link[position];
}

static inline bool linden_fits(const LindenPattern *pattern, const LindenElement *element,
                               LindenId id)
{
    const LindenKind *kind = &linden_kinds[id];
    return kind->name == element->name &&
           (pattern->strict ? kind->arity == element->binds : kind->arity >= element->binds);
}

/* If ELEMENT fits the module at POSITION, puts what it binds in ROW, STRIDE apart. */
LINDEN_INLINE bool linden_bind(const LindenLinks *links, const LindenPattern *pattern,
                               const LindenElement *element, size_t position, LindenValue *row,
                               size_t stride)
{
    LindenId id = links->word->ids[position];
    if (!linden_fits(pattern, element, id))
        return false;
    const LindenValue *parameters = linden_parameters(id, linden_values_at(links, position));
    for (uint32_t i = 0; i < element->binds; i++)
        row[(element->first + i) * stride] = parameters[i];
    return true;
}

/* Likewise for PATTERN's whole left side, which is to end at position LEFT. */
LINDEN_INLINE bool linden_bind_left(const LindenLinks *links, const LindenPattern *pattern,
                                    uint32_t left, LindenValue *row, size_t stride)
{
    for (uint32_t i = pattern->left.count; i-- > 0; left = linden_left_of(links, left))
        if (left == LINDEN_NOWHERE ||
            !linden_bind(links, pattern, &pattern->left.elements[i], left, row, stride))
            return false;
    return true;
}

/* Whether all of the COUNT ids are the same, as in a row of cells. */
bool linden_all_alike(const LindenId *ids, size_t count);

#endif
