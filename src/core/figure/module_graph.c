#include "core/figure/module_graph.h"

#include "core/base/index.h"

#include <stdlib.h>

/* Past TRIAL nodes, building goes on only while a fair share of the modules recur. */
enum { TRIAL = 1 << 15, MAX_NODES = 1 << 21, MAX_CHILDREN = 1 << 25 };

typedef struct {
    LindenJob *job;
    LindenGraph *graph;
    const LindenGrammar *grammar;
    LindenStages stages;
    LindenIndex index;
    size_t recurrences;
    LindenNode sought;
    const LindenValue *sought_values;
} Builder;

static bool same_node(const void *data, size_t index)
{
    const Builder *builder = data;
    const LindenNode *a = &builder->sought;
    const LindenNode *b = &builder->graph->nodes.at[index + 1];
    size_t stored = linden_stored[a->id];
    return a->id == b->id && a->at.stage == b->at.stage && a->at.depth == b->at.depth &&
           (!stored || memcmp(builder->sought_values, builder->graph->values.at + b->values,
                              stored * sizeof(LindenValue)) == 0);
}

static void add_children(Builder *builder, size_t parent, LindenSpan span, LindenProgress at)
{
    LindenGraph *graph = builder->graph;
    size_t last = linden_stage_count(&builder->stages);
    graph->nodes.at[parent].first_child = graph->children.count;
    graph->nodes.at[parent].child_count = span.length;
    while (span.length) {
        LindenSpan module = linden_take(&span, 1);
        LindenId id = module.ids[0];
        bool leaf = at.stage == last || linden_is_inert(builder->grammar, &builder->stages, id);
        LindenNode node = {.at = leaf ? (LindenProgress){last, 0} : at,
                           .id = id,
                           .leaf = leaf,
                           .values = graph->values.count};
        builder->sought = node;
        builder->sought_values = module.values;
        uint64_t hash = linden_hash(node.at.stage << 32 ^ node.at.depth << 16 ^ id, module.values,
                                    module.value_count);
        size_t child =
            1 + linden_index_find(builder->job, &builder->index, hash, same_node, builder);
        LINDEN_PUSH(builder->job, graph->children, (uint32_t)child);
        if (child < graph->nodes.count) {
            builder->recurrences += !leaf;
            continue;
        }
        LINDEN_PUSH(builder->job, graph->nodes, node);
        for (size_t i = 0; i < module.value_count; i++)
            LINDEN_PUSH(builder->job, graph->values, module.values[i]);
    }
}

static bool worthwhile(const Builder *builder)
{
    size_t nodes = builder->graph->nodes.count;
    return nodes < MAX_NODES && builder->graph->children.count < MAX_CHILDREN &&
           (nodes < TRIAL || builder->recurrences > nodes / 32);
}

typedef struct {
    LindenProgress at;
    uint32_t node;
} Rank;

static int compare_ranks(const void *left, const void *right)
{
    const Rank *a = left;
    const Rank *b = right;
    if (a->at.stage != b->at.stage)
        return a->at.stage < b->at.stage ? -1 : 1;
    if (a->at.depth != b->at.depth)
        return a->at.depth < b->at.depth ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

static void order_and_measure(LindenJob *job, LindenGraph *graph)
{
    size_t count = graph->nodes.count;
    Rank *ranks = linden_allocate(job, count, sizeof *ranks);
    for (size_t i = 0; i < count; i++)
        ranks[i] = (Rank){graph->nodes.at[i].at, (uint32_t)i};
    qsort(ranks, count, sizeof *ranks, compare_ranks);
    graph->order = linden_allocate(job, count, sizeof *graph->order);
    for (size_t i = 0; i < count; i++)
        graph->order[i] = ranks[i].node;
    linden_free(ranks);
    for (size_t i = count; i-- > 0;) {
        LindenNode *node = &graph->nodes.at[graph->order[i]];
        node->size = node->leaf && node->id >= LINDEN_FIRST_KIND;
        for (size_t c = 0; c < node->child_count; c++)
            node->size += graph->nodes.at[graph->children.at[node->first_child + c]].size;
    }
}

bool linden_graph_build(LindenJob *job, const LindenStream *stream, bool interpret,
                        LindenGraph *graph)
{
    *graph = (LindenGraph){0};
    if (!stream->steps)
        return false;
    Builder builder = {.job = job,
                       .graph = graph,
                       .grammar = stream->grammar,
                       .stages = linden_stream_stages(job, stream, interpret)};
    LindenMachine machine = {.job = job, .grammar = stream->grammar};
    LindenWord module = {0};
    LINDEN_PUSH(job, graph->nodes, (LindenNode){0});
    LINDEN_RESERVE(job, graph->values.at, graph->values.capacity, 1);
    add_children(&builder, 0, stream->axiom, (LindenProgress){0, 0});

    size_t done = 1;
    for (; done < graph->nodes.count && !machine.drew && worthwhile(&builder); done++) {
        LindenNode node = graph->nodes.at[done];
        if (node.leaf)
            continue;
        /* A kept module is its own successor, so it must not lie in an array that grows. */
        linden_word_clear(&module);
        linden_word_append(
            job, &module, linden_module(&graph->nodes.at[done].id, graph->values.at + node.values));
        LindenSpan successor =
            linden_advance(&machine, &builder.stages, linden_span(&module), &node.at);
        add_children(&builder, done, successor, node.at);
        if (done % TRIAL == 0)
            job->poll(job);
    }
    bool shared = done == graph->nodes.count && !machine.drew;
    if (shared)
        order_and_measure(job, graph);
    else
        linden_graph_free(graph);
    linden_word_free(&module);
    linden_machine_free(&machine);
    linden_free(builder.index.slots);
    return shared;
}

void linden_graph_free(LindenGraph *graph)
{
    linden_free(graph->nodes.at);
    linden_free(graph->children.at);
    linden_free(graph->values.at);
    linden_free(graph->order);
    *graph = (LindenGraph){0};
}
