/* Between Scheme's values, names and lists of modules, and the core's. */
#ifndef LINDEN_GUILE_VALUES_H
#define LINDEN_GUILE_VALUES_H

#include "guile/call.h"

/* An object is kept alive until CALL ends. */
LindenValue linden_from_scm(LindenCallFrame *call, SCM object);
SCM linden_to_scm(LindenValue value);

/* Something for the collector to hold that keeps alive the objects among COUNT values. */
SCM linden_objects_among(const LindenValue *values, size_t count);

LindenName linden_name_from_scm(LindenJob *job, SCM symbol);
SCM linden_name_to_scm(LindenName name);

SCM linden_values_to_list(const LindenValue *values, size_t count);
SCM linden_module_to_scm(LindenId id, const LindenValue *parameters);

typedef enum {
    LINDEN_FLAT_LISTS = 1, /* a symbol is a module, and < and > are brackets */
    LINDEN_TEMPLATE = 2    /* constant modules get kinds of their own */
} LindenListOptions;

/* Appends the list MODULES to WORD.  Returns SCM_UNDEFINED, or the part that is not a module. */
SCM linden_append_list(LindenCallFrame *call, LindenWord *word, SCM modules, unsigned options);

/* The first LIMIT modules of the balanced SPAN, as a list. */
SCM linden_span_to_list(LindenSpan span, size_t limit);

void linden_init_values(void);

#endif
