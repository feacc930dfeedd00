#include "guile/model/program.h"

#include "guile/model/grammar.h"
#include "guile/model/values.h"

static void *allocate_plain(size_t count, size_t size)
{
    size_t bytes = count * size + LINDEN_SLACK;
    return memset(scm_gc_malloc_pointerless(bytes, "linden program"), 0, bytes);
}

static size_t length_of(SCM list) { return scm_to_size_t(scm_length(list)); }

typedef LINDEN_ARRAY(LindenValue) Constants;

/* An item of TEMPLATE is #t or #f for a bracket, or a module.  Among its parameters, a
   variable object stands for the operand that it holds. */
static LindenSuccessor load_successor(LindenCallFrame *call, SCM template, Constants *constants)
{
    LindenJob *job = &call->job;
    LindenSuccessor to = {.ids = allocate_plain(length_of(template), sizeof(LindenId))};
    LINDEN_ARRAY(LindenValue) values = {0};
    for (; scm_is_pair(template); template = SCM_CDR(template)) {
        SCM item = SCM_CAR(template);
        LindenId id = scm_is_true(item) ? LINDEN_OPEN : LINDEN_CLOSE;
        if (scm_is_pair(item)) {
            size_t first = values.count;
            for (SCM rest = SCM_CDR(item); scm_is_pair(rest); rest = SCM_CDR(rest))
                LINDEN_PUSH(job, values, linden_from_scm(call, SCM_CAR(rest)));
            id = linden_kind(job, linden_name_from_scm(job, SCM_CAR(item)),
                             (uint32_t)(values.count - first),
                             values.count > first ? values.at + first : NULL);
            values.count = first + linden_stored[id];
        }
        to.ids[to.length++] = id;
    }
    to.value_count = values.count;
    to.operands = allocate_plain(values.count, sizeof(LindenOperand));
    for (size_t i = 0; i < values.count; i++) {
        LINDEN_CERTAIN(values.at);
        SCM value = linden_to_scm(values.at[i]);
        if (SCM_VARIABLEP(value)) {
            to.operands[i] = scm_to_uint32(scm_variable_ref(value));
        } else {
            to.operands[i] = linden_operand(LINDEN_CONSTANTS, (uint32_t)constants->count);
            LINDEN_PUSH(job, *constants, values.at[i]);
        }
    }
    return to;
}

/* Learns of the symbols and strings in a table now, so that tasks need not decline at them. */
static void note_names(LindenCallFrame *call, SCM data, size_t *budget)
{
    for (; scm_is_pair(data) && *budget; data = SCM_CDR(data)) {
        --*budget;
        note_names(call, SCM_CAR(data), budget);
    }
    for (size_t i = 0; SCM_I_IS_VECTOR(data) && i < SCM_SIMPLE_VECTOR_LENGTH(data) && *budget;
         i++) {
        --*budget;
        note_names(call, SCM_SIMPLE_VECTOR_REF(data, i), budget);
    }
    if (linden_peek_scm(data) == LINDEN_BEYOND)
        linden_from_scm(call, data);
}

/* Each of WATCHES is a list of a variable, its value and the number of a constant or -1. */
static void load_watches(LindenGuileRule *rule, SCM watches)
{
    rule->watches = scm_gc_calloc((length_of(watches) + 1) * sizeof(LindenWatch), "linden watches");
    for (; scm_is_pair(watches); watches = SCM_CDR(watches))
        rule->watches[rule->watch_count++] = (LindenWatch){scm_caar(watches), scm_cadar(watches),
                                                           scm_to_ssize_t(scm_caddar(watches))};
}

static uint32_t *load_numbers(SCM list)
{
    uint32_t *numbers = allocate_plain(length_of(list), sizeof *numbers);
    for (size_t i = 0; scm_is_pair(list); list = SCM_CDR(list))
        numbers[i++] = scm_to_uint32(SCM_CAR(list));
    return numbers;
}

/* How many parts of each constant are looked through for symbols and strings. */
enum { MOST_PARTS_NOTED = 1000 };

/* The places in a program's vector. */
enum {
    REGISTERS,
    CODE,
    OPERANDS,
    CONSTANTS,
    TEMPLATES,
    PATTERNS,
    WATCHES,
    PROBE,
    ADOPTS,
    PASSES_PROCEDURES
};

static void load_program(LindenCallFrame *call, LindenGuileGrammar *grammar, LindenGuileRule *rule,
                         SCM program)
{
    LindenRule core = {.registers = scm_to_size_t(scm_c_vector_ref(program, REGISTERS)),
                       .traits =
                           scm_is_true(scm_c_vector_ref(program, ADOPTS)) ? LINDEN_ASKS_HOST : 0};
    rule->probe = scm_c_vector_ref(program, PROBE);
    load_watches(rule, scm_c_vector_ref(program, WATCHES));
    core.watches = rule->watch_count > 0;
    Constants constants = {0};
    for (SCM rest = scm_c_vector_ref(program, CONSTANTS); scm_is_pair(rest); rest = SCM_CDR(rest)) {
        note_names(call, SCM_CAR(rest), &(size_t){MOST_PARTS_NOTED});
        LINDEN_PUSH(&call->job, constants, linden_from_scm(call, SCM_CAR(rest)));
    }

    SCM templates = scm_c_vector_ref(program, TEMPLATES);
    core.successors =
        scm_gc_calloc((length_of(templates) + 1) * sizeof(LindenSuccessor), "linden successors");
    for (; scm_is_pair(templates); templates = SCM_CDR(templates))
        core.successors[core.successor_count++] =
            load_successor(call, SCM_CAR(templates), &constants);
    SCM patterns = scm_c_vector_ref(program, PATTERNS);
    core.patterns =
        scm_gc_calloc((length_of(patterns) + 1) * sizeof(LindenPattern), "linden patterns");
    for (size_t i = 0; scm_is_pair(patterns); patterns = SCM_CDR(patterns))
        core.patterns[i++] = linden_pattern_from_scm(&call->job, grammar, SCM_CAR(patterns));

    core.constant_count = constants.count;
    core.constants = allocate_plain(constants.count, sizeof(LindenValue));
    for (size_t i = 0; i < constants.count; i++)
        core.constants[i] = constants.at[i];
    rule->objects = linden_objects_among(core.constants, core.constant_count);
    /* Most procedures only stand behind instructions, and never reach a word. */
    grammar->has_objects |= scm_is_true(scm_c_vector_ref(program, PASSES_PROCEDURES));
    for (SCM rest = rule->objects; scm_is_pair(rest); rest = SCM_CDR(rest))
        grammar->has_objects |= scm_is_false(scm_procedure_p(SCM_CAR(rest)));
    core.operands = load_numbers(scm_c_vector_ref(program, OPERANDS));
    SCM code = scm_c_vector_ref(program, CODE);
    core.code = allocate_plain(length_of(code), sizeof(LindenInstruction));
    for (; scm_is_pair(code); code = SCM_CDR(code)) {
        const uint32_t *fields = load_numbers(SCM_CAR(code));
        core.code[core.length++] = (LindenInstruction){
            .op = fields[0], .d = fields[1], .a = fields[2], .b = fields[3], .c = fields[4]};
    }
    linden_rule_seal(&call->job, &core);
    rule->core = core;
}

/* PROGRAM may be #f.  HEAT, if not #f, returns a faster PROCEDURE. */
static SCM make_rule(SCM grammar, SCM origin, SCM procedure, SCM heat, SCM program)
{
    LindenGuileRule *rule = scm_gc_calloc(sizeof *rule, "linden rule");
    rule->origin = origin;
    rule->procedure = procedure;
    rule->heat = heat;
    rule->probe = SCM_BOOL_F;
    if (scm_is_true(program)) {
        load_program(linden_begin_call(), linden_grammar_from_scm(grammar), rule, program);
        linden_end_call();
    }
    return scm_from_pointer(rule, NULL);
}

void linden_init_programs(void)
{
#define ALL_INSTRUCTIONS(X) LINDEN_OPERATIONS(X) LINDEN_INSTRUCTIONS(X)
    LINDEN_DEFINE_NAMES("%instructions", ALL_INSTRUCTIONS);
#undef ALL_INSTRUCTIONS
    LINDEN_DEFINE_NAMES("%commands", LINDEN_COMMANDS);
    LINDEN_DEFINE_NAMES("%effects", LINDEN_EFFECTS);
    LINDEN_DEFINE_NAMES("%types", LINDEN_TYPES);
    LINDEN_DEFINE_NAMES("%phases", LINDEN_EACH_PHASE);
    LINDEN_DEFINE("%make-rule", 5, 0, make_rule);
}
