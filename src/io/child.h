/* Another program, run without a shell.  It reads what it is fed, and writes to a file with no
 * name. */
#ifndef LINDEN_CHILD_H
#define LINDEN_CHILD_H

#include "io/output.h"

#include <stdio.h>
#include <sys/types.h>

/* What the program is to call the file that it writes. */
#define LINDEN_CHILD_FILE "/dev/fd/3"

typedef struct {
    LindenJob *job;
    const char *name;
    pid_t process; /* or 0 */
    bool fed;      /* INPUT is open */
    int input;
    FILE *result, *errors;
} LindenChild;

/* ARGUMENTS ends with null.  CHILD must be abandoned if the job fails, even in here. */
void linden_child_start(LindenJob *job, LindenChild *child, const char *const *arguments);

void linden_child_feed(LindenChild *child, const void *bytes, size_t count);

/* Waits for the program, and copies what it wrote to OUTPUT. */
void linden_child_finish(LindenChild *child, LindenOutput *output);

/* Harmless on a child that is all zeros or has finished. */
void linden_child_abandon(LindenChild *child);

#endif
