/* Running one program on many modules at once, so that its arithmetic vectorises. */
#ifndef LINDEN_LANES_H
#define LINDEN_LANES_H

#include "core/rule/machine.h"

enum { LINDEN_LANES = 256 };

/* Modules of one chunk that share a rule, in order, and what becomes of them. */
typedef struct {
    const LindenWord *word;
    const LindenValue *values; /* of the chunk */
    size_t first;              /* the chunk's position in the word */
    uint64_t key;
    size_t count;
    const uint32_t *places, *offsets; /* of ids and values, from the chunk's start */
    bool row;                         /* the modules are adjacent and of one kind */

    const LindenSuccessor **successors; /* null for a module that is kept */
    LindenValue *results;               /* the rule's WIDEST values for each module */
} LindenLanes;

typedef struct {
    LindenValue *values;
    size_t capacity;
    LindenMatches matches;
} LindenColumns;

/* Applies RULE, which does not assemble, and uses no turtle and no new context, to LANES.  Returns
   false if it declined any module. */
bool linden_apply_to_lanes(LindenMachine *machine, LindenColumns *room, LindenRule *rule,
                           const LindenLanes *lanes);

#endif
