/* The left side of a pattern follows links, so it fits in at most one way.  The
   right side scans, hopping over branches, and may fit at the start of each
   branch as well as on the axis.  Recursion is as deep as the pattern is long. */
#include "core/word/context.h"

typedef struct {
    LindenJob *job;
    const LindenPattern *pattern;
    const LindenLinks *links;
    ptrdiff_t forward; /* 1, or -1 in a mirrored word */
    LindenId open, close;
    size_t limit;
    LindenMatches *matches; /* the row after the last match is the one being filled */
} Search;

static LindenValue *row_in_hand(const Search *search)
{
    return search->matches->values + search->matches->count * search->pattern->binds;
}

/* Beyond either end the word reads as a closing bracket. */
static LindenId id_at(const Search *search, ptrdiff_t position)
{
    return (size_t)position < search->links->length ? search->links->word->ids[position]
                                                    : search->close;
}

static ptrdiff_t step_over(const Search *search, ptrdiff_t position)
{
    if (id_at(search, position) == search->open)
        position = search->links->link[position];
    return position + search->forward;
}

static ptrdiff_t end_of_axis(const Search *search, ptrdiff_t position)
{
    while (id_at(search, position) != search->close)
        position = step_over(search, position);
    return position;
}

static void accept(const Search *search)
{
    LindenMatches *matches = search->matches;
    size_t binds = search->pattern->binds;
    if (++matches->count == search->limit)
        return;
    LINDEN_RESERVE(search->job, matches->values, matches->capacity, (matches->count + 1) * binds);
    LindenValue *row = matches->values + matches->count * binds;
    memcpy(row, row - binds, binds * sizeof *row);
}

static void match_right(const Search *search, uint32_t index, ptrdiff_t position, size_t nesting);

/* Tries element INDEX on each module that comes next from POSITION.  Side
   branches are entered only outside the pattern's own brackets. */
static void match_module(const Search *search, uint32_t index, ptrdiff_t position, size_t nesting)
{
    const LindenElement *element = &search->pattern->right.elements[index];
    bool enter = !search->pattern->axis_only && nesting == 0;
    size_t depth = 0;
    for (;;) {
        if (search->links->stop)
            position = search->links->stop[position];
        LindenId id = id_at(search, position);
        if (id == search->open && !enter) {
            position = step_over(search, position);
            continue;
        }
        if (id == search->open) {
            depth++;
        } else if (id == search->close) {
            if (depth-- == 0)
                return;
        } else if (!search->links->ignored[id]) {
            if (linden_bind(search->links, search->pattern, element, (size_t)position,
                            row_in_hand(search), 1))
                match_right(search, index + 1, position + search->forward, nesting);
            if (depth-- == 0 || search->matches->count == search->limit)
                return;
            position = end_of_axis(search, position);
        }
        position += search->forward;
    }
}

static void match_right(const Search *search, uint32_t index, ptrdiff_t position, size_t nesting)
{
    const LindenSide *side = &search->pattern->right;
    if (index == side->count) {
        accept(search);
    } else if (side->elements[index].want == LINDEN_WANT_MODULE) {
        match_module(search, index, position, nesting);
    } else if (side->elements[index].want == LINDEN_WANT_CLOSE) {
        match_right(search, index + 1, end_of_axis(search, position) + search->forward,
                    nesting - 1);
    } else {
        while (search->links->ignored[id_at(search, position)])
            position += search->forward;
        if (id_at(search, position) == search->open)
            match_right(search, index + 1, position + search->forward, nesting + 1);
    }
}

void linden_match(LindenJob *job, const LindenPattern *pattern, LindenPlace place, size_t limit,
                  LindenMatches *matches)
{
    matches->count = 0;
    LINDEN_RESERVE(job, matches->values, matches->capacity, pattern->binds);
    Search search = {job, pattern, place.old, 1, LINDEN_OPEN, LINDEN_CLOSE, limit, matches};

    const LindenLinks *links = pattern->left.fresh ? place.fresh : place.old;
    uint32_t left =
        pattern->left.fresh ? links->growing.left : linden_left_of(links, place.position);
    if (!linden_bind_left(links, pattern, left, matches->values, 1))
        return;

    ptrdiff_t next = (ptrdiff_t)place.position + 1;
    if (pattern->right.fresh) {
        search = (Search){job, pattern, place.fresh, -1, LINDEN_CLOSE, LINDEN_OPEN, limit, matches};
        next = (ptrdiff_t)place.fresh->length - 1;
    }
    match_right(&search, 0, next, 0);
}
