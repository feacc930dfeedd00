#include "organ/refine.h"

uint32_t linden_split_edge(LindenSplitter *splitter, uint32_t a, uint32_t b, double share)
{
    LindenMesh *mesh = splitter->mesh;
    LindenEdgeVertex like = {{a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a},
                             (uint32_t)mesh->vertices.count};
    size_t number = LINDEN_FIND_KEY(splitter->job, splitter->index, splitter->made, like);
    if (splitter->made.at[number].vertex == mesh->vertices.count) {
        LindenVertex from = mesh->vertices.at[a];
        LindenVertex to = mesh->vertices.at[b];
        linden_mesh_vertex(splitter->job, mesh, linden_between(from.position, to.position, share),
                           linden_unit(linden_between(from.normal, to.normal, share)),
                           from.u + (to.u - from.u) * share, from.v + (to.v - from.v) * share);
    }
    return splitter->made.at[number].vertex;
}

void linden_splitter_free(LindenSplitter *splitter)
{
    linden_free(splitter->made.at);
    linden_free(splitter->index.slots);
}

static void refine(LindenSplitter *splitter, const uint32_t corners[3], LindenEdgeRule *rule,
                   const void *data)
{
    const LindenVertex *vertices = splitter->mesh->vertices.at;
    size_t chosen = 0;
    LindenSplit best = {0, 0};
    for (size_t k = 0; k < 3; k++) {
        LindenSplit split = rule(data, &vertices[corners[k]], &vertices[corners[(k + 1) % 3]]);
        if (split.priority > best.priority) {
            best = split;
            chosen = k;
        }
    }
    if (best.priority == 0) {
        linden_mesh_triangle(splitter->job, splitter->mesh, corners[0], corners[1], corners[2]);
        return;
    }
    uint32_t from = corners[chosen];
    uint32_t to = corners[(chosen + 1) % 3];
    uint32_t middle = linden_split_edge(splitter, from, to, best.share);
    refine(splitter, (const uint32_t[]){from, middle, corners[(chosen + 2) % 3]}, rule, data);
    refine(splitter, (const uint32_t[]){middle, to, corners[(chosen + 2) % 3]}, rule, data);
}

void linden_refine(LindenJob *job, LindenMesh *mesh, LindenEdgeRule *rule, const void *data)
{
    LindenMesh coarse = *mesh;
    *mesh = (LindenMesh){.vertices = coarse.vertices};
    LindenSplitter splitter = {.job = job, .mesh = mesh};
    for (size_t i = 0; i < coarse.indices.count; i += 3)
        refine(&splitter, coarse.indices.at + i, rule, data);
    linden_free(coarse.indices.at);
    linden_splitter_free(&splitter);
}
