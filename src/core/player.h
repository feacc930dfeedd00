/* A player reads a word and runs its render rules on a turtle. */
#ifndef LINDEN_PLAYER_H
#define LINDEN_PLAYER_H

#include "core/machine.h"

typedef struct LindenAction LindenAction;
typedef struct LindenSlice LindenSlice;

typedef struct {
    LindenReader reader;
    LindenTurtle turtle;
    LindenMachine machine;
    uint64_t key, position;
    LindenAction *actions; /* by kind */
    size_t action_count;
    LindenSlice *slices; /* for playing on all cores */
} LindenPlayer;

void linden_player_begin(LindenJob *job, LindenPlayer *player, LindenGrammar *grammar,
                         const LindenTurtle *start, uint64_t key, LindenSink *sink);

/* Plays SPAN, which starts at POSITION, on MACHINE's turtle, without flushing it.
   Returns the span's values that follow, or null if a detached machine declined. */
const LindenValue *linden_perform(LindenPlayer *player, LindenMachine *machine, LindenSpan span,
                                  uint64_t position);

/* Works out the action for every kind, so that tasks need not. */
void linden_player_prepare(LindenPlayer *player);

/* Flushes the turtle and frees the player. */
void linden_player_end(LindenPlayer *player);

#endif
