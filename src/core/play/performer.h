/* A performer runs the render rules of modules on one turtle. */
#ifndef LINDEN_PERFORMER_H
#define LINDEN_PERFORMER_H

#include "core/rule/apply.h"

typedef struct LindenAction LindenAction;

typedef struct {
    LindenTurtle turtle;
    LindenMachine machine;
    uint64_t key;
    LindenAction *actions; /* by kind */
    size_t action_count;
} LindenPerformer;

void linden_performer_begin(LindenJob *job, LindenPerformer *performer, LindenGrammar *grammar,
                            const LindenTurtle *start, uint64_t key);

/* Plays SPAN, which starts at POSITION, on MACHINE's turtle, without flushing it.
   Returns the span's values that follow, or null if a detached machine declined. */
const LindenValue *linden_perform(LindenPerformer *performer, LindenMachine *machine,
                                  LindenSpan span, uint64_t position);

/* Works out the action for every kind, so that tasks need not. */
void linden_performer_prepare(LindenPerformer *performer);

/* Flushes the turtle and frees the performer. */
void linden_performer_end(LindenPerformer *performer);

#endif
