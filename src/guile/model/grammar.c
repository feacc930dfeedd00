/* The callbacks by which the core reaches Scheme's rules. */
#include "guile/model/grammar.h"

#include "guile/model/kinds.h"
#include "guile/model/values.h"

static scm_t_bits grammar_tag;

LindenGuileGrammar *linden_grammar_from_scm(SCM grammar)
{
    scm_assert_smob_type(grammar_tag, grammar);
    return (LindenGuileGrammar *)SCM_SMOB_DATA(grammar);
}

/* SPELLING is #f, or a mark and then pairs of a letter and a query's name. */
static void spell_queries(LindenJob *job, LindenCpfgOptions *cpfg, SCM spelling)
{
    if (scm_is_false(spelling))
        return;
    cpfg->query_mark = linden_name_from_scm(job, SCM_CAR(spelling));
    for (SCM rest = SCM_CDR(spelling); scm_is_pair(rest); rest = SCM_CDR(rest))
        cpfg->query_letters[linden_name_from_scm(job, scm_cadar(rest))] =
            linden_name_from_scm(job, scm_caar(rest));
}

static void name_sensors(LindenJob *job, LindenGrammar *grammar, SCM list)
{
    grammar->sensor_count = scm_to_size_t(scm_length(list));
    grammar->sensors =
        scm_gc_malloc(grammar->sensor_count * sizeof(LindenSensor), "linden sensors");
    for (LindenSensor *sensor = grammar->sensors; scm_is_pair(list); list = SCM_CDR(list)) {
        SCM own = SCM_CAR(list);
        *sensor++ = (LindenSensor){
            linden_name_from_scm(job, scm_car(own)), linden_name_from_scm(job, scm_caddr(own)),
            scm_to_uint32(scm_cadr(own)), (uint32_t)LINDEN_COUNT(int32_t, scm_cadddr(own)),
            LINDEN_CONTENTS(int32_t, scm_cadddr(own))};
    }
}

LindenGrammar *linden_use_grammar(LindenCallFrame *call, SCM grammar)
{
    LindenGuileGrammar *host = linden_grammar_from_scm(grammar);
    linden_keep_object(call, grammar);
    if (host->kinds_epoch != linden_kinds_epoch()) {
        linden_grammar_unlink(&host->core);
        spell_queries(&call->job, &host->core.cpfg, host->query_spelling);
        name_sensors(&call->job, &host->core, host->sensors);
        host->kinds_epoch = linden_kinds_epoch();
    }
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
                                 .blame = linden_blame};

static size_t free_grammar(SCM grammar)
{
    linden_grammar_unlink((LindenGrammar *)SCM_SMOB_DATA(grammar));
    return 0;
}

static bool is_set(SCM options, const char *name)
{
    return scm_is_true(linden_setting(options, name));
}

static LindenCpfgOptions cpfg_options(SCM options)
{
    LindenCpfgOptions cpfg = {.senses_early = is_set(options, "early?"),
                              .decomposes_successors = is_set(options, "successors?")};
    cpfg.stop_depth[LINDEN_DECOMPOSITION] =
        scm_to_size_t(linden_setting(options, "decomposition-depth"));
    cpfg.stop_depth[LINDEN_INTERPRETATION] =
        scm_to_size_t(linden_setting(options, "interpretation-depth"));
    return cpfg;
}

static SCM make_grammar(SCM class, SCM resolver, SCM options)
{
    LindenGuileGrammar *host = scm_gc_calloc(sizeof *host, "linden grammar");
    *host = (LindenGuileGrammar){
        .core = {.host = &guile,
                 .axis_only = is_set(options, "axis-only?"),
                 .backward = is_set(options, "backward?"),
                 .flat = is_set(options, "flat?"),
                 .has_world = is_set(options, "world"),
                 .cuts_at_once = is_set(options, "cut-at-once?"),
                 .max_depth = scm_to_size_t(linden_setting(options, "max-depth")),
                 .cpfg = cpfg_options(options)},
        .class = class,
        .resolve = resolver,
        .query_spelling = linden_setting(options, "query-spelling"),
        .sensors = linden_setting(options, "sensors"),
        .kinds_epoch = UINT64_MAX,
        .strict = is_set(options, "strict?"),
        .enters_branches = is_set(options, "enters?"),
        .leaves_branches = is_set(options, "leaves?"),
        .ring = is_set(options, "ring?")};
    scm_gc_register_allocation(LINDEN_MAX_KINDS);
    return scm_new_smob(grammar_tag, (scm_t_bits)host);
}

static SCM is_stale(SCM grammar) { return scm_from_bool(linden_grammar_from_scm(grammar)->stale); }

void linden_init_grammars(void)
{
    grammar_tag = scm_make_smob_type("l-system-grammar", 0);
    scm_set_smob_free(grammar_tag, free_grammar);
    LINDEN_DEFINE("%make-grammar", 3, 0, make_grammar);
    LINDEN_DEFINE("%grammar-stale?", 1, 0, is_stale);
}
