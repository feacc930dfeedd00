/* What a node does depends on the style it starts with: thickness, scale, color
   and variables.  Styles are numbered, and a node has an entry for each style it
   is met in.  All entries are made in one walk, before anything is drawn; each
   lists its moves, so drawing never runs a rule or looks anything up. */
#include "core/figure/shared_figure.h"

#include "core/base/index.h"
#include "core/play/performer.h"

/* An entry of so few records is copied into its parents: deciding on it would cost more. */
enum {
    FEW_RECORDS = 4,
    MAX_ENTRIES = 1 << 20,
    STYLE_WORDS = sizeof(LindenStyle) / sizeof(uint64_t)
};

/* An entry being made. */
typedef struct {
    uint32_t entry;
    size_t next_child, first_move, first_part, first_record;
    size_t outer_head; /* the maker's LAST_HEAD when this entry was opened */
} Opening;

typedef struct {
    LindenShared *shared;
    const LindenGraph *graph;
    LindenPerformer performer;
    LINDEN_ARRAY(uint64_t) styles; /* rows of STYLE_SIZE words; the last is the one sought */
    size_t style_size;
    LindenIndex style_index, entry_index;
    LindenEntry sought;
    LINDEN_ARRAY(Opening) openings;
    LINDEN_ARRAY(LindenMove) moves; /* of the open entries */
    LindenPrimitives records;
    size_t last_head; /* where the last primitive of RECORDS begins */
    LINDEN_ARRAY(LindenDrawing) parts;
} Maker;

static bool same_style(const void *data, size_t index)
{
    const Maker *maker = data;
    return memcmp(maker->styles.at + index * maker->style_size,
                  maker->styles.at + maker->styles.count,
                  maker->style_size * sizeof(uint64_t)) == 0;
}

static uint32_t current_style(Maker *maker)
{
    LindenJob *job = maker->shared->job;
    const LindenTurtle *turtle = &maker->performer.turtle;
    LINDEN_RESERVE(job, maker->styles.at, maker->styles.capacity,
                   maker->styles.count + maker->style_size);
    uint64_t *row = maker->styles.at + maker->styles.count;
    LindenStyle style = turtle->pose.style;
    style.flags &= LINDEN_COLORED;
    memcpy(row, &style, sizeof style);
    memcpy(row + STYLE_WORDS, linden_extras(turtle), turtle->row_size * sizeof *row);
    size_t index = linden_index_find(job, &maker->style_index,
                                     linden_hash(0, row, maker->style_size), same_style, maker);
    maker->styles.count = maker->style_index.count * maker->style_size;
    return (uint32_t)index;
}

static void take_style(Maker *maker, uint32_t index)
{
    LindenTurtle *turtle = &maker->performer.turtle;
    const uint64_t *row = maker->styles.at + index * maker->style_size;
    memcpy(linden_own_extras(turtle), row + STYLE_WORDS, turtle->row_size * sizeof *row);
    memcpy(&turtle->pose.style, row, sizeof(LindenStyle));
    turtle->pose.style.flags |= LINDEN_OWNS_ROW;
}

static bool same_entry(const void *data, size_t index)
{
    const Maker *maker = data;
    const LindenEntry *entry = &maker->shared->entries.at[index];
    return entry->node == maker->sought.node && entry->style == maker->sought.style;
}

/* Whether NEXT is more of the straight stem LAST. */
static bool continues(const LindenPrimitive *last, const LindenPrimitive *next)
{
    if (last->shape != LINDEN_STEM || next->shape != LINDEN_STEM || last->color != next->color ||
        last->plain != next->plain || last->width[0] != last->width[1] ||
        last->width[0] != next->width[0] || last->width[0] != next->width[1])
        return false;
    LindenVector u = linden_minus(last->end, last->origin);
    LindenVector v = linden_minus(next->end, next->origin);
    return linden_distance(last->end, next->origin) <= 1e-14 * linden_length(u) &&
           linden_length(linden_cross(u, v)) < 1e-14 * linden_dot(u, v);
}

/* Adds PRIMITIVE, which is in its terms, to the innermost open entry. */
static void add_primitive(Maker *maker, const LindenPrimitive *primitive)
{
    LindenJob *job = maker->shared->job;
    const Opening *opening = &maker->openings.at[maker->openings.count - 1];
    if (maker->moves.count == opening->first_move ||
        maker->moves.at[maker->moves.count - 1].child) {
        LINDEN_PUSH(job, maker->moves,
                    (LindenMove){.first_record = maker->records.count - opening->first_record});
    } else if (continues(&maker->records.at[maker->last_head], primitive)) {
        maker->records.at[maker->last_head].end = primitive->end;
        return;
    }
    size_t count = linden_records(primitive);
    maker->moves.at[maker->moves.count - 1].records += (uint32_t)count;
    maker->last_head = maker->records.count;
    linden_append_records(job, &maker->records, primitive, count);
}

static void add_child(Maker *maker, uint32_t index, const LindenPlacing *placing,
                      LindenVector center)
{
    const LindenShared *shared = maker->shared;
    const LindenEntry *entry = &shared->entries.at[index];
    const LindenMove *move = &shared->moves.at[entry->first_move];
    if (entry->move_count > 1 || move->child || move->records > FEW_RECORDS) {
        LINDEN_PUSH(shared->job, maker->moves, (LindenMove){*placing, center, index, 0, 0});
        return;
    }
    for (size_t i = 0; i < move->records;) {
        LindenPrimitive placed[2];
        i += linden_place_simple(placed, placing, &shared->records.at[move->first_record + i]);
        add_primitive(maker, placed);
    }
}

/* Accounts for a finished entry at the turtle. */
static void pass_entry(Maker *maker, uint32_t index)
{
    LindenJob *job = maker->shared->job;
    const LindenEntry *entry = &maker->shared->entries.at[index];
    const LindenPartBounds *bounds = &entry->bounds;
    LindenPose *pose = &maker->performer.turtle.pose;
    const LindenPlacing here = {pose->position, pose->frame};
    if (bounds->draws) {
        LindenDrawing part = {.cluster = linden_placed_cluster(&here, &bounds->drawing.cluster),
                              .ink = bounds->drawing.ink};
        linden_place_head(&part.chord, &here, &bounds->drawing.chord);
        LINDEN_PUSH(job, maker->parts, part);
        add_child(maker, index, &here, part.cluster.center);
    }
    pose->position = linden_placed(&here, bounds->shift);
    if (bounds->turns)
        pose->frame = linden_compose(&pose->frame, &bounds->turn);
    if (entry->end_style != entry->style)
        take_style(maker, entry->end_style);
}

static void meet_node(Maker *maker, uint32_t node)
{
    LindenShared *shared = maker->shared;
    maker->sought = (LindenEntry){.node = node, .style = current_style(maker)};
    uint64_t hash = linden_mix((uint64_t)node << 32 | maker->sought.style);
    uint32_t index =
        (uint32_t)linden_index_find(shared->job, &maker->entry_index, hash, same_entry, maker);
    if (index < shared->entries.count) {
        pass_entry(maker, index);
        return;
    }
    LINDEN_PUSH(shared->job, shared->entries, maker->sought);
    LINDEN_PUSH(shared->job, maker->openings,
                (Opening){index, 0, maker->moves.count, maker->parts.count, maker->records.count,
                          maker->last_head});
    LindenTurtle *turtle = &maker->performer.turtle;
    linden_open_branch(turtle);
    turtle->pose.position = (LindenVector){0};
    turtle->pose.frame = LINDEN_IDENTITY;
}

static void meet_leaf(Maker *maker, const LindenNode *node)
{
    LindenShared *shared = maker->shared;
    LindenPrimitives *out = &maker->performer.turtle.out;
    linden_perform(&maker->performer, &maker->performer.machine,
                   linden_module(&node->id, maker->graph->values.at + node->values), 0);
    for (size_t i = 0; i < out->count; i += linden_records(&out->at[i])) {
        add_primitive(maker, &out->at[i]);
        LINDEN_PUSH(shared->job, maker->parts, linden_drawing_of(&out->at[i]));
    }
    out->count = 0;
}

static void close_entry(Maker *maker)
{
    LindenShared *shared = maker->shared;
    Opening opening = maker->openings.at[--maker->openings.count];
    LindenEntry *entry = &shared->entries.at[opening.entry];
    LindenTurtle *turtle = &maker->performer.turtle;
    entry->bounds = linden_bound_part(maker->parts.at + opening.first_part,
                                      maker->parts.count - opening.first_part, &turtle->pose);
    LINDEN_PUSH(shared->job, shared->bottom_up, opening.entry);
    entry->end_style = current_style(maker);
    entry->first_move = shared->moves.count;
    entry->move_count = maker->moves.count - opening.first_move;
    for (size_t i = opening.first_move; i < maker->moves.count; i++) {
        maker->moves.at[i].first_record += shared->records.count;
        LINDEN_PUSH(shared->job, shared->moves, maker->moves.at[i]);
    }
    for (size_t i = opening.first_record; i < maker->records.count; i++)
        LINDEN_PUSH(shared->job, shared->records, maker->records.at[i]);
    maker->records.count = opening.first_record;
    maker->last_head = opening.outer_head;
    maker->moves.count = opening.first_move;
    maker->parts.count = opening.first_part;
    linden_close_branch(turtle);
    if (maker->openings.count)
        pass_entry(maker, opening.entry);
}

static bool make_entries(Maker *maker)
{
    LindenShared *shared = maker->shared;
    const LindenGraph *graph = maker->graph;
    LINDEN_RESERVE(shared->job, maker->parts.at, maker->parts.capacity, 1);
    meet_node(maker, 0);
    while (maker->openings.count) {
        if (maker->performer.machine.drew || shared->entries.count > MAX_ENTRIES)
            return false;
        Opening *opening = &maker->openings.at[maker->openings.count - 1];
        const LindenNode *node = &graph->nodes.at[shared->entries.at[opening->entry].node];
        if (opening->next_child == node->child_count) {
            close_entry(maker);
            continue;
        }
        uint32_t child = graph->children.at[node->first_child + opening->next_child++];
        if (graph->nodes.at[child].leaf)
            meet_leaf(maker, &graph->nodes.at[child]);
        else
            meet_node(maker, child);
    }
    return true;
}

LindenShared *linden_share(LindenJob *job, const LindenStream *stream, const LindenGraph *graph)
{
    Maker maker = {.graph = graph, .style_size = STYLE_WORDS + stream->start.row_size};
    if (stream->start.pose.style.flags & (LINDEN_UNUSUAL | LINDEN_STRETCHED))
        return NULL;

    LindenShared *shared = maker.shared = linden_allocate(job, 1, sizeof *shared);
    *shared = (LindenShared){.job = job,
                             .start = {stream->start.pose.position, stream->start.pose.frame}};
    linden_performer_begin(job, &maker.performer, stream->grammar, &stream->start, 0);
    bool made = make_entries(&maker);
    linden_performer_end(&maker.performer);
    void *scratch[] = {maker.styles.at,   maker.style_index.slots, maker.entry_index.slots,
                       maker.openings.at, maker.moves.at,          maker.parts.at,
                       maker.records.at};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++)
        linden_free(scratch[i]);
    if (made && !isfinite(shared->entries.at[0].bounds.drawing.cluster.radius))
        linden_exceed(job,
                      "the figure is too large for floating-point coordinates; take fewer steps");
    if (made)
        return shared;
    linden_free(shared->entries.at);
    linden_free(shared->bottom_up.at);
    linden_free(shared->moves.at);
    linden_free(shared->records.at);
    linden_free(shared);
    return NULL;
}
