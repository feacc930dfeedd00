/* A player reads a word and draws it to a sink: in slices where it can. */
#ifndef LINDEN_PLAYER_H
#define LINDEN_PLAYER_H

#include "core/play/slices.h"

typedef struct {
    LindenReader reader;
    LindenPerformer performer;
    LindenSlicer slicer;
    uint64_t position;
} LindenPlayer;

void linden_player_begin(LindenJob *job, LindenPlayer *player, LindenGrammar *grammar,
                         const LindenTurtle *start, uint64_t key, LindenSink *sink);

/* Flushes the turtle and frees the player. */
void linden_player_end(LindenPlayer *player);

#endif
