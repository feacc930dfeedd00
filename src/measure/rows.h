/* A plant as rows: its modules that matter, each with its place in the tree, and its size. */
#ifndef LINDEN_ROWS_H
#define LINDEN_ROWS_H

#include "core/grow/stream.h"
#include "core/grow/trace.h"
#include "core/shape/sizes.h"

typedef enum { LINDEN_ROOT, LINDEN_SAME_AXIS, LINDEN_BRANCHES } LindenEdge;

typedef struct {
    const LindenVisit *visit;
    uint64_t id, parent; /* the nearest row towards the root has the id PARENT; 0 is none */
    LindenEdge edge;
    size_t order; /* how many branches it is inside */
    size_t forks; /* how many edges on its way from the root are branches */
    LindenSizes sizes;
} LindenModuleRow;

typedef struct LindenRowReader LindenRowReader;
struct LindenRowReader {
    /* Whether modules of kind ID get a row, given whether this one DRAWS. */
    bool (*wants)(LindenRowReader *reader, LindenId id, bool draws);
    void (*read)(LindenRowReader *reader, const LindenModuleRow *row);
};

/* Gives READER the rows of PLANT, a stored word whose symbols have IDS. */
void linden_read_rows(LindenJob *job, const LindenStream *plant, const uint64_t *ids,
                      LindenRowReader *reader);

/* Fills in the IDS of the word TO.  A module that lives on through TRACE from the word FROM keeps
   the one that it has in OLD_IDS.  The others are numbered after *LAST, which is advanced. */
void linden_inherit_ids(LindenSpan from, const uint64_t *old_ids, const LindenTrace *trace,
                        LindenSpan to, uint64_t *ids, uint64_t *last);

#endif
