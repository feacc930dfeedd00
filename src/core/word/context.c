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
        position = search->links->at[position].link;
    return position + search->forward;
}

static ptrdiff_t end_of_axis(const Search *search, ptrdiff_t position)
{
    while (id_at(search, position) != search->close)
        position = step_over(search, position);
    return position;
}

/* The first position from POSITION that is not ignored, going round a ring at most once. */
static ptrdiff_t next_visible(const Search *search, ptrdiff_t position, bool over_branches)
{
    const LindenPattern *pattern = search->pattern;
    for (bool may_wrap = pattern->ring && search->forward > 0;;) {
        if ((size_t)position >= search->links->length) {
            if (!may_wrap)
                return position;
            may_wrap = false;
            position = 0;
        }
        LindenId id = id_at(search, position);
        if (search->links->ignored[id] || (id < LINDEN_FIRST_KIND && pattern->unseen[id]))
            position += search->forward;
        else if (id == search->open && over_branches)
            position = step_over(search, position);
        else
            return position;
    }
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
    if (linden_reads_text(search->pattern))
        position = next_visible(search, position, !enter);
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
    } else if (side->elements[index].want == LINDEN_WANT_OPEN) {
        position = next_visible(search, position, false);
        if (id_at(search, position) == search->open)
            match_right(search, index + 1, position + search->forward, nesting + 1);
    } else {
        position = side->elements[index].want == LINDEN_WANT_CLOSE
                       ? end_of_axis(search, position)
                       : next_visible(search, position, true);
        if ((size_t)position < search->links->length && id_at(search, position) == search->close)
            match_right(search, index + 1, position + search->forward, nesting ? nesting - 1 : 0);
    }
}

/* The last module that context can see on the main axis. */
static uint32_t last_visible(const LindenLinks *links)
{
    for (size_t position = links->length; position-- > 0;) {
        LindenId id = links->word->ids[position];
        if (id == LINDEN_CLOSE)
            position = links->at[position].link;
        else if (!links->ignored[id])
            return (uint32_t)position;
    }
    return LINDEN_NOWHERE;
}

static bool bind_round_left(const LindenLinks *links, const LindenPattern *pattern, uint32_t left,
                            LindenValue *row)
{
    for (uint32_t i = pattern->left.count; i-- > 0; left = linden_left_of(links, left)) {
        left = left == LINDEN_NOWHERE ? last_visible(links) : left;
        if (left == LINDEN_NOWHERE ||
            !linden_bind(links, pattern, &pattern->left.elements[i], left, row, 1))
            return false;
    }
    return true;
}

static bool bind_replaced(const LindenPattern *pattern, LindenPlace place, LindenValue *row)
{
    const LindenWord *word = place.old->word;
    for (size_t i = 1; i <= pattern->opens; i++)
        if (i > place.position || word->ids[place.position - i] != LINDEN_OPEN)
            return false;
    LindenSpan ahead = place.ahead;
    if (!ahead.ids)
        ahead = (LindenSpan){word->ids + place.position + 1,
                             linden_values_at(place.old, place.position) +
                                 linden_stored[word->ids[place.position]],
                             word->length - place.position - 1, 0};
    if (ahead.length < pattern->following.count)
        return false;
    for (uint32_t i = 0; i < pattern->following.count; i++) {
        const LindenElement *element = &pattern->following.elements[i];
        LindenId id = ahead.ids[i];
        if (element->want == LINDEN_WANT_MODULE
                ? !linden_fits(pattern, element, id)
                : id != (element->want == LINDEN_WANT_OPEN ? LINDEN_OPEN : LINDEN_CLOSE))
            return false;
        for (uint32_t k = 0; k < element->binds; k++)
            row[element->first + k] = linden_parameters(id, ahead.values)[k];
        ahead.values += linden_stored[id];
    }
    return true;
}

void linden_match(LindenJob *job, const LindenPattern *pattern, LindenPlace place, size_t limit,
                  LindenMatches *matches)
{
    matches->count = 0;
    LINDEN_RESERVE(job, matches->values, matches->capacity, pattern->binds);
    if (pattern->following.count && !bind_replaced(pattern, place, matches->values))
        return;
    Search search = {job, pattern, place.old, 1, LINDEN_OPEN, LINDEN_CLOSE, limit, matches};

    const LindenLinks *links = pattern->left.fresh ? place.fresh : place.old;
    uint32_t left =
        pattern->left.fresh ? links->growing.left : linden_left_of(links, place.position);
    if (!(pattern->ring && !pattern->left.fresh
              ? bind_round_left(links, pattern, left, matches->values)
              : linden_bind_left(links, pattern, left, matches->values, 1)))
        return;

    ptrdiff_t next = (ptrdiff_t)place.next;
    if (pattern->right.fresh) {
        search = (Search){job, pattern, place.fresh, -1, LINDEN_CLOSE, LINDEN_OPEN, limit, matches};
        next = (ptrdiff_t)place.fresh->length - 1;
    }
    match_right(&search, 0, next, 0);
}
