/* Finding a module's neighbours across branches. */
#ifndef LINDEN_CONTEXT_H
#define LINDEN_CONTEXT_H

#include "core/word/links.h"

typedef enum {
    LINDEN_WANT_MODULE,
    LINDEN_WANT_OPEN,
    LINDEN_WANT_CLOSE, /* the bracket that ends this branch, whatever comes before it */
    LINDEN_WANT_END    /* likewise, with nothing visible on the axis before it */
} LindenWant;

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
    LindenSide following; /* what must come straight after the module, to be replaced with it */
    uint32_t opens;       /* and how many opening brackets must come straight before it */
    uint32_t binds;
    bool axis_only; /* on the right, skip side branches that the pattern does not name */
    bool unseen[LINDEN_FIRST_KIND]; /* on the right, whether each bracket is invisible */
    bool ring;                      /* the ends of the word are neighbours */
    bool strict; /* a module fits only if it has just as many parameters as are bound */
} LindenPattern;

/* Whether PATTERN's right side is sought along the text of a word, and not only within a branch. */
static inline bool linden_reads_text(const LindenPattern *pattern)
{
    return pattern->unseen[LINDEN_OPEN] || pattern->unseen[LINDEN_CLOSE] || pattern->ring;
}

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
    size_t next;      /* where its right context starts */
    LindenSpan ahead; /* what follows it, if that is not the rest of the old word */
} LindenPlace;

/* Finds the first LIMIT ways in which PATTERN fits around PLACE. */
void linden_match(LindenJob *job, const LindenPattern *pattern, LindenPlace place, size_t limit,
                  LindenMatches *matches);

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

#endif
