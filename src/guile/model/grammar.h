/* Grammars as Scheme objects. */
#ifndef LINDEN_GUILE_GRAMMAR_H
#define LINDEN_GUILE_GRAMMAR_H

#include "guile/model/application.h"

/* Holds the grammar for the rest of CALL. */
LindenGrammar *linden_use_grammar(LindenCallFrame *call, SCM grammar);

LindenGuileGrammar *linden_grammar_from_scm(SCM grammar);

void linden_init_grammars(void);

#endif
