#include "guile/model/application.h"

#include "core/rule/data.h"
#include "guile/model/values.h"

/* Compiling a closure takes about as long as this many interpreted calls. */
enum { HOT_CALLS = 150000 };

enum { FEW_ARGUMENTS = 8, MOST_NOTES = 200, FIRST_CALLS = 8 };

void linden_note(LindenMachine *machine, const char *what, SCM datum)
{
    LindenGuileRule *rule = (LindenGuileRule *)machine->rule;
    if (rule->notes == MOST_NOTES)
        return;
    rule->notes++;
    scm_call_4(linden_hooks[LINDEN_HOOK_NOTE], ((LindenGuileGrammar *)machine->grammar)->class,
               rule->origin, scm_from_utf8_symbol(what), datum);
}

static LindenType type_of(SCM object)
{
    if (scm_is_pair(object))
        return LINDEN_IS_PAIR;
    if (scm_is_symbol(object))
        return LINDEN_IS_SYMBOL;
    if (scm_is_keyword(object))
        return LINDEN_IS_KEYWORD;
    if (scm_is_string(object))
        return LINDEN_IS_STRING;
    if (SCM_I_IS_VECTOR(object))
        return LINDEN_IS_VECTOR;
    if (SCM_STRUCTP(object))
        return LINDEN_IS_STRUCT;
    return SCM_NUMBERP(object) ? LINDEN_IS_HOST_NUMBER : LINDEN_IS_OTHER;
}

static SCM part_of(SCM object, uint32_t op, LindenValue index)
{
    LindenType type = type_of(object);
    size_t place = linden_is_integer(index) ? (size_t)linden_numerator(index) : SIZE_MAX;
    if (op == LINDEN_TYPE)
        return SCM_I_MAKINUM(type);
    if (type == LINDEN_IS_PAIR && (op == LINDEN_CAR || op == LINDEN_CDR))
        return op == LINDEN_CAR ? SCM_CAR(object) : SCM_CDR(object);
    if (type == LINDEN_IS_VECTOR && op == LINDEN_VECTOR_LENGTH)
        return SCM_I_MAKINUM(SCM_SIMPLE_VECTOR_LENGTH(object));
    if (type == LINDEN_IS_VECTOR && op == LINDEN_VECTOR_REF &&
        place < SCM_SIMPLE_VECTOR_LENGTH(object))
        return SCM_SIMPLE_VECTOR_REF(object, place);
    if (type == LINDEN_IS_STRUCT && op == LINDEN_STRUCT_VTABLE)
        return SCM_STRUCT_VTABLE(object);
    if (type == LINDEN_IS_STRUCT && op == LINDEN_STRUCT_REF && place < SCM_STRUCT_SIZE(object) &&
        !SCM_STRUCT_FIELD_IS_UNBOXED(object, place))
        return SCM_STRUCT_SLOT_REF(object, place);
    return SCM_UNDEFINED;
}

/* A task only reads here, from objects that the host keeps alive and that never move. */
LindenValue linden_inspect(LindenMachine *machine, uint32_t op, LindenValue object,
                           LindenValue index)
{
    /* The number of a color's spelling is odd for a symbol. */
    if (linden_tag(object) == LINDEN_COLOR)
        return op != LINDEN_TYPE
                   ? LINDEN_BEYOND
                   : linden_integer(object >> 32 & 1 ? LINDEN_IS_SYMBOL : LINDEN_IS_STRING);
    SCM whole = SCM_PACK(object & LINDEN_PAYLOAD);
    SCM part =
        part_of(linden_tag(object) == LINDEN_BOXED ? SCM_VARIABLE_REF(whole) : whole, op, index);
    if (SCM_UNBNDP(part))
        return LINDEN_BEYOND;
    return machine->detached ? linden_peek_scm(part)
                             : linden_from_scm(linden_call_of(machine->job), part);
}

/* Each cell gives way to the pair that is made for it, so that it stays one object. */
static SCM to_scheme(LindenMachine *machine, LindenValue value)
{
    value = linden_current(machine, value);
    if (!linden_is_cell(value))
        return linden_to_scm(value);
    LindenCallFrame *call = linden_call_of(machine->job);
    size_t base = machine->stack.count;
    LINDEN_PUSH(machine->job, machine->stack, value);
    while (machine->stack.count > base) {
        LindenValue top = machine->stack.at[machine->stack.count - 1];
        LindenCell *cell = &machine->cells.at[top & LINDEN_PAYLOAD];
        LindenValue car = linden_current(machine, cell->car);
        LindenValue cdr = linden_current(machine, cell->cdr);
        if (linden_is_cell(car) || linden_is_cell(cdr)) {
            LINDEN_PUSH(machine->job, machine->stack, linden_is_cell(cdr) ? cdr : car);
            continue;
        }
        *cell = (LindenCell){
            LINDEN_BEYOND, linden_from_scm(call, scm_cons(linden_to_scm(car), linden_to_scm(cdr)))};
        machine->stack.count--;
    }
    return linden_to_scm(linden_current(machine, value));
}

LindenValue linden_adopt_cell(LindenMachine *machine, LindenValue cell)
{
    to_scheme(machine, cell);
    return linden_current(machine, cell);
}

static void refuse_reentry(void *serial)
{
    (void)serial;
    linden_application = NULL;
    linden_raise("a continuation cannot re-enter a rule that has returned", SCM_EOL);
}

static SCM apply(LindenMachine *machine, SCM procedure, const LindenValue *values, size_t count)
{
    static _Thread_local uintptr_t serial;
    SCM arguments[FEW_ARGUMENTS];
    SCM list = SCM_EOL;
    for (size_t i = count; i-- > 0;) {
        arguments[i % FEW_ARGUMENTS] = to_scheme(machine, values[i]);
        list = count > FEW_ARGUMENTS ? scm_cons(arguments[i % FEW_ARGUMENTS], list) : list;
    }
    linden_application = machine;
    /* The serial number makes this extent unlike any other application's. */
    scm_dynwind_begin(SCM_F_DYNWIND_REWINDABLE);
    scm_dynwind_rewind_handler(refuse_reentry, (void *)++serial, 0);
    SCM result = count > FEW_ARGUMENTS ? scm_apply_0(procedure, list)
                                       : scm_call_n(procedure, arguments, count);
    scm_dynwind_end();
    linden_application = NULL;
    if (scm_c_nvalues(result) != 1)
        return scm_c_nvalues(result) ? scm_c_value_ref(result, 0) : SCM_UNSPECIFIED;
    return result;
}

static void count_call(LindenGuileRule *rule)
{
    /* Successors are garbage at once. */
    if (++rule->calls == HOT_CALLS / 100)
        linden_expect_garbage();
}

LindenValue linden_call_host(LindenMachine *machine, const LindenValue *values, size_t count)
{
    count_call((LindenGuileRule *)machine->rule);
    /* A rule that has no effects can be run again as a closure, to show where an error lies. */
    SCM result = machine->rule->traits & LINDEN_NEEDS_HOST
                     ? apply(machine, to_scheme(machine, *values), values + 1, count - 1)
                     : apply(machine, linden_hooks[LINDEN_HOOK_FALL_BACK], values, count);
    return linden_from_scm(linden_call_of(machine->job), result);
}

static bool append_modules(LindenMachine *machine, SCM list)
{
    if (scm_ilength(list) < 0)
        return false;
    LindenGuileRule *rule = (LindenGuileRule *)machine->rule;
    LindenWord *word = &machine->successor;
    size_t first = word->length;
    bool flat = machine->grammar->flat;
    linden_application = machine;
    SCM fault = linden_append_list(linden_call_of(machine->job), word, list, flat);
    if (!SCM_UNBNDP(fault))
        linden_raise(flat ? "the successor has ~s, which is neither a module nor a matched bracket"
                          : "the successor is not a list of modules: ~s should look like (name "
                            "parameter ...)",
                     scm_list_1(fault));
    linden_application = NULL;
    bool novel = rule->calls < FIRST_CALLS;
    for (size_t i = first; i < word->length; i++) {
        LindenId *noted = &rule->noted[word->ids[i] % LINDEN_NOTED_KINDS];
        novel |= *noted != word->ids[i];
        *noted = word->ids[i];
    }
    if (novel)
        linden_note(machine, "successor", list);
    /* The list may have named modules never seen before. */
    if (machine->grammar->tables[machine->phase].kinds < linden_kind_count())
        linden_grammar_extend(machine->job, machine->grammar, machine->phase);
    return true;
}

bool linden_splice_list(LindenMachine *machine, LindenValue list)
{
    count_call((LindenGuileRule *)machine->rule);
    return append_modules(machine, to_scheme(machine, list));
}

bool linden_run_closure(LindenMachine *machine)
{
    LindenGuileRule *rule = (LindenGuileRule *)machine->rule;
    count_call(rule);
    if (rule->calls == HOT_CALLS && scm_is_true(rule->heat))
        rule->procedure = scm_call_0(rule->heat);
    SCM result =
        apply(machine, rule->procedure, machine->parameters, linden_kinds[machine->id].arity);
    return machine->phase != LINDEN_RENDERING && append_modules(machine, result);
}

void linden_blame(LindenMachine *machine) { linden_application = machine; }

/* Returns #f, or a list of the class, the rule's origin and the module. */
static SCM current_application(void)
{
    const LindenMachine *machine = linden_application;
    if (!machine)
        return SCM_BOOL_F;
    return scm_list_3(((LindenGuileGrammar *)machine->grammar)->class,
                      ((LindenGuileRule *)machine->rule)->origin,
                      linden_module_to_scm(machine->id, machine->parameters));
}

/* Returns a number that is new for each pass of the rules in hand over a word. */
static SCM pass_number(void)
{
    return scm_from_uint64(linden_application ? linden_application->pass : 0);
}

static SCM current_step(void)
{
    return scm_from_uint64(linden_application ? linden_application->grammar->step : 0);
}

/* Lets the rule in hand make its random draws again. */
static SCM restart_draws(void)
{
    linden_application->draws = 0;
    return SCM_UNSPECIFIED;
}

static SCM draw(SCM normal, SCM a, SCM b)
{
    LindenMachine *machine = linden_application;
    double x = scm_to_double(a);
    double y = scm_to_double(b);
    uint64_t seed = machine ? machine->seed : linden_next_key();
    uint64_t number = machine ? machine->draws++ : 0;
    if (machine)
        machine->drew = true;
    return scm_from_double(
        (scm_is_true(normal) ? linden_normal : linden_uniform)(seed, number, x, y));
}

static LindenWant bracket_wanted(SCM name)
{
    return scm_is_eq(name, scm_from_utf8_symbol("open"))    ? LINDEN_WANT_OPEN
           : scm_is_eq(name, scm_from_utf8_symbol("close")) ? LINDEN_WANT_CLOSE
                                                            : LINDEN_WANT_END;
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
            side.elements[i] = (LindenElement){.want = bracket_wanted(element)};
        *binds += side.elements[i].binds;
    }
    return side;
}

LindenPattern linden_pattern_from_scm(LindenJob *job, const LindenGuileGrammar *grammar,
                                      SCM description)
{
    LindenPattern pattern = {.axis_only = grammar->core.axis_only,
                             .unseen = {grammar->enters_branches, grammar->leaves_branches},
                             .ring = grammar->ring,
                             .strict = grammar->strict,
                             .opens = scm_to_uint32(scm_c_vector_ref(description, 5))};
    pattern.left = read_side(job, scm_c_vector_ref(description, 0),
                             scm_c_vector_ref(description, 1), &pattern.binds);
    pattern.following =
        read_side(job, SCM_BOOL_F, scm_c_vector_ref(description, 4), &pattern.binds);
    pattern.right = read_side(job, scm_c_vector_ref(description, 2),
                              scm_c_vector_ref(description, 3), &pattern.binds);
    return pattern;
}

static SCM match(SCM description)
{
    LindenMachine *machine = linden_application;
    if (!machine || !machine->old_links)
        linden_raise("context is not known to a render rule, or outside a rule", SCM_EOL);
    LindenPattern pattern =
        linden_pattern_from_scm(machine->job, (LindenGuileGrammar *)machine->grammar, description);
    if (!linden_can_match(machine, &pattern))
        linden_raise(
            pattern.following.count && !pattern.left.fresh && !pattern.right.fresh
                ? machine->fresh_links ? "a class that steps backward replaces one module at a time"
                                       : "only a rule made by define-rule can replace the branch "
                                         "that its module begins"
            : !machine->fresh_links ? "only a rule made by define-rule can see the new generation"
            : machine->grammar->backward
                ? "the new generation is on the right in a class with #:direction 'backward"
                : "new context on the right needs #:direction 'backward in the class",
            SCM_EOL);
    linden_note(machine, "context", description);
    LindenMatches *matches = &machine->host_matches;
    linden_machine_match(machine, &pattern, SIZE_MAX, matches);
    SCM all = SCM_EOL;
    for (size_t i = matches->count; i-- > 0;)
        all = scm_cons(linden_values_to_list(matches->values + i * pattern.binds, pattern.binds),
                       all);
    return all;
}

static SCM absorb(SCM after, SCM before)
{
    LindenMachine *machine = linden_application;
    if (machine) {
        machine->absorbed_after = scm_to_size_t(after);
        machine->absorbed_before = scm_to_size_t(before);
    }
    return SCM_BOOL_F;
}

void linden_init_applications(void)
{
    LINDEN_DEFINE("%absorb", 2, 0, absorb);
    LINDEN_DEFINE("%application", 0, 0, current_application);
    LINDEN_DEFINE("%current-step", 0, 0, current_step);
    LINDEN_DEFINE("%pass-number", 0, 0, pass_number);
    LINDEN_DEFINE("%restart-draws!", 0, 0, restart_draws);
    LINDEN_DEFINE("%draw", 3, 0, draw);
    LINDEN_DEFINE("%match", 1, 0, match);
}
