/* The turtle as Scheme sees it: a pass's inside a rule, and the default outside. */
#ifndef LINDEN_GUILE_TURTLE_H
#define LINDEN_GUILE_TURTLE_H

#include "guile/model/call.h"

/* Begins TURTLE in the default state, then gives it COMMANDS: lists of a number and arguments. */
void linden_start_turtle(LindenCallFrame *call, LindenTurtle *turtle, SCM commands);

void linden_init_turtle(void);

#endif
