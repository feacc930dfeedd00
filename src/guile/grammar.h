/* The host's side of grammars and their rules.  Both live on the collector's heap. */
#ifndef LINDEN_GUILE_GRAMMAR_H
#define LINDEN_GUILE_GRAMMAR_H

#include "guile/call.h"

typedef struct {
    LindenGrammar core;
    SCM resolve;
    bool flat, strict;
    bool has_objects; /* among the constants of its rules */
    bool stale;       /* an operator that a program stands for has changed */
} LindenGuileGrammar;

/* The program's first constants are the values of the variables that PROBE returns. */
typedef struct {
    LindenRule core;
    SCM origin, procedure, heat, probe;
    SCM seen;      /* PROBE's last vector */
    SCM operators; /* a vector of whether each variable is called */
    SCM objects;
    uint64_t calls;
} LindenGuileRule;

/* Holds the grammar for the rest of CALL. */
LindenGrammar *linden_use_grammar(LindenCallFrame *call, SCM grammar);

LindenGuileGrammar *linden_grammar_from_scm(SCM grammar);

/* Reads #(left-new? left right-new? right), with elements (NAME . BINDS), open and close. */
LindenPattern linden_pattern_from_scm(LindenJob *job, const LindenGuileGrammar *grammar,
                                      SCM description);

void linden_init_grammars(void);

#endif
