/* One texture with the pictures for all cards.  It is a grid of tiles.  Each shows the real spray
   of one card, and serves for the cards that are most like that. */
#ifndef LINDEN_ATLAS_H
#define LINDEN_ATLAS_H

#include "game/cards.h"

/* Bakes ATLAS for COUNT sets of CARDS, each made of its FOLIAGE, and gives them their windows and
   cutoffs.  The caller frees the texels. */
void linden_bake_atlas(const LindenFraming *framing, LindenMaterial *atlas, LindenCards *cards,
                       const LindenFoliage *foliage, size_t count);

#endif
