/* What a node does depends on the style it starts with: thickness, scale, color
   and variables.  Styles are numbered, and a node has an entry for each style it
   is met in.  All entries are made in one walk, before anything is drawn; each
   lists its moves, so drawing never runs a rule or looks anything up. */
#include "core/shared.h"

#include "core/graph.h"
#include "core/index.h"
#include "core/player.h"
#include "core/summary.h"

enum { MAX_ENTRIES = 1 << 20, STYLE_WORDS = sizeof(LindenStyle) / sizeof(uint64_t) };

/* Something that an entry draws, relative to the entry's start. */
typedef struct {
    LindenVector position;
    LindenFrame frame;
    LindenVector center; /* of the child's cluster */
    uint32_t child;      /* an entry; or 0 for the RECORDS that start at FIRST_RECORD */
    uint32_t records;
    size_t first_record;
} Move;

typedef struct {
    uint32_t node, style, end_style;
    size_t first_move, move_count;
    LindenSummary summary;
} Entry;

/* An entry being made. */
typedef struct {
    uint32_t entry;
    size_t next_child, first_move, first_part;
} Opening;

struct LindenShared {
    LindenJob *job;
    LindenVector position;
    LindenFrame frame;
    LINDEN_ARRAY(Entry) entries;
    LINDEN_ARRAY(Move) moves;
    LindenPrimitives records;
};

typedef struct {
    LindenShared *shared;
    LindenGraph graph;
    LindenPlayer player;
    LINDEN_ARRAY(uint64_t) styles; /* rows of STYLE_SIZE words; the last is the one sought */
    size_t style_size;
    LindenIndex style_index, entry_index;
    Entry sought;
    LINDEN_ARRAY(Opening) openings;
    LINDEN_ARRAY(Move) moves; /* of the open entries */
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
    const LindenTurtle *turtle = &maker->player.turtle;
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
    LindenTurtle *turtle = &maker->player.turtle;
    const uint64_t *row = maker->styles.at + index * maker->style_size;
    memcpy(linden_own_extras(turtle), row + STYLE_WORDS, turtle->row_size * sizeof *row);
    memcpy(&turtle->pose.style, row, sizeof(LindenStyle));
    turtle->pose.style.flags |= LINDEN_OWNS_ROW;
}

static bool same_entry(const void *data, size_t index)
{
    const Maker *maker = data;
    const Entry *entry = &maker->shared->entries.at[index];
    return entry->node == maker->sought.node && entry->style == maker->sought.style;
}

/* Accounts for a finished entry at the turtle. */
static void pass_entry(Maker *maker, uint32_t index)
{
    LindenJob *job = maker->shared->job;
    const Entry *entry = &maker->shared->entries.at[index];
    const LindenSummary *summary = &entry->summary;
    LindenPose *pose = &maker->player.turtle.pose;
    if (summary->draws) {
        LindenDrawing part = {linden_placed_cluster(pose, &summary->drawing.cluster),
                              linden_placed_sketch(pose, summary->drawing.sketch),
                              summary->drawing.ink};
        LINDEN_PUSH(job, maker->parts, part);
        LINDEN_PUSH(job, maker->moves,
                    (Move){pose->position, pose->frame, part.cluster.center, index, 0, 0});
    }
    pose->position = linden_placed(pose, summary->shift);
    if (summary->turns)
        pose->frame = linden_compose(&pose->frame, &summary->turn);
    if (entry->end_style != entry->style)
        take_style(maker, entry->end_style);
}

static void meet_node(Maker *maker, uint32_t node)
{
    LindenShared *shared = maker->shared;
    maker->sought = (Entry){.node = node, .style = current_style(maker)};
    uint64_t hash = linden_mix((uint64_t)node << 32 | maker->sought.style);
    uint32_t index =
        (uint32_t)linden_index_find(shared->job, &maker->entry_index, hash, same_entry, maker);
    if (index < shared->entries.count) {
        pass_entry(maker, index);
        return;
    }
    LINDEN_PUSH(shared->job, shared->entries, maker->sought);
    LINDEN_PUSH(shared->job, maker->openings,
                (Opening){index, 0, maker->moves.count, maker->parts.count});
    LindenTurtle *turtle = &maker->player.turtle;
    linden_open_branch(turtle);
    turtle->pose.position = (LindenVector){0};
    turtle->pose.frame = LINDEN_IDENTITY;
}

static void meet_leaf(Maker *maker, const LindenNode *node)
{
    LindenShared *shared = maker->shared;
    LindenPrimitives *out = &maker->player.turtle.out;
    linden_perform(&maker->player, &maker->player.machine,
                   linden_module(&node->id, maker->graph.values.at + node->values), 0);
    if (!out->count)
        return;
    LINDEN_PUSH(shared->job, maker->moves,
                (Move){.records = (uint32_t)out->count, .first_record = shared->records.count});
    for (size_t i = 0; i < out->count; i++) {
        LINDEN_PUSH(shared->job, shared->records, out->at[i]);
        if (out->at[i].shape != LINDEN_POINT)
            LINDEN_PUSH(shared->job, maker->parts, linden_drawing_of(&out->at[i]));
    }
    out->count = 0;
}

static void close_entry(Maker *maker)
{
    LindenShared *shared = maker->shared;
    Opening opening = maker->openings.at[--maker->openings.count];
    Entry *entry = &shared->entries.at[opening.entry];
    LindenTurtle *turtle = &maker->player.turtle;
    entry->summary = linden_summarise(maker->parts.at + opening.first_part,
                                      maker->parts.count - opening.first_part, &turtle->pose);
    entry->end_style = current_style(maker);
    entry->first_move = shared->moves.count;
    entry->move_count = maker->moves.count - opening.first_move;
    for (size_t i = opening.first_move; i < maker->moves.count; i++)
        LINDEN_PUSH(shared->job, shared->moves, maker->moves.at[i]);
    maker->moves.count = opening.first_move;
    maker->parts.count = opening.first_part;
    linden_close_branch(turtle);
    pass_entry(maker, opening.entry);
}

static bool make_entries(Maker *maker)
{
    LindenShared *shared = maker->shared;
    const LindenGraph *graph = &maker->graph;
    LINDEN_RESERVE(shared->job, maker->parts.at, maker->parts.capacity, 1);
    meet_node(maker, 0);
    while (maker->openings.count) {
        if (maker->player.machine.drew || shared->entries.count > MAX_ENTRIES)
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

LindenShared *linden_share(LindenJob *job, const LindenGrowth *growth, double least)
{
    unsigned traits[LINDEN_PHASES];
    linden_grammar_reach(job, growth->grammar, growth->axiom, traits);
    Maker maker = {.style_size = STYLE_WORDS + growth->start.row_size};
    if (traits[LINDEN_RENDERING] & (LINDEN_USES_WORLD | LINDEN_USES_HOST) ||
        growth->start.pose.style.flags & (LINDEN_BENDING | LINDEN_PEN_AWAY | LINDEN_STRETCHED) ||
        !linden_graph_build(job, growth, true, &maker.graph))
        return NULL;

    bool made = false;
    LindenShared *shared = maker.shared = linden_allocate(job, 1, sizeof *shared);
    *shared = (LindenShared){
        .job = job, .position = growth->start.pose.position, .frame = growth->start.pose.frame};
    if (maker.graph.nodes.at[0].size >= least) {
        linden_player_begin(job, &maker.player, growth->grammar, &growth->start, 0, NULL);
        made = make_entries(&maker);
        linden_player_end(&maker.player);
    }
    linden_graph_free(&maker.graph);
    void *scratch[] = {maker.styles.at,   maker.style_index.slots, maker.entry_index.slots,
                       maker.openings.at, maker.moves.at,          maker.parts.at};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++)
        linden_free(scratch[i]);
    if (made)
        return shared;
    linden_free(shared->entries.at);
    linden_free(shared->moves.at);
    linden_free(shared->records.at);
    linden_free(shared);
    return NULL;
}

/* An entry being drawn. */
typedef struct {
    LindenPose pose; /* only its position and frame */
    const Move *next, *end;
} Visit;

static void place_records(LindenJob *job, LindenPrimitives *out, const LindenPose *pose,
                          const LindenPrimitive *records, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        LindenPrimitive record = records[i];
        if (record.shape == LINDEN_POINT) {
            record.a = linden_out_of(&pose->frame, record.a);
        } else if (record.shape == LINDEN_DISC || record.shape == LINDEN_BLADE) {
            record.a = linden_placed(pose, record.a);
            record.b = linden_out_of(&pose->frame, record.b);
        } else {
            record = linden_placed_sketch(pose, record);
        }
        LINDEN_PUSH(job, *out, record);
    }
}

void linden_play_shared(LindenShared *shared, LindenSink *sink)
{
    LindenJob *job = shared->job;
    if (!isfinite(shared->entries.at[0].summary.drawing.cluster.radius))
        linden_fail(job,
                    "the figure is too large for floating-point coordinates; take fewer steps");
    LindenPrimitives out = {0};
    LINDEN_ARRAY(Visit) visits = {0};
    const Entry *root = &shared->entries.at[0];
    if (root->move_count)
        LINDEN_PUSH(job, visits,
                    (Visit){{.position = shared->position, .frame = shared->frame},
                            shared->moves.at + root->first_move,
                            shared->moves.at + root->first_move + root->move_count});
    for (uint64_t work = 1; visits.count || out.count; work++) {
        if (out.count && (sink->unordered || out.count >= LINDEN_BATCH_RECORDS || !visits.count)) {
            sink->take(sink, out.at, out.count, 0);
            out.count = 0;
            continue;
        }
        if (work % (1 << 16) == 0) {
            linden_check_size(job, work / 2);
            linden_progress(job, 1 << 16);
        }
        Visit *visit = &visits.at[visits.count - 1];
        if (visit->next == visit->end) {
            visits.count--;
            continue;
        }
        const Move *move = visit->next++;
        const LindenPose *outer = &visit->pose;
        if (!move->child) {
            place_records(job, &out, outer, shared->records.at + move->first_record, move->records);
            continue;
        }
        const Entry *entry = &shared->entries.at[move->child];
        LindenCluster cluster = entry->summary.drawing.cluster;
        cluster.center = linden_placed(outer, move->center);
        cluster.normal = linden_out_of(&outer->frame, move->frame.z);
        LindenDetail detail = sink->detail(sink, &cluster);
        if (detail == LINDEN_SKIP)
            continue;
        LindenPose pose = {.position = linden_placed(outer, move->position),
                           .frame = linden_compose(&outer->frame, &move->frame)};
        const Move *first = shared->moves.at + entry->first_move;
        if (detail == LINDEN_SKETCH)
            LINDEN_PUSH(job, out, linden_placed_sketch(&pose, entry->summary.drawing.sketch));
        else
            LINDEN_PUSH(job, visits, (Visit){pose, first, first + entry->move_count});
    }
    linden_free(out.at);
    linden_free(visits.at);
}
