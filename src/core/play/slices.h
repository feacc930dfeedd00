/* Playing a word on all cores, with the very results of one turtle. */
#ifndef LINDEN_SLICES_H
#define LINDEN_SLICES_H

#include "core/play/spine.h"

enum {
    LINDEN_SLICE = LINDEN_LONGEST_SPINE,
    LINDEN_SLICES = 16,
    LINDEN_SLICE_ROUND = LINDEN_SLICE * LINDEN_SLICES
};

typedef struct LindenSlice LindenSlice;

typedef struct {
    LindenPerformer *performer;
    LindenSlice *slices; /* null until needed */
} LindenSlicer;

/* Plays a round from the start of SPAN, which is at POSITION, and advances it.  Returns how many
   positions were played: none if one turtle must, or may as well, do it. */
size_t linden_play_slices(LindenSlicer *slicer, LindenSpan *span, uint64_t position);

void linden_slicer_free(LindenSlicer *slicer);

#endif
