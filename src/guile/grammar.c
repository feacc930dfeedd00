/* The callbacks by which the core reaches Scheme's rules. */
#include "guile/grammar.h"

#include "guile/values.h"

#include <libguile/bdw-gc.h>

/* Compiling a closure takes about as long as this many interpreted calls. */
enum { HOT_CALLS = 150000 };

/* Successors are garbage at once, and in Guile's small first heap most time goes to collecting
 * them. */
enum { ROOMY_HEAP = 24 << 20 };

static scm_t_bits grammar_tag;

LindenGuileGrammar *linden_grammar_from_scm(SCM grammar)
{
    scm_assert_smob_type(grammar_tag, grammar);
    return (LindenGuileGrammar *)SCM_SMOB_DATA(grammar);
}

LindenGrammar *linden_use_grammar(LindenCallFrame *call, SCM grammar)
{
    LindenGuileGrammar *host = linden_grammar_from_scm(grammar);
    linden_keep_object(call, grammar);
    call->has_objects |= host->has_objects;
    host->core.epoch++;
    return &host->core;
}

static LindenRule *resolve(LindenJob *job, LindenGrammar *grammar, LindenPhase phase, LindenId id,
                           bool *ignored)
{
    LindenGuileGrammar *host = (LindenGuileGrammar *)grammar;
    SCM answer =
        scm_call_3(host->resolve, scm_from_int(phase), linden_name_to_scm(linden_kinds[id].name),
                   scm_from_uint32(linden_kinds[id].arity));
    linden_call_of(job)->has_objects |= host->has_objects;
    *ignored = scm_is_true(scm_car(answer));
    return scm_is_true(scm_cdr(answer)) ? scm_to_pointer(scm_cdr(answer)) : NULL;
}

static void refresh(LindenJob *job, LindenGrammar *grammar, LindenRule *core)
{
    LindenGuileGrammar *host = (LindenGuileGrammar *)grammar;
    LindenGuileRule *rule = (LindenGuileRule *)core;
    LindenCallFrame *call = linden_call_of(job);
    core->epoch = grammar->epoch;
    if (!core->watches)
        return;
    SCM now = scm_call_0(rule->probe);
    bool changed = false;
    for (size_t i = 0; i < SCM_SIMPLE_VECTOR_LENGTH(now); i++) {
        SCM value = SCM_SIMPLE_VECTOR_REF(now, i);
        if (scm_is_eq(value, SCM_SIMPLE_VECTOR_REF(rule->seen, i)))
            continue;
        if (scm_is_true(SCM_SIMPLE_VECTOR_REF(rule->operators, i))) {
            core->native = false;
            host->stale = true;
            return;
        }
        if (linden_is_object(core->constants[i]))
            linden_keep_object(call, rule->objects);
        core->constants[i] = linden_from_scm(call, value);
        host->has_objects |= linden_is_object(core->constants[i]);
        changed = true;
    }
    rule->seen = now;
    if (changed)
        rule->objects = linden_objects_among(core->constants, core->constant_count);
}

static void refuse_reentry(void *serial)
{
    (void)serial;
    linden_application = (LindenApplication){0};
    linden_raise("a continuation cannot re-enter a rule that has returned", SCM_EOL);
}

static SCM apply_closure(LindenGuileRule *rule, LindenId id, const LindenValue *parameters)
{
    enum { FEW = 8 };
    static _Thread_local uintptr_t serial;
    if (++rule->calls == HOT_CALLS && scm_is_true(rule->heat)) {
        rule->procedure = scm_call_0(rule->heat);
        if (GC_get_heap_size() < ROOMY_HEAP)
            GC_expand_hp(ROOMY_HEAP);
    }
    /* The serial number makes this extent unlike any other application's. */
    scm_dynwind_begin(SCM_F_DYNWIND_REWINDABLE);
    scm_dynwind_rewind_handler(refuse_reentry, (void *)++serial, 0);
    size_t arity = linden_kinds[id].arity;
    SCM arguments[FEW];
    for (size_t i = 0; i < arity && i < FEW; i++)
        arguments[i] = linden_to_scm(parameters[i]);
    SCM result = arity <= FEW
                     ? scm_call_n(rule->procedure, arguments, arity)
                     : scm_apply_0(rule->procedure, linden_values_to_list(parameters, arity));
    scm_dynwind_end();
    return result;
}

static bool call_closure(LindenMachine *machine, LindenRule *rule, LindenId id,
                         const LindenValue *parameters)
{
    linden_application = (LindenApplication){machine, rule, id, parameters};
    SCM result = apply_closure((LindenGuileRule *)rule, id, parameters);
    bool replaced = machine->phase != LINDEN_RENDERING && scm_ilength(result) >= 0;
    if (replaced) {
        bool flat = ((LindenGuileGrammar *)machine->grammar)->flat;
        SCM fault = linden_append_list(linden_call_of(machine->job), &machine->successor, result,
                                       flat ? LINDEN_FLAT_LISTS : 0);
        if (!SCM_UNBNDP(fault))
            linden_raise(
                flat ? "the successor ~s has ~s, which is neither a module nor a matched bracket"
                     : "the successor ~s is not a list of modules: ~s should look like (name "
                       "parameter ...)",
                scm_list_2(result, fault));
    }
    linden_application = (LindenApplication){0};
    return replaced;
}

static void too_deep(LindenMachine *machine, LindenRule *rule, LindenId id,
                     const LindenValue *parameters)
{
    linden_application = (LindenApplication){machine, rule, id, parameters};
    linden_raise("still rewriting at the depth limit of ~a; make the rule stop, or raise "
                 "#:max-depth (maximum depth: in a .l file)",
                 scm_list_1(scm_from_size_t(machine->grammar->max_depth)));
}

static size_t free_grammar(SCM grammar)
{
    linden_grammar_free((LindenGrammar *)SCM_SMOB_DATA(grammar));
    return 0;
}

static SCM make_grammar(SCM resolver, SCM flat, SCM axis_only, SCM strict, SCM backward,
                        SCM max_depth)
{
    LindenGuileGrammar *host = scm_gc_calloc(sizeof *host, "linden grammar");
    *host = (LindenGuileGrammar){.core = {.axis_only = scm_is_true(axis_only),
                                          .backward = scm_is_true(backward),
                                          .max_depth = scm_to_size_t(max_depth),
                                          .resolve = resolve,
                                          .refresh = refresh,
                                          .call = call_closure,
                                          .too_deep = too_deep},
                                 .resolve = resolver,
                                 .flat = scm_is_true(flat),
                                 .strict = scm_is_true(strict)};
    scm_gc_register_allocation(LINDEN_MAX_KINDS);
    return scm_new_smob(grammar_tag, (scm_t_bits)host);
}

static SCM is_stale(SCM grammar) { return scm_from_bool(linden_grammar_from_scm(grammar)->stale); }

static SCM current_application(void)
{
    LindenApplication now = linden_application;
    if (!now.machine)
        return SCM_BOOL_F;
    return scm_cons(((LindenGuileRule *)now.rule)->origin,
                    linden_module_to_scm(now.id, now.parameters));
}

static SCM draw(SCM normal, SCM a, SCM b)
{
    LindenMachine *machine = linden_application.machine;
    double x = scm_to_double(a);
    double y = scm_to_double(b);
    uint64_t seed = machine ? machine->seed : linden_next_key();
    uint64_t number = machine ? machine->draws++ : 0;
    if (machine)
        machine->drew = true;
    return scm_from_double(
        (scm_is_true(normal) ? linden_normal : linden_uniform)(seed, number, x, y));
}

static LindenSide read_side(LindenJob *job, SCM fresh, SCM elements, uint32_t *binds)
{
    LindenSide side = {.count = (uint32_t)scm_ilength(elements), .fresh = scm_is_true(fresh)};
    side.elements =
        side.count ? scm_gc_malloc_pointerless(side.count * sizeof(LindenElement), "linden pattern")
                   : NULL;
    for (uint32_t i = 0; i < side.count; i++, elements = SCM_CDR(elements)) {
        SCM element = SCM_CAR(elements);
        if (scm_is_pair(element))
            side.elements[i] =
                (LindenElement){LINDEN_WANT_MODULE, linden_name_from_scm(job, SCM_CAR(element)),
                                scm_to_uint32(SCM_CDR(element)), *binds};
        else
            side.elements[i] = (LindenElement){
                .want = scm_is_eq(element, scm_from_utf8_symbol("open")) ? LINDEN_WANT_OPEN
                                                                         : LINDEN_WANT_CLOSE};
        *binds += side.elements[i].binds;
    }
    return side;
}

LindenPattern linden_pattern_from_scm(LindenJob *job, const LindenGuileGrammar *grammar,
                                      SCM description)
{
    LindenPattern pattern = {.axis_only = grammar->core.axis_only, .strict = grammar->strict};
    pattern.left = read_side(job, scm_c_vector_ref(description, 0),
                             scm_c_vector_ref(description, 1), &pattern.binds);
    pattern.right = read_side(job, scm_c_vector_ref(description, 2),
                              scm_c_vector_ref(description, 3), &pattern.binds);
    return pattern;
}

static SCM match(SCM description)
{
    LindenMachine *machine = linden_application.machine;
    if (!machine || !machine->old_links)
        linden_raise(
            "context is known only to a rule made by define-rule, while a step is under way",
            SCM_EOL);
    LindenPattern pattern =
        linden_pattern_from_scm(machine->job, (LindenGuileGrammar *)machine->grammar, description);
    if (!linden_can_match(machine, &pattern))
        linden_raise(
            machine->grammar->backward
                ? "the new generation is on the right in a class with #:direction 'backward"
                : "new context on the right needs #:direction 'backward in the class",
            SCM_EOL);
    LindenMatches *matches = &machine->host_matches;
    linden_machine_match(machine, &pattern, SIZE_MAX, matches);
    SCM all = SCM_EOL;
    for (size_t i = matches->count; i-- > 0;)
        all = scm_cons(linden_values_to_list(matches->values + i * pattern.binds, pattern.binds),
                       all);
    return all;
}

void linden_init_grammars(void)
{
    grammar_tag = scm_make_smob_type("l-system-grammar", 0);
    scm_set_smob_free(grammar_tag, free_grammar);
    LINDEN_DEFINE("%make-grammar", 6, 0, make_grammar);
    LINDEN_DEFINE("%grammar-stale?", 1, 0, is_stale);
    LINDEN_DEFINE("%application", 0, 0, current_application);
    LINDEN_DEFINE("%draw", 3, 0, draw);
    LINDEN_DEFINE("%match", 1, 0, match);
}
