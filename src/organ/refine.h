/* Splitting a mesh's edges.  Whether and where an edge is split depends on it alone, so the
   triangles on its two sides agree, and no crack opens when the mesh is bent. */
#ifndef LINDEN_REFINE_H
#define LINDEN_REFINE_H

#include "core/base/index.h"
#include "core/shape/mesh.h"

typedef struct {
    uint64_t key[1]; /* the numbers of the edge's ends */
    uint32_t vertex;
} LindenEdgeVertex;

/* The first two fields are set by the caller; the rest start as zeros. */
typedef struct {
    LindenJob *job;
    LindenMesh *mesh;
    LINDEN_ARRAY(LindenEdgeVertex) made;
    LindenIndex index;
} LindenSplitter;

/* Returns the vertex that lies a SHARE of the way from vertex A to B.  An edge gets only one. */
uint32_t linden_split_edge(LindenSplitter *splitter, uint32_t a, uint32_t b, double share);

void linden_splitter_free(LindenSplitter *splitter);

/* Of a triangle's edges, the one with the highest PRIORITY is split first, and none with 0. */
typedef struct {
    double priority, share;
} LindenSplit;

typedef LindenSplit LindenEdgeRule(const void *data, const LindenVertex *a, const LindenVertex *b);

/* Splits MESH's edges until RULE asks for no more. */
void linden_refine(LindenJob *job, LindenMesh *mesh, LindenEdgeRule *rule, const void *data);

#endif
