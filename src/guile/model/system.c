#include "guile/model/system.h"

#include "core/grow/query.h"
#include "core/grow/step.h"
#include "guile/model/grammar.h"
#include "guile/model/kinds.h"
#include "guile/model/turtle.h"
#include "guile/model/values.h"

typedef struct {
    LindenHeldWord *held;
    SCM objects;         /* those that the word's values refer to */
    uint64_t sensed_key; /* by which it was drawn to answer queries, or 0 */
} Body;

/* A system's cell holds its body, its class and its generation.  A system that
   changes class shares the body of the other, which is an object of its own. */
static scm_t_bits body_tag, system_tag;

static size_t free_body(SCM body)
{
    LindenHeldWord *held = ((Body *)SCM_SMOB_DATA(body))->held;
    if (held)
        linden_release_word(held);
    return 0;
}

static Body *body_of(SCM system)
{
    scm_assert_smob_type(system_tag, system);
    return (Body *)SCM_SMOB_DATA(SCM_SMOB_OBJECT(system));
}

LindenSpan linden_system_span(SCM system) { return linden_span(&body_of(system)->held->word); }

static SCM wrap(SCM body, SCM class, SCM generation)
{
    return scm_new_double_smob(system_tag, SCM_UNPACK(body), SCM_UNPACK(class),
                               SCM_UNPACK(generation));
}

/* Takes WORD from the job. */
static SCM make_system(LindenCallFrame *call, LindenWord *word, uint64_t sensed_key, SCM class,
                       SCM generation)
{
    Body *body = scm_gc_calloc(sizeof *body, "linden word");
    body->sensed_key = sensed_key;
    body->objects =
        call->has_objects ? linden_objects_among(word->values, word->value_count) : SCM_EOL;
    SCM system = wrap(scm_new_smob(body_tag, (scm_t_bits)body), class, generation);
    linden_word_count(word);
    body->held = linden_hold_word(&call->job, word);
    return system;
}

/* Holds SYSTEM for the rest of CALL, and returns its word. */
static const LindenWord *borrow(LindenCallFrame *call, SCM system)
{
    const Body *body = body_of(system);
    linden_keep_object(call, system);
    call->has_objects |= scm_is_pair(body->objects);
    return &body->held->word;
}

static SCM is_system(SCM object) { return scm_from_bool(SCM_SMOB_PREDICATE(system_tag, object)); }

static SCM system_class(SCM system)
{
    scm_assert_smob_type(system_tag, system);
    return SCM_SMOB_OBJECT_2(system);
}

static SCM system_generation(SCM system)
{
    scm_assert_smob_type(system_tag, system);
    return SCM_SMOB_OBJECT_3(system);
}

static SCM system_length(SCM system)
{
    return scm_from_size_t(body_of(system)->held->word.modules);
}

static SCM system_sensed_key(SCM system)
{
    uint64_t key = body_of(system)->sensed_key;
    return key ? scm_from_uint64(key) : SCM_BOOL_F;
}

static SCM reclass(SCM system, SCM class, SCM generation)
{
    scm_assert_smob_type(system_tag, system);
    return wrap(SCM_SMOB_OBJECT(system), class, generation);
}

static SCM list_to_system(SCM class, SCM modules, SCM flat)
{
    linden_collect_if_due(0);
    LindenCallFrame *call = linden_begin_call();
    LindenWord word = {0};
    SCM fault = linden_append_list(call, &word, modules, scm_is_true(flat));
    if (!SCM_UNBNDP(fault))
        linden_raise("in a system of class ~a, ~s is not a module, such as (stem 1), or is an "
                     "unmatched bracket",
                     scm_list_2(class, fault));
    SCM system = make_system(call, &word, 0, class, scm_from_int(0));
    linden_end_call();
    return system;
}

static SCM system_to_list(SCM system, SCM limit)
{
    scm_dynwind_begin(0);
    linden_pin_kinds();
    SCM list = linden_span_to_list(linden_span(&body_of(system)->held->word),
                                   scm_is_true(limit) ? scm_to_size_t(limit) : SIZE_MAX);
    scm_dynwind_end();
    scm_remember_upto_here_1(system);
    return list;
}

/* Takes WORD through a pass of GRAMMAR.  *OWNER is the word to free once it has been read; from now
 * on that is WORD itself.  Returns whether the word has been decomposed too. */
static bool take_pass(LindenJob *job, LindenGrammar *grammar, const LindenTurtle *start,
                      LindenWord *word, LindenWord **owner, uint64_t key, LindenTrace *trace)
{
    LindenWord next = {0};
    grammar->step = job->step;
    bool decomposed = linden_rewrite(job, grammar, start, word, key, &next, trace);
    linden_word_free(*owner);
    *word = next;
    *owner = word;
    return decomposed;
}

/* Takes up to COUNT steps: one, and more while they are small and no Scheme code runs.  GRAMMARS
   are the class's own, and then those of the passes before it.  If SPENT, nothing else refers to
   SYSTEM, so its memory can serve the next step.  If TRACED, returns a pair with the trace. */
static SCM step(SCM grammars, SCM system, SCM count, SCM state, SCM spent, SCM traced)
{
    enum { SMALL = 1 << 12, MOST_STEPS = 1 << 10 };
    LindenSpan old = linden_system_span(system);
    if (scm_is_false(spent))
        linden_collect_if_due(old.length * sizeof *old.ids + old.value_count * sizeof *old.values);
    LindenCallFrame *call = linden_begin_call();
    LindenJob *job = &call->job;
    job->step = scm_to_uint64(system_generation(system));
    uint64_t last = job->step + linden_min(scm_to_size_t(count),
                                           scm_is_pair(SCM_CDR(grammars)) ? 1 : MOST_STEPS);
    LindenGrammar *grammar = linden_use_grammar(call, SCM_CAR(grammars));
    uint64_t epoch = grammar->epoch;
    LindenTurtle start;
    linden_start_turtle(call, &start, state);
    LindenWord word = *borrow(call, system);
    LindenWord spare = {0};
    LindenWord *owner = scm_is_true(spent) ? &body_of(system)->held->word : &spare;
    LindenTrace *trace =
        scm_is_true(traced) ? (LindenTrace[]){linden_trace(job, word.length)} : NULL;
    uint64_t sensed_key = 0;
    do {
        uint64_t key = linden_next_key();
        uint64_t pass_key = key;
        job->step++;
        for (SCM rest = SCM_CDR(grammars); scm_is_pair(rest); rest = SCM_CDR(rest))
            take_pass(job, linden_use_grammar(call, SCM_CAR(rest)), &start, &word, &owner,
                      pass_key = linden_mix(pass_key + 1), trace);
        bool decomposed = take_pass(job, grammar, &start, &word, &owner, key, trace);
        /* A task keeps nothing alive, and a closure could yet remove it from its table. */
        if (call->has_objects &&
            linden_phase_traits(grammar, LINDEN_DECOMPOSITION) & LINDEN_USES_HOST)
            linden_keep_object(call, linden_objects_among(word.values, word.value_count));
        sensed_key = linden_settle(job, grammar, &start, &word, key, trace, !decomposed);
    } while (job->step < last && word.length < SMALL && grammar->epoch == epoch &&
             !call->has_objects);
    linden_progress(job, word.modules);
    SCM next =
        make_system(call, &word, sensed_key, system_class(system), scm_from_uint64(job->step));
    if (trace)
        next = scm_cons(
            next, linden_to_bytevector(trace->starts, (trace->length + 1) * sizeof *trace->starts));
    linden_end_call();
    return next;
}

LindenTrace linden_trace_from_scm(SCM starts)
{
    return (LindenTrace){(uint32_t *)SCM_BYTEVECTOR_CONTENTS(starts),
                         linden_max(LINDEN_COUNT(uint32_t, starts), 1) - 1};
}

LindenWord linden_copy_word(LindenCallFrame *call, SCM system)
{
    LindenWord word = {0};
    linden_word_append(&call->job, &word, linden_span(borrow(call, system)));
    return word;
}

SCM linden_system_like(LindenCallFrame *call, LindenWord *word, uint64_t sensed_key, SCM system)
{
    return make_system(call, word, sensed_key, system_class(system), system_generation(system));
}

/* Finishes an axiom as a step would: decomposes it, and answers its queries. */
static SCM settle(SCM grammar_object, SCM system, SCM key, SCM state)
{
    LindenCallFrame *call = linden_begin_call();
    LindenGrammar *grammar = linden_use_grammar(call, grammar_object);
    LindenTurtle start;
    linden_start_turtle(call, &start, state);
    LindenWord word = linden_copy_word(call, system);
    grammar->step = 0;
    uint64_t sensed_key = linden_settle(&call->job, grammar, &start, &word, scm_to_uint64(key),
                                        NULL, !grammar->cpfg.decomposes_successors);
    SCM settled = linden_system_like(call, &word, sensed_key, system);
    linden_end_call();
    return settled;
}

static SCM has_query(SCM system)
{
    scm_dynwind_begin(0);
    linden_pin_kinds();
    bool found = linden_find_queries(NULL, &body_of(system)->held->word).answerers;
    scm_dynwind_end();
    scm_remember_upto_here_1(system);
    return scm_from_bool(found);
}

static SCM can_stream(SCM grammar, SCM system)
{
    LindenCallFrame *call = linden_begin_call();
    bool can = linden_can_stream(&call->job, linden_use_grammar(call, grammar),
                                 linden_span(borrow(call, system)));
    linden_end_call();
    return scm_from_bool(can);
}

void linden_stream_from_scm(LindenCallFrame *call, SCM description, LindenStream *stream)
{
    linden_keep_object(call, description);
    SCM keys = scm_c_vector_ref(description, 2);
    *stream = (LindenStream){.grammar = linden_use_grammar(call, scm_c_vector_ref(description, 0)),
                             .axiom = linden_span(borrow(call, scm_c_vector_ref(description, 1))),
                             .steps = scm_c_bytevector_length(keys) / sizeof(uint64_t),
                             .keys = (const uint64_t *)SCM_BYTEVECTOR_CONTENTS(keys),
                             .render_key = scm_to_uint64(scm_c_vector_ref(description, 3))};
    SCM identities = scm_c_vector_ref(description, 5);
    if (scm_is_true(identities))
        stream->annotations.identities = LINDEN_CONTENTS(LindenIdentity, identities);
    SCM bends = scm_c_vector_ref(description, 6);
    stream->annotations.bends = LINDEN_CONTENTS(LindenBending, bends);
    stream->annotations.bend_count = LINDEN_COUNT(LindenBending, bends);
    stream->generation =
        scm_to_uint64(system_generation(scm_c_vector_ref(description, 1))) + stream->steps;
    linden_start_turtle(call, &stream->start, scm_c_vector_ref(description, 4));
}

static int print_system(SCM system, SCM port, scm_print_state *state)
{
    scm_call_3(linden_hooks[LINDEN_HOOK_PRINT], system, port, scm_from_bool(state->writingp));
    return 1;
}

/* Systems are equal if their lists are, and those have only the class's name: its first field. */
static SCM class_name(SCM system) { return SCM_STRUCT_SLOT_REF(system_class(system), 0); }

static SCM systems_equal(SCM a, SCM b)
{
    scm_dynwind_begin(0);
    linden_pin_kinds();
    LindenSpan left = linden_span(&body_of(a)->held->word);
    LindenSpan right = linden_span(&body_of(b)->held->word);
    bool equal = scm_is_eq(class_name(a), class_name(b)) && left.length == right.length;
    for (size_t i = 0; equal && i < left.length; i++) {
        LindenId p = left.ids[i];
        LindenId q = right.ids[i];
        equal = p == q ||
                (p >= LINDEN_FIRST_KIND && linden_kinds[p].general == linden_kinds[q].general);
        for (size_t k = 0; equal && k < linden_kinds[p].arity; k++) {
            LindenValue x = linden_parameters(p, left.values)[k];
            LindenValue y = linden_parameters(q, right.values)[k];
            equal = x == y || scm_is_true(scm_equal_p(linden_to_scm(x), linden_to_scm(y)));
        }
        left.values += linden_stored[p];
        right.values += linden_stored[q];
    }
    scm_dynwind_end();
    scm_remember_upto_here_2(a, b);
    return scm_from_bool(equal);
}

void linden_init_systems(void)
{
    body_tag = scm_make_smob_type("l-system-word", 0);
    scm_set_smob_free(body_tag, free_body);
    system_tag = scm_make_smob_type("l-system", 0);
    scm_set_smob_print(system_tag, print_system);
    scm_set_smob_equalp(system_tag, systems_equal);
    LINDEN_DEFINE("%system?", 1, 0, is_system);
    LINDEN_DEFINE("%system-class", 1, 0, system_class);
    LINDEN_DEFINE("%system-generation", 1, 0, system_generation);
    LINDEN_DEFINE("%system-length", 1, 0, system_length);
    LINDEN_DEFINE("%sensed-key", 1, 0, system_sensed_key);
    LINDEN_DEFINE("%reclass", 3, 0, reclass);
    LINDEN_DEFINE("%list->system", 3, 0, list_to_system);
    LINDEN_DEFINE("%system->list", 2, 0, system_to_list);
    LINDEN_DEFINE("%step", 6, 0, step);
    LINDEN_DEFINE("%settle", 4, 0, settle);
    LINDEN_DEFINE("%has-query?", 1, 0, has_query);
    LINDEN_DEFINE("%can-stream?", 2, 0, can_stream);
}
