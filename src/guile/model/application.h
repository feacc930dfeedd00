/* What the host does for a rule that is being applied.  Grammars and rules live on the
   collector's heap. */
#ifndef LINDEN_GUILE_APPLICATION_H
#define LINDEN_GUILE_APPLICATION_H

#include "guile/model/call.h"

typedef struct {
    LindenGrammar core;
    SCM class, resolve;
    SCM query_spelling;
    SCM sensors; /* a list of a module's name, its arity, a query's name and an s32vector of places
                  */
    uint64_t kinds_epoch; /* for which it is linked */
    bool strict;
    bool enters_branches, leaves_branches, ring; /* likewise */
    bool has_objects;                            /* among the constants of its rules */
    bool stale; /* a procedure that a program stands for has changed */
} LindenGuileGrammar;

/* A variable that a program reads. */
typedef struct {
    SCM variable, seen;
    ptrdiff_t
        constant; /* where its value goes; or -1 if the program holds only while it is the same */
} LindenWatch;

enum { LINDEN_NOTED_KINDS = 64 };

typedef struct {
    LindenRule core;
    SCM origin, procedure, heat;
    SCM probe; /* #f, or a thunk that brings the watched variables up to date */
    LindenWatch *watches;
    size_t watch_count;
    SCM objects;
    uint64_t calls;
    unsigned notes;
    LindenId noted[LINDEN_NOTED_KINDS];
} LindenGuileRule;

/* The members of LindenHost that have these names. */
LindenValue linden_inspect(LindenMachine *machine, uint32_t op, LindenValue object,
                           LindenValue index);
bool linden_run_closure(LindenMachine *machine);
LindenValue linden_call_host(LindenMachine *machine, const LindenValue *values, size_t count);
LindenValue linden_adopt_cell(LindenMachine *machine, LindenValue cell);
bool linden_splice_list(LindenMachine *machine, LindenValue list);
void linden_blame(LindenMachine *machine);

/* Tells Scheme, the first few times, of something that the rule in hand has done. */
void linden_note(LindenMachine *machine, const char *what, SCM datum);

/* Reads #(left-new? left right-new? right), with elements (NAME . BINDS), open and close. */
LindenPattern linden_pattern_from_scm(LindenJob *job, const LindenGuileGrammar *grammar,
                                      SCM description);

void linden_init_applications(void);

#endif
