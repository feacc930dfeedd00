/* A figure's levels of detail.  Each is a mesh within a budget, with cards for its foliage. */
#ifndef LINDEN_GAME_LEVELS_H
#define LINDEN_GAME_LEVELS_H

#include "game/atlas.h"

typedef struct {
    const LindenFraming *framing;
    size_t count; /* 1 at least */
    LindenFit at[LINDEN_MOST_BUDGETS];
    LindenCards cards[LINDEN_MOST_BUDGETS];
    bool carded; /* or else foliage is thinned */
    LindenMaterial atlas;
} LindenLevels;

/* Foliage is thinned, unless the format is CARDED.  With no BUDGETS there is one full level. */
LindenLevels *linden_make_levels(const LindenFraming *framing, const LindenBudgets *budgets,
                                 bool carded);

/* SINK's TAKE_FOLIAGE is not used. */
void linden_mesh_level(const LindenLevels *levels, size_t level, LindenMeshSink *sink);

void linden_levels_free(LindenLevels *levels);

#endif
