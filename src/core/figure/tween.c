/* What a module drew is paired with what its successor draws.  If one module of its name stays on
   its axis, that takes its place and the rest grow out from points.  Otherwise its stems on the
   axis are stretched over those of the successor, so an edge unfolds.  What has no partner grows
   from, or shrinks to, its place on the other's axis.  Joints map to joints, so the figure stays
   whole. */
#include "core/figure/tween.h"

/* Where the turtle stood before a symbol, and how many records it had drawn. */
typedef struct {
    LindenVector position;
    size_t record, depth;
} Stop;

typedef struct {
    LindenJob *job;
    LindenPrimitives records;
    Stop *stops; /* by position, and then for the word's end */
} Drawing;

/* What some modules drew. */
typedef struct {
    const LindenPrimitive *first, *end;
    LindenVector start, finish;
    size_t depth;
    double length; /* of its stems on the axis */
} Stretch;

typedef struct {
    LindenJob *job;
    LindenTween *tween;
    LINDEN_ARRAY(const LindenPrimitive *) tips; /* the last old stem at each depth */
} Pairing;

static void add_visit(void *data, const LindenVisit *visit)
{
    Drawing *drawing = data;
    Stop *stop = &drawing->stops[visit->position];
    stop->depth = visit->depth;
    linden_append_records(drawing->job, &drawing->records, visit->records, visit->record_count);
    stop[1] = (Stop){.position = visit->end, .record = drawing->records.count};
}

static Drawing draw(LindenJob *job, const LindenStream *stream)
{
    Drawing drawing = {job, {0}, linden_allocate(job, stream->axiom.length + 1, sizeof(Stop))};
    LINDEN_RESERVE(job, drawing.records.at, drawing.records.capacity, 1);
    drawing.stops[0] = (Stop){.position = stream->start.pose.position};
    linden_traverse_stream(job, stream, add_visit, &drawing);
    return drawing;
}

#define EACH_PRIMITIVE(p, stretch)                                                                 \
    for (const LindenPrimitive *(p) = (stretch)->first; (p) < (stretch)->end;                      \
         (p) += linden_records(p))

static double axial_length(const Stretch *stretch, const LindenPrimitive *p)
{
    return p->shape == LINDEN_STEM && p->depth == stretch->depth
               ? linden_distance(p->origin, p->end)
               : 0;
}

static Stretch stretch_of(const Drawing *drawing, size_t from, size_t to)
{
    const Stop *stops = drawing->stops;
    Stretch stretch = {drawing->records.at + stops[from].record,
                       drawing->records.at + stops[to].record,
                       stops[from].position,
                       stops[to].position,
                       stops[from].depth,
                       0};
    EACH_PRIMITIVE(p, &stretch)
    stretch.length += axial_length(&stretch, p);
    return stretch;
}

/* From P, the next primitive of STRETCH that is on its axis if AXIAL, and otherwise off it. */
static const LindenPrimitive *next(const Stretch *stretch, const LindenPrimitive *p, bool axial)
{
    while (p < stretch->end && (axial_length(stretch, p) > 0) != axial)
        p += linden_records(p);
    return p;
}

static LindenPrimitive *append(LindenJob *job, LindenPrimitives *to, const LindenPrimitive *p)
{
    linden_append_records(job, to, p, linden_records(p));
    return to->at + to->count - linden_records(p);
}

/* Adds P to one side, and to the other P shrunk to POINT, where a stem is WIDTH wide. */
static void add_alone(const Pairing *pairing, const LindenPrimitive *p, bool is_new,
                      LindenVector point, double width)
{
    LindenTween *tween = pairing->tween;
    append(pairing->job, is_new ? &tween->to : &tween->from, p);
    LindenPrimitive *speck = append(pairing->job, is_new ? &tween->from : &tween->to, p);
    if (p->shape == LINDEN_POLYGON) {
        LindenVector *corners = linden_writable_corners(speck);
        for (size_t i = 0; i < p->corner_count; i++)
            corners[i] = linden_is_gap(corners[i]) ? corners[i] : point;
        return;
    }
    const LindenVector none = {0, 0, 0};
    speck->origin = point;
    speck->width[0] = speck->width[1] = width;
    if (linden_shapes[p->shape].has_end)
        speck->end = point;
    else if (p->shape == LINDEN_BLADE)
        speck->axis = LINDEN_BLADE_TAIL(speck)->half_width = none;
    else if (p->shape == LINDEN_ORGAN)
        speck->axis = LINDEN_ORGAN_TAIL(speck)->x_axis = LINDEN_ORGAN_TAIL(speck)->z_axis = none;
}

static bool is_one_contour(const LindenPrimitive *polygon)
{
    for (size_t i = 0; i + 1 < polygon->corner_count; i++)
        if (linden_is_gap(linden_corners(polygon)[i]))
            return false;
    return polygon->corner_count > 2;
}

static bool can_pair(const LindenPrimitive *a, const LindenPrimitive *b)
{
    if (a->shape != b->shape)
        return false;
    if (a->shape == LINDEN_POLYGON)
        return is_one_contour(a) && is_one_contour(b);
    return linden_records(a) == linden_records(b) &&
           (a->shape != LINDEN_ORGAN ||
            LINDEN_ORGAN_TAIL(a)->organ->topology == LINDEN_ORGAN_TAIL(b)->organ->topology);
}

static LindenVector at_share(LindenVector a, LindenVector b, double share)
{
    return share >= 1 ? b : share > 0 ? linden_between(a, b, share) : a;
}

static double edge_length(const LindenVector *corner)
{
    return linden_distance(corner[0], corner[1]);
}

/* Adds POLYGON with a corner, too, at each share of the way round where OTHER has one. */
static void add_refined(LindenJob *job, LindenPrimitives *to, const LindenPrimitive *polygon,
                        const LindenPrimitive *other)
{
    const LindenVector *at[] = {linden_corners(polygon), linden_corners(other)};
    const LindenVector *ends[] = {at[0] + polygon->corner_count - 2,
                                  at[1] + other->corner_count - 2};
    double rounds[] = {1e-300, 1e-300};
    double shares[] = {0, 0};
    for (size_t k = 0; k < 2; k++)
        for (const LindenVector *corner = at[k]; corner < ends[k]; corner++)
            rounds[k] += edge_length(corner);
    LindenPrimitive header = *polygon;
    header.corner_count = polygon->corner_count + other->corner_count - 3;
    LINDEN_RESERVE(job, to->at, to->capacity, to->count + linden_records(&header));
    to->at[to->count] = header;
    LindenVector *out = linden_writable_corners(to->at + to->count);
    to->count += linden_records(&header);
    *out++ = *at[0];
    while (at[0] + 1 < ends[0] || at[1] + 1 < ends[1]) {
        const double next[] = {shares[0] + edge_length(at[0]) / rounds[0],
                               shares[1] + edge_length(at[1]) / rounds[1]};
        size_t k = at[0] + 1 == ends[0] || (at[1] + 1 < ends[1] && next[1] < next[0]);
        *out++ = k ? at_share(at[0][0], at[0][1], (next[1] - shares[0]) / (next[0] - shares[0]))
                   : at[0][1];
        shares[k] = next[k];
        at[k]++;
    }
    out[0] = *linden_corners(polygon);
    out[1] = LINDEN_GAP;
}

static void add_pair(const Pairing *pairing, const LindenPrimitive *a, const LindenPrimitive *b)
{
    if (a->shape == LINDEN_POLYGON && a->corner_count != b->corner_count) {
        add_refined(pairing->job, &pairing->tween->from, a, b);
        add_refined(pairing->job, &pairing->tween->to, b, a);
    } else {
        append(pairing->job, &pairing->tween->from, a);
        append(pairing->job, &pairing->tween->to, b);
    }
}

/* Whether the primitives pair off in order: all of them, or those off the axis. */
static bool are_alike(const Stretch *old, const Stretch *new, bool all)
{
    const LindenPrimitive *a = old->first;
    const LindenPrimitive *b = new->first;
    for (;; a += linden_records(a), b += linden_records(b)) {
        a = all ? a : next(old, a, false);
        b = all ? b : next(new, b, false);
        if (a == old->end || b == new->end)
            return a == old->end && b == new->end;
        if (!can_pair(a, b) ||
            (a->shape == LINDEN_STEM && a->depth - old->depth != b->depth - new->depth))
            return false;
    }
}

/* A walk along the stems on a stretch's axis, by shares of their whole length. */
typedef struct {
    const Stretch *stretch;
    const LindenPrimitive *stem;
    double low, high; /* the shares at the ends of STEM */
} Cursor;

static void advance(Cursor *cursor)
{
    const Stretch *stretch = cursor->stretch;
    const LindenPrimitive *stem = next(
        stretch, cursor->stem ? cursor->stem + linden_records(cursor->stem) : stretch->first, true);
    bool last = next(stretch, stem + linden_records(stem), true) == stretch->end;
    *cursor =
        (Cursor){stretch, stem, cursor->high,
                 last ? 1 : fmin(cursor->high + axial_length(stretch, stem) / stretch->length, 1)};
}

static double share_of_stem(const Cursor *cursor, double share)
{
    return share > cursor->high - 1e-9  ? 1
           : share < cursor->low + 1e-9 ? 0
                                        : (share - cursor->low) / (cursor->high - cursor->low);
}

static LindenVector point_at(Cursor *cursor, double share)
{
    if (!(cursor->stretch->length > 0))
        return at_share(cursor->stretch->start, cursor->stretch->finish, share);
    while (!cursor->stem || cursor->high < fmin(share, 1) - 1e-9)
        advance(cursor);
    return at_share(cursor->stem->origin, cursor->stem->end, share_of_stem(cursor, share));
}

/* Adds the part of the cursor's stem between two shares, dressed as LIKE is if only one of them has
 * a tail. */
static void add_piece(LindenJob *job, LindenPrimitives *to, const Cursor *cursor,
                      const double shares[2], const LindenPrimitive *like)
{
    const LindenPrimitive *stem = cursor->stem;
    LindenPrimitive *piece =
        append(job, to, linden_records(like) == linden_records(stem) ? stem : like);
    piece->color = stem->color;
    piece->plain = stem->plain;
    for (size_t end = 0; end < 2; end++) {
        double t = share_of_stem(cursor, shares[end]);
        *(end ? &piece->end : &piece->origin) = at_share(stem->origin, stem->end, t);
        piece->width[end] = stem->width[0] + (stem->width[1] - stem->width[0]) * t;
    }
}

static void unfold(const Pairing *pairing, const Stretch *old, const Stretch *new)
{
    Cursor cursors[] = {{.stretch = old}, {.stretch = new}};
    double shares[] = {0, 0};
    while (shares[1] < 1 - 1e-9) {
        shares[0] = shares[1];
        for (size_t k = 0; k < 2; k++)
            while (!cursors[k].stem || cursors[k].high < shares[0] + 1e-9)
                advance(&cursors[k]);
        shares[1] = fmin(cursors[0].high, cursors[1].high);
        add_piece(pairing->job, &pairing->tween->from, &cursors[0], shares, cursors[1].stem);
        add_piece(pairing->job, &pairing->tween->to, &cursors[1], shares, cursors[1].stem);
    }
}

/* Adds the primitives of OWN that have no partner, with their places on the axis of OTHER. */
static void add_rest(const Pairing *pairing, const Stretch *own, const Stretch *other, bool is_new,
                     bool sides, double width)
{
    Cursor cursor = {.stretch = other};
    double passed = 0;
    EACH_PRIMITIVE(p, own)
    {
        double length = axial_length(own, p);
        if (length > 0 ? !(other->length > 0) : sides)
            add_alone(pairing, p, is_new, point_at(&cursor, passed > 0 ? passed / own->length : 0),
                      length > 0 ? width : 0);
        passed += length;
    }
}

/* A new stem on the axis starts WIDTH wide. */
static void pair(const Pairing *pairing, const Stretch *old, const Stretch *new, double width)
{
    bool all = are_alike(old, new, true);
    bool sides = all || are_alike(old, new, false);
    bool unfolds = !all && old->length > 0 && new->length > 0;
    bool filled = unfolds && new->first->shape == LINDEN_POLYGON; /* which lies beneath its stems */
    if (unfolds && !filled)
        unfold(pairing, old, new);
    if (!all) {
        add_rest(pairing, old, new, false, !sides, 0);
        add_rest(pairing, new, old, true, !sides, width);
    }
    for (const LindenPrimitive *a = old->first, *b = new->first; sides;
         a += linden_records(a), b += linden_records(b)) {
        a = all ? a : next(old, a, false);
        b = all ? b : next(new, b, false);
        if (a == old->end)
            break;
        add_pair(pairing, a, b);
    }
    if (filled)
        unfold(pairing, old, new);
}

static void sprout(const Pairing *pairing, Stretch new, LindenVector point, double width)
{
    add_rest(pairing, &new, &(Stretch){.start = point, .finish = point}, true, true, width);
}

/* The width of the old stem that ends at POINT, on an axis of DEPTH or on its parent; or 0. */
static double width_at(const Pairing *pairing, LindenVector point, size_t depth)
{
    for (size_t d = depth ? depth - 1 : 0; d <= depth && d < pairing->tips.count; d++)
        if (pairing->tips.at[d] && linden_same_point(pairing->tips.at[d]->end, point))
            return pairing->tips.at[d]->width[1];
    return 0;
}

static void note_tips(Pairing *pairing, const Stretch *old)
{
    EACH_PRIMITIVE(p, old)
    {
        while (p->shape == LINDEN_STEM && pairing->tips.count <= p->depth)
            LINDEN_PUSH(pairing->job, pairing->tips, (const LindenPrimitive *)NULL);
        if (p->shape == LINDEN_STEM)
            pairing->tips.at[p->depth] = p;
    }
}

void linden_tween_make(LindenJob *job, LindenTween *tween, const LindenStream *from,
                       const LindenStream *to, const LindenTrace *trace)
{
    if (tween->made_for == trace->starts)
        return;
    tween->made_for = trace->starts;
    tween->from.count = tween->to.count = 0;
    Pairing pairing = {.job = job, .tween = tween};
    Drawing early = draw(job, from);
    Drawing late = draw(job, to);
    for (size_t i = 0; i < trace->length; i++) {
        Stretch old = stretch_of(&early, i, i + 1);
        size_t first = trace->starts[i];
        size_t end = trace->starts[i + 1];
        LindenHeirs heirs = linden_heirs(trace, from->axiom, to->axiom, i);
        const LindenPrimitive *own = next(&old, old.first, true);
        double width = own < old.end ? own->width[0] : width_at(&pairing, old.start, old.depth);
        Stretch new = heirs.on_axis == 1 ? stretch_of(&late, heirs.first, heirs.first + 1)
                                         : stretch_of(&late, first, end);
        if (heirs.on_axis == 1)
            sprout(&pairing, stretch_of(&late, first, heirs.first), old.start, width);
        pair(&pairing, &old, &new, width);
        note_tips(&pairing, &old);
        if (heirs.on_axis == 1)
            sprout(&pairing, stretch_of(&late, heirs.first + 1, end), old.finish,
                   width_at(&pairing, old.finish, old.depth));
    }
    if (!trace->length) {
        Stretch old = stretch_of(&early, 0, from->axiom.length);
        Stretch new = stretch_of(&late, 0, to->axiom.length);
        pair(&pairing, &old, &new, 0);
    }
    LINDEN_FREE_EACH(early.records.at, early.stops, late.records.at, late.stops,
                     (void *)pairing.tips.at);
}
