/* A figure in which each distinct part is held once. */
#ifndef LINDEN_SHARED_H
#define LINDEN_SHARED_H

#include "core/graph.h"
#include "core/summary.h"

/* Something that an entry draws, relative to the entry's start. */
typedef struct {
    LindenPlacing placing;
    LindenVector center; /* of the child's cluster */
    uint32_t child;      /* an entry; or 0 for the RECORDS that start at FIRST_RECORD */
    uint32_t records;
    size_t first_record;
} LindenMove;

typedef struct {
    uint32_t node, style, end_style;
    size_t first_move, move_count;
    LindenSummary summary;
} LindenEntry;

/* Entry 0 is the whole figure. */
struct LindenShared {
    LindenJob *job;
    LindenPlacing start;
    LINDEN_ARRAY(LindenEntry) entries;
    LINDEN_ARRAY(LindenMove) moves;
    LindenPrimitives records;
};

/* Returns null unless each node of GRAPH, which is GROWTH's, draws the same thing
   wherever it stands.  Its render rules must be native and keep to the turtle's own
   axes.  The result belongs to the job. */
LindenShared *linden_share(LindenJob *job, const LindenGrowth *growth, const LindenGraph *graph);

#endif
