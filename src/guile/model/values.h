/* Between Scheme's values, names and lists of modules, and the core's. */
#ifndef LINDEN_GUILE_VALUES_H
#define LINDEN_GUILE_VALUES_H

#include "guile/model/call.h"

/* An object is kept alive until CALL ends. */
LindenValue linden_from_scm(LindenCallFrame *call, SCM object);
/* For tasks: the same, but nothing is kept or allocated.  Gives LINDEN_BEYOND if that cannot be. */
LindenValue linden_peek_scm(SCM object);
/* As a host's FIND_KIND. */
LindenId linden_peek_kind(LindenValue symbol, uint32_t arity);
SCM linden_to_scm(LindenValue value);

/* Something for the collector to hold that keeps alive the objects among COUNT values. */
SCM linden_objects_among(const LindenValue *values, size_t count);

LindenName linden_name_from_scm(LindenJob *job, SCM symbol);
SCM linden_name_to_scm(LindenName name);

SCM linden_values_to_list(const LindenValue *values, size_t count);
SCM linden_module_to_scm(LindenId id, const LindenValue *parameters);

/* Appends the list MODULES to WORD.  If FLAT, a symbol is a module, and < and > are brackets.
   Returns SCM_UNDEFINED, or the part that is not a module. */
SCM linden_append_list(LindenCallFrame *call, LindenWord *word, SCM modules, bool flat);

/* The first LIMIT modules of the balanced SPAN, as a list. */
SCM linden_span_to_list(LindenSpan span, size_t limit);

void linden_init_values(void);

#endif
