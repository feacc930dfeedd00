/* Playing a word on all cores, with the very results of one turtle. */
#ifndef LINDEN_SLICES_H
#define LINDEN_SLICES_H

#include "core/player.h"

enum {
    LINDEN_SLICE = 1 << 13,
    LINDEN_SLICES = 16,
    LINDEN_SLICE_ROUND = LINDEN_SLICE * LINDEN_SLICES
};

/* Plays a round from the start of SPAN and advances it.  Returns how many
   positions were played: none if one turtle must, or may as well, do it. */
size_t linden_play_slices(LindenPlayer *player, LindenSpan *span);

void linden_free_slices(LindenPlayer *player);

#endif
