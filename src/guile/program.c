#include "guile/program.h"

#include "guile/grammar.h"
#include "guile/values.h"

#include <ctype.h>

static void *allocate_plain(size_t count, size_t size)
{
    size_t bytes = count * size + LINDEN_SLACK;
    return memset(scm_gc_malloc_pointerless(bytes, "linden program"), 0, bytes);
}

static size_t length_of(SCM list) { return scm_to_size_t(scm_length(list)); }

typedef LINDEN_ARRAY(LindenValue) Constants;

/* In a template, a variable object stands for the operand that it holds. */
static bool load_successor(LindenCallFrame *call, bool flat, SCM template, Constants *constants,
                           LindenSuccessor *to)
{
    LindenWord word = {0};
    if (!SCM_UNBNDP(linden_append_list(call, &word, template,
                                       LINDEN_TEMPLATE | (flat ? LINDEN_FLAT_LISTS : 0))))
        return false;
    *to = (LindenSuccessor){memcpy(allocate_plain(word.length, sizeof(LindenId)), word.ids,
                                   word.length * sizeof(LindenId)),
                            allocate_plain(word.value_count, sizeof(LindenOperand)), word.length,
                            word.value_count, 0};
    for (size_t i = 0; i < word.value_count; i++) {
        SCM value = linden_to_scm(word.values[i]);
        if (scm_is_pair(value))
            return false;
        if (SCM_VARIABLEP(value)) {
            to->operands[i] = scm_to_uint32(scm_variable_ref(value));
        } else {
            to->operands[i] = (uint32_t)constants->count << 2 | LINDEN_CONSTANTS;
            LINDEN_PUSH(&call->job, *constants, word.values[i]);
        }
    }
    return true;
}

static uint32_t *load_numbers(SCM list)
{
    uint32_t *numbers = allocate_plain(length_of(list), sizeof *numbers);
    for (size_t i = 0; scm_is_pair(list); list = SCM_CDR(list))
        numbers[i++] = scm_to_uint32(SCM_CAR(list));
    return numbers;
}

enum { REGISTERS, CODE, OPERANDS, LITERALS, TEMPLATES, PATTERNS, PROBE, SEEN, OPERATORS };

static void load_program(LindenCallFrame *call, LindenGuileGrammar *grammar, LindenGuileRule *rule,
                         SCM program)
{
    LindenRule core = {.registers = scm_to_size_t(scm_c_vector_ref(program, REGISTERS))};
    rule->probe = scm_c_vector_ref(program, PROBE);
    rule->seen = scm_c_vector_ref(program, SEEN);
    rule->operators = scm_c_vector_ref(program, OPERATORS);
    core.watches = scm_is_true(rule->probe);
    Constants constants = {0};
    for (size_t i = 0; i < scm_c_vector_length(rule->seen); i++)
        LINDEN_PUSH(&call->job, constants,
                    scm_is_true(scm_c_vector_ref(rule->operators, i))
                        ? LINDEN_VOID
                        : linden_from_scm(call, scm_c_vector_ref(rule->seen, i)));
    for (SCM rest = scm_c_vector_ref(program, LITERALS); scm_is_pair(rest); rest = SCM_CDR(rest))
        LINDEN_PUSH(&call->job, constants, linden_from_scm(call, SCM_CAR(rest)));

    SCM templates = scm_c_vector_ref(program, TEMPLATES);
    core.successors =
        scm_gc_calloc((length_of(templates) + 1) * sizeof(LindenSuccessor), "linden successors");
    for (; scm_is_pair(templates); templates = SCM_CDR(templates))
        if (!load_successor(call, grammar->flat, SCM_CAR(templates), &constants,
                            &core.successors[core.successor_count++]))
            return;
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
    grammar->has_objects |= scm_is_pair(rule->objects);
    core.operands = load_numbers(scm_c_vector_ref(program, OPERANDS));
    SCM code = scm_c_vector_ref(program, CODE);
    core.code = allocate_plain(length_of(code), sizeof(LindenInstruction));
    for (; scm_is_pair(code); code = SCM_CDR(code)) {
        const uint32_t *fields = load_numbers(SCM_CAR(code));
        core.code[core.length++] =
            (LindenInstruction){fields[0], fields[1], fields[2], fields[3], fields[4]};
    }
    linden_rule_seal(&core);
    rule->core = core;
}

/* PROGRAM may be #f.  HEAT, if not #f, returns a faster PROCEDURE. */
static SCM make_rule(SCM grammar, SCM origin, SCM procedure, SCM heat, SCM program)
{
    LindenGuileRule *rule = scm_gc_calloc(sizeof *rule, "linden rule");
    rule->origin = origin;
    rule->procedure = procedure;
    rule->heat = heat;
    if (scm_is_true(program)) {
        load_program(linden_begin_call(), linden_grammar_from_scm(grammar), rule, program);
        linden_end_call();
    }
    return scm_from_pointer(rule, NULL);
}

static SCM is_native(SCM rule)
{
    return scm_from_bool(((LindenRule *)scm_to_pointer(rule))->native);
}

/* The names, as Scheme spells them, in a list in which each one's place is its number. */
static SCM name_list(const char *names)
{
    char spelt[1024];
    size_t length = 0;
    for (; names[length]; length++)
        spelt[length] = (char)(names[length] == '_'                    ? '-'
                               : isupper((unsigned char)names[length]) ? names[length] - 'A' + 'a'
                                                                       : names[length]);
    return scm_read(scm_open_input_string(scm_from_latin1_stringn(spelt, length)));
}

void linden_init_programs(void)
{
#define SPELL(name) #name " "
    scm_c_define("%instructions",
                 name_list("(" LINDEN_OPERATIONS(SPELL) LINDEN_INSTRUCTIONS(SPELL) ")"));
    scm_c_define("%commands", name_list("(" LINDEN_COMMANDS(SPELL) ")"));
#undef SPELL
    LINDEN_DEFINE("%make-rule", 5, 0, make_rule);
    LINDEN_DEFINE("%rule-native?", 1, 0, is_native);
}
