/* Edges are cut wherever they meet.  A piece is kept if it has a fill on one side only, and the
   pieces are then joined end to end. */
#include "organ/boundary.h"

#include "core/base/index.h"
#include "core/turtle/primitive.h"
#include "core/word/value.h"

#include <stdlib.h>

enum { MOST_PIECES = 50000 };

/* Points are snapped to this grid, so that those which should be one are. */
static const double grid = 0x1p-26;

typedef struct {
    LindenVector from, to;
    size_t path;
    bool open; /* it is on the boundary, and not yet in a loop */
} Edge;

typedef LINDEN_ARRAY(Edge) Edges;

static LindenVector snapped(LindenVector p)
{
    return (LindenVector){round(p.x / grid) * grid + 0.0, round(p.y / grid) * grid + 0.0, 0};
}

static double turn(LindenVector a, LindenVector b, LindenVector c)
{
    return linden_cross(linden_minus(b, a), linden_minus(c, a)).z;
}

static Edges edges_of(LindenJob *job, const LindenFilledPath *paths, size_t count)
{
    Edges edges = {0};
    for (size_t path = 0; path < count; path++) {
        const LindenVector *points = paths[path].points;
        for (size_t start = 0, i = 0; i < paths[path].count; i++) {
            if (linden_is_gap(points[i])) {
                start = i + 1;
                continue;
            }
            Edge edge = {snapped(points[i]),
                         snapped(points[linden_is_gap(points[i + 1]) ? start : i + 1]), path,
                         false};
            if (!linden_same_point(edge.from, edge.to))
                LINDEN_PUSH(job, edges, edge);
        }
    }
    return edges;
}

static bool lies_on(const Edge *edge, LindenVector p)
{
    LindenVector foot =
        linden_between(edge->from, edge->to, linden_share_along(edge->from, edge->to, p));
    return linden_distance(foot, p) < 2 * grid;
}

/* Adds to CUTS the points where OTHER meets EDGE, each with its share of the way along for a z. */
static void find_cuts(LindenJob *job, const Edge *edge, const Edge *other, LindenPoints *cuts)
{
    LindenVector found[2];
    size_t count = 0;
    if (lies_on(edge, other->from))
        found[count++] = other->from;
    if (lies_on(edge, other->to))
        found[count++] = other->to;
    /* The same way round for both, so that they find the very same point. */
    const Edge *a = edge < other ? edge : other;
    const Edge *b = edge < other ? other : edge;
    double before = turn(b->from, b->to, a->from);
    double after = turn(b->from, b->to, a->to);
    if (!count && before * after < 0 &&
        turn(a->from, a->to, b->from) * turn(a->from, a->to, b->to) < 0 &&
        !lies_on(other, edge->from) && !lies_on(other, edge->to))
        found[count++] = snapped(linden_between(a->from, a->to, before / (before - after)));
    for (size_t i = 0; i < count; i++)
        LINDEN_PUSH(job, *cuts,
                    (LindenVector){found[i].x, found[i].y,
                                   linden_share_along(edge->from, edge->to, found[i])});
}

static bool are_apart(const Edge *a, const Edge *b)
{
    const double gap = 4 * grid;
    return linden_lesser(a->from.x, a->to.x) > linden_greater(b->from.x, b->to.x) + gap ||
           linden_lesser(a->from.y, a->to.y) > linden_greater(b->from.y, b->to.y) + gap;
}

static int compare_cuts(const void *left, const void *right)
{
    double a = ((const LindenVector *)left)->z;
    double b = ((const LindenVector *)right)->z;
    return (a > b) - (a < b);
}

static Edges pieces_of(LindenJob *job, const Edges *edges)
{
    Edges pieces = {0};
    LindenPoints cuts = {0};
    for (const Edge *edge = edges->at; edge != edges->at + edges->count; edge++) {
        cuts.count = 0;
        LINDEN_PUSH(job, cuts, (LindenVector){edge->to.x, edge->to.y, 2});
        for (const Edge *other = edges->at; other < edges->at + edges->count; other++)
            if (other != edge && !are_apart(edge, other) && !are_apart(other, edge))
                find_cuts(job, edge, other, &cuts);
        qsort(cuts.at, cuts.count, sizeof *cuts.at, compare_cuts);
        Edge piece = *edge;
        for (size_t i = 0; i < cuts.count; i++, piece.from = piece.to) {
            piece.to = (LindenVector){cuts.at[i].x, cuts.at[i].y, 0};
            if (!linden_same_point(piece.from, piece.to))
                LINDEN_PUSH(job, pieces, piece);
        }
        if (pieces.count > MOST_PIECES)
            linden_fail(job, "the outline crosses itself over the limit of %d times",
                        MOST_PIECES / 2);
    }
    linden_free(cuts.at);
    return pieces;
}

/* The PIECES of each path lie together, in the order of PATHS. */
static bool is_filled(const Edges *pieces, const LindenFilledPath *paths, LindenVector p)
{
    int winding = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        const Edge *edge = &pieces->at[i];
        bool rises = edge->to.y > p.y;
        if ((edge->from.y > p.y) != rises && (turn(edge->from, edge->to, p) > 0) == rises)
            winding += rises ? 1 : -1;
        if (i + 1 < pieces->count && edge[1].path == edge->path)
            continue;
        if (paths[edge->path].even_odd ? winding % 2 : winding)
            return true;
        winding = 0;
    }
    return false;
}

/* Returns the PIECES that are on the boundary, each once, with the inside on their left. */
static Edges margins_among(LindenJob *job, const Edges *pieces, const LindenFilledPath *paths)
{
    typedef struct {
        uint64_t key[4];
    } Seen;
    LINDEN_ARRAY(Seen) seen = {0};
    LindenIndex index = {0};
    Edges margins = {0};
    for (size_t i = 0; i < pieces->count; i++) {
        Edge piece = pieces->at[i];
        LindenVector middle = linden_between(piece.from, piece.to, 0.5);
        LindenVector left =
            linden_unit(linden_cross((LindenVector){0, 0, 1}, linden_minus(piece.to, piece.from)));
        bool on_left = is_filled(pieces, paths, linden_along(middle, left, grid / 64));
        if (on_left == is_filled(pieces, paths, linden_along(middle, left, -grid / 64)))
            continue;
        Edge margin = {on_left ? piece.from : piece.to, on_left ? piece.to : piece.from, 0, true};
        Seen like = {{linden_real(margin.from.x), linden_real(margin.from.y),
                      linden_real(margin.to.x), linden_real(margin.to.y)}};
        if (LINDEN_FIND_KEY(job, index, seen, like) == margins.count)
            LINDEN_PUSH(job, margins, margin);
        if (i % 1024 == 0)
            job->poll(job);
    }
    linden_free(seen.at);
    linden_free(index.slots);
    return margins;
}

/* Of the open MARGINS that start where EDGE ends, the one that turns furthest left; or null. */
static Edge *successor(const Edges *margins, const Edge *edge)
{
    Edge *best = NULL;
    double most = -INFINITY;
    LindenVector way = linden_minus(edge->to, edge->from);
    for (Edge *next = margins->at; next < margins->at + margins->count; next++) {
        if (!next->open || !linden_same_point(next->from, edge->to))
            continue;
        LindenVector onward = linden_minus(next->to, next->from);
        double angle = atan2(linden_cross(way, onward).z, linden_dot(way, onward));
        if (angle > most) {
            most = angle;
            best = next;
        }
    }
    return best;
}

LindenPoints linden_boundary(LindenJob *job, const LindenFilledPath *paths, size_t count)
{
    Edges edges = edges_of(job, paths, count);
    Edges pieces = pieces_of(job, &edges);
    Edges margins = margins_among(job, &pieces, paths);
    LindenPoints loops = {0};
    for (Edge *first = margins.at; first != margins.at + margins.count; first++) {
        if (!first->open)
            continue;
        /* The first stays open until the loop comes back to it. */
        LINDEN_PUSH(job, loops, first->from);
        for (Edge *edge = successor(&margins, first); edge && edge != first;
             edge = successor(&margins, edge)) {
            LINDEN_PUSH(job, loops, edge->from);
            edge->open = false;
        }
        first->open = false;
        LINDEN_PUSH(job, loops, LINDEN_GAP);
    }
    linden_free(edges.at);
    linden_free(pieces.at);
    linden_free(margins.at);
    return loops;
}
