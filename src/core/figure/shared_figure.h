/* A figure in which each distinct part is held once. */
#ifndef LINDEN_SHARED_FIGURE_H
#define LINDEN_SHARED_FIGURE_H

#include "core/figure/module_graph.h"
#include "core/figure/shared_bounds.h"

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
    LindenPartBounds bounds;
} LindenEntry;

/* Entry 0 is the whole figure. */
struct LindenShared {
    LindenJob *job;
    uint32_t root;       /* the entry that is played, */
    LindenPlacing start; /* and where */
    LINDEN_ARRAY(LindenEntry) entries;
    LINDEN_ARRAY(uint32_t) bottom_up; /* each entry, after all that it draws */
    LINDEN_ARRAY(LindenMove) moves;
    LindenPrimitives records;
};

/* Returns null unless each node of GRAPH, which is STREAM's, draws the same thing
   wherever it stands.  Its render rules must be native and keep to the turtle's own
   axes.  The result belongs to the job. */
LindenShared *linden_share(LindenJob *job, const LindenStream *stream, const LindenGraph *graph);

#endif
