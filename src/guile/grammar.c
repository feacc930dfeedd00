/* The callbacks by which the core reaches Scheme's rules. */
#include "guile/grammar.h"

#include "guile/values.h"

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
    if (scm_is_true(rule->probe))
        scm_call_0(rule->probe);
    for (LindenWatch *watch = rule->watches; watch < rule->watches + rule->watch_count; watch++) {
        SCM value = SCM_VARIABLE_REF(watch->variable);
        if (scm_is_eq(value, watch->seen))
            continue;
        if (watch->constant < 0 || SCM_UNBNDP(value)) {
            core->native = false;
            host->stale = true;
            continue;
        }
        LindenValue *constant = &core->constants[watch->constant];
        bool objects = linden_is_object(*constant);
        *constant = linden_from_scm(call, watch->seen = value);
        if (objects || linden_is_object(*constant)) {
            linden_keep_object(call, rule->objects);
            rule->objects = linden_objects_among(core->constants, core->constant_count);
            host->has_objects = true;
        }
    }
}

static const LindenHost guile = {.inspect = linden_inspect,
                                 .find_kind = linden_peek_kind,
                                 .resolve = resolve,
                                 .refresh = refresh,
                                 .run_closure = linden_run_closure,
                                 .call = linden_call_host,
                                 .adopt = linden_adopt_cell,
                                 .splice = linden_splice_list,
                                 .too_deep = linden_too_deep};

static size_t free_grammar(SCM grammar)
{
    linden_grammar_free((LindenGrammar *)SCM_SMOB_DATA(grammar));
    return 0;
}

static SCM make_grammar(SCM class, SCM resolver, SCM flat, SCM axis_only, SCM strict, SCM backward,
                        SCM max_depth)
{
    LindenGuileGrammar *host = scm_gc_calloc(sizeof *host, "linden grammar");
    *host = (LindenGuileGrammar){.core = {.host = &guile,
                                          .axis_only = scm_is_true(axis_only),
                                          .backward = scm_is_true(backward),
                                          .flat = scm_is_true(flat),
                                          .max_depth = scm_to_size_t(max_depth)},
                                 .class = class,
                                 .resolve = resolver,
                                 .strict = scm_is_true(strict)};
    scm_gc_register_allocation(LINDEN_MAX_KINDS);
    return scm_new_smob(grammar_tag, (scm_t_bits)host);
}

static SCM is_stale(SCM grammar) { return scm_from_bool(linden_grammar_from_scm(grammar)->stale); }

void linden_init_grammars(void)
{
    grammar_tag = scm_make_smob_type("l-system-grammar", 0);
    scm_set_smob_free(grammar_tag, free_grammar);
    LINDEN_DEFINE("%make-grammar", 7, 0, make_grammar);
    LINDEN_DEFINE("%grammar-stale?", 1, 0, is_stale);
}
