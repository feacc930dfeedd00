/* Applying a rule to one module: by its program, or else through the host's closure. */
#ifndef LINDEN_APPLY_H
#define LINDEN_APPLY_H

#include "core/rule/machine.h"

/* Applies RULE, with the machine's seed, to a module whose stored values are at
   VALUES.  SUCCESSOR holds until the next application. */
LindenOutcome linden_apply(LindenMachine *machine, LindenRule *rule, LindenId id,
                           const LindenValue *values, LindenSpan *successor);

#endif
