/* A call is a job on a Guile thread.  It ends when its dynamic extent does,
   however that happens. */
#ifndef LINDEN_CALL_H
#define LINDEN_CALL_H

#include "core/rule/machine.h"
#include "io/child.h"

#include <libguile.h>

/* The machine whose rule is running Scheme code on this thread, or null. */
extern _Thread_local LindenMachine *linden_application;

/* Of a smob that holds an asset, its description, and the assets that it uses. */
extern scm_t_bits linden_asset_tag;

enum { LINDEN_RECENT = 64 };

/* Lives on the collector's heap: a continuation may put an old copy of the C stack back. */
typedef struct {
    LindenJob job;
    SCM kept;         /* objects that only values, which the collector cannot read, refer to */
    bool has_objects; /* some word of this call may hold one */
    SCM progress;
    double last_report;
    LindenMachine *outer;
    SCM recent[LINDEN_RECENT]; /* some of KEPT */
    LindenOutput output;
    LindenChild child;
} LindenCallFrame;

LindenCallFrame *linden_begin_call(void);
void linden_end_call(void);

static inline LindenCallFrame *linden_call_of(LindenJob *job) { return (LindenCallFrame *)job; }

static inline void linden_keep_object(LindenCallFrame *call, SCM object)
{
    SCM *slot = &call->recent[linden_mix(SCM_UNPACK(object)) % LINDEN_RECENT];
    if (!scm_is_eq(*slot, object))
        call->kept = scm_cons(*slot = object, call->kept);
}

/* What the Scheme side has installed for C to call. */
typedef enum {
    LINDEN_HOOK_FAIL,
    LINDEN_HOOK_LIMITS,
    LINDEN_HOOK_COLOR_NUMBER,
    LINDEN_HOOK_COLOR_NAME,
    LINDEN_HOOK_PRINT,
    LINDEN_HOOK_NOTE,
    LINDEN_HOOK_REFUSE,
    LINDEN_HOOK_FALL_BACK,
    LINDEN_HOOKS
} LindenHook;

extern SCM linden_hooks[LINDEN_HOOKS];

/* Raises a Linden error; MESSAGE has a ~s or ~a for each of IRRITANTS. */
_Noreturn void linden_raise(const char *message, SCM irritants);

/* Takes 60 bits from *random-state*, to seed one step's or one rendering's draws. */
uint64_t linden_next_key(void);

/* Widens Guile's heap.  In its small first one, work that makes much garbage spends most of its
   time collecting. */
void linden_expect_garbage(void);

/* Sends OUTPUT's bytes to PORT, which the caller keeps alive. */
void linden_output_to_port(LindenJob *job, LindenOutput *output, SCM port);

/* A bytevector as an array of TYPE. */
#define LINDEN_CONTENTS(type, bytevector) ((const type *)SCM_BYTEVECTOR_CONTENTS(bytevector))
#define LINDEN_COUNT(type, bytevector) (SCM_BYTEVECTOR_LENGTH(bytevector) / sizeof(type))

static inline SCM linden_to_bytevector(const void *bytes, size_t count)
{
    SCM vector = scm_c_make_bytevector(count);
    if (count)
        memcpy(SCM_BYTEVECTOR_CONTENTS(vector), bytes, count);
    return vector;
}

static inline SCM linden_setting(SCM alist, const char *name)
{
    return scm_assq_ref(alist, scm_from_utf8_symbol(name));
}

/* Runs the collector if the engine's memory has grown, or if much is held and a word of BYTES is
   about to be followed by another.  It cannot see what words and assets weigh. */
void linden_collect_if_due(size_t bytes);

/* Defines VARIABLE as the list of the names in TABLE, a macro such as LINDEN_COMMANDS, and returns
 * it.  So Scheme numbers them as C does. */
#define LINDEN_DEFINE_NAMES(variable, table)                                                       \
    linden_define_names(variable, "(" table(LINDEN_SPELL) ")")
#define LINDEN_SPELL(...) LINDEN_SPELL_FIRST(__VA_ARGS__, )
#define LINDEN_SPELL_FIRST(name, ...) #name " "
SCM linden_define_names(const char *variable, const char *names);

#define LINDEN_DEFINE(name, required, optional, function)                                          \
    scm_c_define_gsubr(name, required, optional, 0, (scm_t_subr)(function))

void linden_init_calls(void);

#endif
