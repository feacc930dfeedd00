/* A figure in which each distinct part is held once. */
#ifndef LINDEN_SHARED_H
#define LINDEN_SHARED_H

#include "core/graph.h"
#include "core/summary.h"

typedef struct {
    LindenVector position;
    LindenFrame frame;
} LindenPlacing;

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
   wherever it stands.  The result belongs to the job. */
LindenShared *linden_share(LindenJob *job, const LindenGrowth *growth, const LindenGraph *graph);

/* RECORD is not part of a polygon, since those are never shared. */
LINDEN_INLINE void linden_place_record(LindenPrimitive *restrict to, const LindenPlacing *placing,
                                       const LindenPrimitive *record)
{
    LindenVector a = linden_out_of(&placing->frame, record->a);
    LindenVector b = linden_out_of(&placing->frame, record->b);
    *to = *record;
    to->a = record->shape == LINDEN_POINT ? a : linden_plus(placing->position, a);
    if (record->shape != LINDEN_POINT)
        to->b = record->shape <= LINDEN_SPHERE ? linden_plus(placing->position, b) : b;
}

#endif
