/* The lengths, areas and volumes of primitives. */
#ifndef LINDEN_SIZES_H
#define LINDEN_SIZES_H

#include "core/shape/group.h"

/* Room to work in.  All zeros at first, but for the job. */
typedef struct {
    LindenJob *job;
    LindenScratch scratch;
    LindenMemberRoom room;
} LindenSizer;

/* The sums over COUNT RECORDS and the members of their groups.  Where two overlap, both count. */
LindenSizes linden_sizes_of(LindenSizer *sizer, const LindenPrimitive *records, size_t count);

void linden_sizer_free(LindenSizer *sizer);

static inline void linden_add_sizes(LindenSizes *sum, LindenSizes more)
{
    *sum = (LindenSizes){sum->length + more.length, sum->volume + more.volume,
                         sum->girth + more.girth, sum->area + more.area, sum->bulk + more.bulk};
}

#endif
