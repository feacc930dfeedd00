/* What a chunk of a word becomes is decided for all its modules, and only then written. */
#ifndef LINDEN_PLAN_H
#define LINDEN_PLAN_H

#include "core/rule/machine.h"

/* Up to LINDEN_CHUNK symbols of the old word. */
typedef struct {
    size_t first, length;
    LindenTally size, start; /* of what it becomes, and of all that comes before */
    unsigned traits;
    bool row; /* all of one kind */
    bool declined;
} LindenChunk;

/* One thread's plan for a chunk. */
typedef struct LindenPlan LindenPlan;

/* The plan applies growth rules to the word FROM by MACHINE, with the step's KEY. */
LindenPlan *linden_plan_make(LindenMachine *machine, const LindenWord *from, uint64_t key);

/* Decides CHUNK, none of whose rules assembles.  Returns false if the machine declines. */
bool linden_plan_decide(LindenPlan *plan, const LindenChunk *chunk);

/* The size of what was decided, which the tallies give only if the chunk is even. */
LindenTally linden_plan_size(const LindenPlan *plan);

/* Writes what was decided, which must by now have its true size in the chunk. */
void linden_plan_write(const LindenPlan *plan, LindenId *ids, LindenValue *values);

void linden_plan_free(LindenPlan *plan);

#endif
