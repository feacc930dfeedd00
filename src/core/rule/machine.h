/* A machine holds what is needed to apply rules on one thread. */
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

/* The pairs that a program makes last until its next application.  One that the host has
   adopted has LINDEN_BEYOND for its car, and the host's pair for its cdr. */
typedef struct {
    LindenValue car, cdr;
} LindenCell;

typedef LINDEN_ARRAY(LindenCell) LindenCells;

enum { LINDEN_CACHED_KINDS = 64 };

typedef struct {
    LindenValue symbol;
    uint32_t arity;
    LindenId id;
} LindenCachedKind;

/* The first five fields are set by the caller; the rest start as zeros. */
struct LindenMachine {
    LindenJob *job;
    LindenGrammar *grammar;
    LindenPhase phase;
    LindenTurtle *turtle; /* null where rules have no state */
    bool detached;        /* in a task, so it declines rather than call the host */

    /* Links are made when a rule first asks for context.  Only growth has fresh ones. */
    const LindenWord *word;
    LindenLinks *old_links, *fresh_links;
    size_t position;
    size_t beyond;    /* how many symbols after POSITION were replaced with it in this step */
    LindenSpan ahead; /* what follows the module in hand, if that is not the rest of WORD */

    /* If set, a program may make one command, noted here, and read only constant state. */
    LindenCall *dry_run;

    uint64_t pass; /* in a depth-first walk, a number that no other walk has */
    uint64_t seed, draws;
    bool drew; /* some rule has made a random draw */

    bool declined; /* some application was */

    /* The application in hand. */
    LindenRule *rule;
    LindenId id;
    const LindenValue *parameters;

    /* The symbols about the module that its successor also replaces.  The caller clears them. */
    size_t absorbed_after, absorbed_before;

    LindenValue *registers;
    size_t register_capacity;
    LINDEN_ARRAY(LindenValue) stack;
    LindenCells cells;
    size_t live_cells;                            /* after they were last collected */
    LindenCachedKind cached[LINDEN_CACHED_KINDS]; /* recently spliced */
    LINDEN_ARRAY(LindenMatches) matches;          /* by pattern */
    LindenMatches host_matches;
    LindenWord successor;
    const LindenSuccessor *yielded; /* by the last program that replaced its module */
};

/* Whether the machine's rules can see what PATTERN looks at. */
bool linden_can_match(const LindenMachine *machine, const LindenPattern *pattern);

void linden_machine_match(LindenMachine *machine, const LindenPattern *pattern, size_t limit,
                          LindenMatches *matches);

void linden_machine_free(LindenMachine *machine);

/* Joins the linked chunks of a whole word, for matching by GRAMMAR's rules. */
void linden_finish_links(LindenJob *job, const LindenGrammar *grammar, LindenLinks *links);

#endif
