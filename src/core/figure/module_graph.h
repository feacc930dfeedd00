/* With rules that are deterministic and need no context, equal modules with equal
   stages to go have equal futures.  A graph has one node for each such future. */
#ifndef LINDEN_MODULE_GRAPH_H
#define LINDEN_MODULE_GRAPH_H

#include "core/grow/stream.h"

typedef struct {
    LindenProgress at;
    LindenId id;
    bool leaf;     /* a module of the final word */
    size_t values; /* where its stored values start */
    size_t first_child, child_count;
    double size; /* modules that it becomes */
} LindenNode;

/* Node 0 is the axiom. */
typedef struct {
    LINDEN_ARRAY(LindenNode) nodes;
    LINDEN_ARRAY(uint32_t) children;
    LINDEN_ARRAY(LindenValue) values;
    uint32_t *order; /* of all nodes, parents before their children */
} LindenGraph;

/* Returns false, with GRAPH empty, if a rule draws at random or too little is shared. */
bool linden_graph_build(LindenJob *job, const LindenStream *stream, bool interpret,
                        LindenGraph *graph);

void linden_graph_free(LindenGraph *graph);

#endif
