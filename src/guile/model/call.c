#include "guile/model/call.h"

#include "guile/model/kinds.h"

#include <ctype.h>
#include <libguile/bdw-gc.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

_Thread_local LindenMachine *linden_application;
SCM linden_hooks[LINDEN_HOOKS];
scm_t_bits linden_asset_tag;
static unsigned shrink;

static _Noreturn void raise_as(LindenFailure failure, const char *message, SCM irritants)
{
    scm_call_3(linden_hooks[LINDEN_HOOK_FAIL],
               scm_from_utf8_symbol(failure == LINDEN_EXCESS ? "excess" : "fault"),
               scm_from_utf8_string(message), irritants);
    abort();
}

void linden_raise(const char *message, SCM irritants)
{
    raise_as(LINDEN_FAULT, message, irritants);
}

static void raise_failure(LindenJob *job)
{
    raise_as(job->failure, "~a",
             scm_list_1(scm_from_stringn(job->message, strlen(job->message), "UTF-8",
                                         SCM_FAILED_CONVERSION_QUESTION_MARK)));
}

static void poll_host(LindenJob *job)
{
    LindenCallFrame *call = linden_call_of(job);
    scm_async_tick();
    if (scm_is_false(call->progress))
        return;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    double seconds = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    if (seconds - call->last_report > 0.1) {
        call->last_report = seconds;
        scm_call_3(call->progress, scm_from_uint64(job->step), scm_from_uint64(job->work),
                   scm_from_double(job->drawn));
    }
}

static const LindenAsset *asset_of(LindenValue value)
{
    SCM object = SCM_PACK(value & LINDEN_PAYLOAD);
    return linden_tag(value) == LINDEN_OBJECT && SCM_SMOB_PREDICATE(linden_asset_tag, object)
               ? (const LindenAsset *)SCM_SMOB_DATA(object)
               : NULL;
}

static void end_call(void *data)
{
    LindenCallFrame *call = data;
    linden_application = call->outer;
    linden_output_abandon(&call->output);
    linden_child_abandon(&call->child);
    linden_free_all(&call->job);
    linden_job_end(&call->job);
}

LindenCallFrame *linden_begin_call(void)
{
    SCM limits = scm_call_0(linden_hooks[LINDEN_HOOK_LIMITS]);
    LindenCallFrame *call = scm_gc_calloc(sizeof *call, "linden call");
    call->job.raise = raise_failure;
    call->job.poll = poll_host;
    call->job.asset = asset_of;
    call->job.threads = (unsigned)linden_min(scm_to_size_t(scm_car(limits)), LINDEN_MAX_THREADS);
    call->job.max_modules = scm_to_uint64(scm_cadr(limits));
    call->progress = scm_caddr(limits);
    call->job.share = scm_to_size_t(scm_cadddr(limits));
    call->job.shrink = shrink;
    call->kept = SCM_EOL;
    call->outer = linden_application;
    scm_dynwind_begin(0);
    linden_pin_kinds();
    linden_job_begin(&call->job);
    scm_dynwind_unwind_handler(end_call, call, SCM_F_WIND_EXPLICITLY);
    linden_application = NULL;
    return call;
}

void linden_end_call(void) { scm_dynwind_end(); }

void linden_collect_if_due(size_t bytes)
{
    enum { SLACK = 24 << 20, HEAVY = 256 << 20 };
    static atomic_size_t after_last;
    size_t now = linden_memory_in_use();
    if (now > after_last + SLACK || (now > HEAVY && bytes > SLACK)) {
        scm_gc();
        scm_run_finalizers();
        after_last = linden_memory_in_use();
    } else if (now < after_last) {
        after_last = now;
    }
}

static void write_to_port(LindenOutput *output, const char *bytes, size_t count)
{
    scm_c_write(SCM_PACK_POINTER(output->data), bytes, count);
}

void linden_output_to_port(LindenJob *job, LindenOutput *output, SCM port)
{
    linden_output_stream(job, output, write_to_port, SCM_UNPACK_POINTER(port));
}

static SCM set_hook(SCM name, SCM procedure)
{
    static const char *const names[LINDEN_HOOKS] = {"fail",  "limits", "color-number", "color-name",
                                                    "print", "note",   "refuse",       "fall-back"};
    for (size_t i = 0; i < LINDEN_HOOKS; i++)
        if (scm_is_eq(name, scm_from_utf8_symbol(names[i])))
            linden_hooks[i] = scm_gc_protect_object(procedure);
    return SCM_UNSPECIFIED;
}

/* Guile's own method depends on the width of its fixnums, and on the order in which its
   C compiler evaluates two calls.  This is what it does on x86-64. */
static uint64_t key_from(scm_t_rstate *state)
{
    for (;;) {
        uint64_t high = state->rng->random_bits(state) & ((1U << 29) - 1);
        uint64_t key = high << 32 | state->rng->random_bits(state);
        if (key < UINT64_C(1) << 60)
            return key;
    }
}

/* See (linden base random).  The fluid has a seeded call's own state, or #f.  While such a call has
   borrowed *random-state*, the variable DISPLACED has what was there, for the other threads. */
static SCM seeded_state, displaced, global_state;

static SCM current_random_state(void)
{
    SCM own = scm_fluid_ref(seeded_state);
    if (scm_is_true(own))
        return own;
    /* In this order, a thread never takes the borrower's state for the shared one. */
    SCM shared = scm_variable_ref(global_state);
    SCM aside = scm_variable_ref(displaced);
    return scm_is_true(aside) ? aside : shared;
}

static SCM displace_random_state(SCM state) { return scm_variable_set_x(displaced, state); }

void linden_expect_garbage(void)
{
    enum { ROOMY_HEAP = 24 << 20 };
    if (GC_get_heap_size() < ROOMY_HEAP)
        GC_expand_hp(ROOMY_HEAP);
}

uint64_t linden_next_key(void)
{
    SCM state = current_random_state();
    SCM_ASSERT_TYPE(SCM_RSTATEP(state), state, 0, "*random-state*", "random state");
    return key_from(SCM_RSTATE(state));
}

static SCM next_key(SCM state)
{
    return scm_from_uint64(SCM_UNBNDP(state) ? linden_next_key() : key_from(SCM_RSTATE(state)));
}

static SCM memory_in_use(void) { return scm_from_size_t(linden_memory_in_use()); }

static SCM fail_allocation(SCM count)
{
    linden_fail_allocation(scm_to_uint64(count));
    return SCM_UNSPECIFIED;
}

static SCM shrink_limits(SCM halvings)
{
    shrink = scm_to_uint(halvings);
    return SCM_UNSPECIFIED;
}

SCM linden_define_names(const char *variable, const char *names)
{
    char spelt[1024];
    size_t length = 0;
    for (; names[length]; length++)
        spelt[length] = (char)(names[length] == '_'                    ? '-'
                               : isupper((unsigned char)names[length]) ? names[length] - 'A' + 'a'
                                                                       : names[length]);
    SCM list = scm_read(scm_open_input_string(scm_from_latin1_stringn(spelt, length)));
    scm_c_define(variable, list);
    return list;
}

void linden_init_calls(void)
{
    seeded_state = scm_permanent_object(scm_make_fluid());
    displaced = scm_permanent_object(scm_make_variable(SCM_BOOL_F));
    global_state = scm_c_public_variable("guile", "*random-state*");
    scm_c_define("%seeded-state", seeded_state);
    LINDEN_DEFINE("%current-random-state", 0, 0, current_random_state);
    LINDEN_DEFINE("%displace-random-state!", 1, 0, displace_random_state);
    LINDEN_DEFINE("%shrink-limits!", 1, 0, shrink_limits);
    LINDEN_DEFINE("%set-hook!", 2, 0, set_hook);
    LINDEN_DEFINE("%next-key", 0, 1, next_key);
    LINDEN_DEFINE("%memory-in-use", 0, 0, memory_in_use);
    LINDEN_DEFINE("%fail-allocation!", 1, 0, fail_allocation);
}
