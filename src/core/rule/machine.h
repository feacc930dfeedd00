/* A machine applies rules to one module at a time: by program where it can, and
   through the host's closure where it cannot. */
#ifndef LINDEN_MACHINE_H
#define LINDEN_MACHINE_H

#include "core/base/random.h"
#include "core/rule/grammar.h"
#include "core/turtle/command.h"

typedef enum { LINDEN_KEPT, LINDEN_REPLACED, LINDEN_DECLINED } LindenOutcome;

/* A turtle command that was noted instead of carried out. */
typedef struct {
    bool made;
    LindenCommand command;
    size_t count;
    LindenValue arguments[LINDEN_MAX_ARGUMENTS];
} LindenCall;

/* The first five fields are set by the caller; the rest start as zeros. */
struct LindenMachine {
    LindenJob *job;
    LindenGrammar *grammar;
    LindenPhase phase;
    LindenTurtle *turtle; /* null where rules have no state */
    bool detached;        /* in a task, so it declines rather than call the host */

    /* Growth only.  Links are made when a rule first asks for context. */
    const LindenWord *word;
    LindenLinks *old_links, *fresh_links;
    size_t position;

    /* If set, a program may make one command, noted here, and read only constant state. */
    LindenCall *rehearsal;

    uint64_t seed, draws;
    bool drew; /* some rule has made a random draw */

    /* A program that declines may have moved the turtle already.  The closure
       makes the same calls, and is answered from this log until it catches up. */
    LindenValue *log;
    size_t logged, replayed;

    LindenValue *registers;
    size_t register_capacity, log_capacity;
    LINDEN_ARRAY(LindenMatches) matches; /* by pattern */
    LindenMatches host_matches;
    LindenWord successor;
    const LindenSuccessor *yielded; /* by the last program that replaced its module */
};

/* Applies RULE, with the machine's seed, to a module whose stored values are at
   VALUES.  SUCCESSOR holds until the next application. */
LindenOutcome linden_apply(LindenMachine *machine, LindenRule *rule, LindenId id,
                           const LindenValue *values, LindenSpan *successor);

/* Whether the machine's rules can see what PATTERN looks at. */
bool linden_can_match(const LindenMachine *machine, const LindenPattern *pattern);

void linden_machine_match(LindenMachine *machine, const LindenPattern *pattern, size_t limit,
                          LindenMatches *matches);

void linden_machine_free(LindenMachine *machine);

/* Joins the linked chunks of a whole word, for matching by GRAMMAR's rules. */
void linden_finish_links(LindenJob *job, const LindenGrammar *grammar, LindenLinks *links);

#endif
