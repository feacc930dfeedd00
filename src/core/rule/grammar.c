/* Analysing programs, and filling a grammar's tables.  A rule's traits say what it involves beyond
 * its module's parameters.  They decide which way of growing or drawing may be used. */

#include "core/rule/grammar.h"

#include "core/turtle/command.h"

static unsigned command_traits(LindenCommand command)
{
    unsigned own = linden_command_traits[command];
    return LINDEN_USES_TURTLE |
           (own & (LINDEN_WORLD_AXES | LINDEN_ASSETS | LINDEN_HISTORY) ? LINDEN_USES_WORLD : 0) |
           (own & LINDEN_HISTORY ? LINDEN_USES_HISTORY : 0) |
           (own & LINDEN_ASSETS ? LINDEN_USES_ASSETS : 0);
}

static unsigned instruction_traits(const LindenRule *rule, const LindenInstruction *at)
{
    static const unsigned effects[] = {
        [LINDEN_QUIET] = LINDEN_ASKS_HOST, [LINDEN_ANYTHING] = LINDEN_USES_HOST};
    if (at->op == LINDEN_COMMAND)
        return command_traits((LindenCommand)at->c);
    if (at->op == LINDEN_CALL)
        return effects[at->c];
    if (at->op == LINDEN_STEP)
        return LINDEN_USES_STEP;
    if (linden_instruction_traits[at->op] & LINDEN_PIECEWISE)
        return LINDEN_ASSEMBLES | LINDEN_UNEVEN | (at->op == LINDEN_SPLICE ? LINDEN_SPLICES : 0);
    if (at->op != LINDEN_MATCH)
        return 0;
    const LindenPattern *pattern = &rule->patterns[at->a];
    bool ordered = pattern->left.fresh || pattern->right.fresh || pattern->following.count ||
                   linden_reads_text(pattern);
    return LINDEN_USES_CONTEXT | (ordered ? LINDEN_USES_ORDER : 0);
}

typedef struct {
    bool reached;
    int saves, polygons;
} Nesting;

/* Takes NESTING past the command AT.  Returns false if that reaches outside the rule. */
static bool nest(Nesting *nesting, const LindenInstruction *at)
{
    nesting->saves += (at->c == LINDEN_SAVE) - (at->c == LINDEN_RESTORE);
    nesting->polygons += (at->c == LINDEN_BEGIN_POLYGON) - (at->c == LINDEN_END_POLYGON);
    return nesting->saves >= 0 && nesting->polygons >= (at->c == LINDEN_VERTEX) &&
           !(linden_command_traits[at->c] & LINDEN_OPEN_HISTORY);
}

static bool meet(Nesting *there, Nesting here)
{
    bool agrees =
        !there->reached || (there->saves == here.saves && there->polygons == here.polygons);
    *there = here;
    return agrees;
}

/* Whether every way through RULE restores each turtle that it saves and ends each polygon that
   it begins, so that it leaves no history. */
static bool leaves_no_history(LindenJob *job, const LindenRule *rule)
{
    Nesting *before = linden_zeroed(job, rule->length + 1, sizeof *before);
    before->reached = true;
    bool balanced = true;
    for (size_t pc = 0; balanced && pc < rule->length; pc++) {
        const LindenInstruction *at = &rule->code[pc];
        Nesting now = before[pc];
        if (!now.reached || at->op == LINDEN_RAISE)
            continue;
        balanced = at->op == LINDEN_COMMAND ? nest(&now, at)
                                            : at->op != LINDEN_ENTER && at->op != LINDEN_MATCH;
        if (at->op == LINDEN_JUMP || at->op == LINDEN_UNLESS || at->op == LINDEN_LOOP)
            balanced &= meet(&before[at->c], now);
        if (at->op == LINDEN_KEEP)
            balanced &= !now.saves && !now.polygons;
        else if (at->op != LINDEN_JUMP && at->op != LINDEN_LOOP)
            balanced &= meet(&before[pc + 1], now);
    }
    linden_free(before);
    return balanced;
}

static void choose_dispatch(const LindenRule *rule, LindenInstruction *at)
{
    at->dispatch = (uint16_t)at->op;
    if (at->op != LINDEN_COMMAND || rule->conses || !at->b)
        return;
    const LindenOperand *operands = rule->operands + at->a;
    at->operand = operands[at->b - 1];
    if (at->c == LINDEN_DRAW_FORWARD) {
        at->dispatch = LINDEN_QUICK_DRAW;
    } else if (at->c == LINDEN_GET || at->c == LINDEN_SET) {
        at->dispatch = at->c == LINDEN_GET ? LINDEN_QUICK_GET : LINDEN_QUICK_SET;
        at->slot = LINDEN_VARIABLE_SLOT + (uint32_t)rule->constants[linden_slot(*operands)];
    }
}

void linden_rule_seal(LindenJob *job, LindenRule *rule)
{
    for (const LindenInstruction *at = rule->code; at < rule->code + rule->length; at++) {
        rule->traits |= instruction_traits(rule, at);
        rule->has_scalar |=
            at->op == LINDEN_RETRY || linden_instruction_traits[at->op] & LINDEN_SCALAR;
        rule->conses |= at->op == LINDEN_CONS;
        rule->draws |= at->op == LINDEN_UNIFORM || at->op == LINDEN_NORMAL;
    }
    for (LindenInstruction *at = rule->code; at < rule->code + rule->length; at++) {
        choose_dispatch(rule, at);
        if (at->op == LINDEN_JUMP || at->op == LINDEN_UNLESS || at->op == LINDEN_MATCH)
            rule->code[at->c].jump_target = true;
    }
    if (rule->traits & LINDEN_USES_HISTORY && leaves_no_history(job, rule))
        rule->traits &= ~(unsigned)LINDEN_USES_HISTORY;
    for (size_t i = 0; i < rule->successor_count; i++) {
        LindenSuccessor *successor = &rule->successors[i];
        successor->modules =
            linden_count_modules((LindenSpan){.ids = successor->ids, .length = successor->length});
        rule->widest = linden_max(rule->widest, successor->value_count);
    }
    if (rule->code[0].op != LINDEN_YIELD || rule->widest > 0)
        rule->traits |= LINDEN_COMPUTES;
    rule->native = true;
}

/* Fills in the traits of kind ID, and the size that it has after a step if that is always the same.
 */
static void describe(LindenTable *table, LindenId id)
{
    const LindenRule *rule = table->rules[id];
    LindenName name = linden_kinds[id].name;
    uint64_t stored = linden_stored[id];
    LindenTally kept = {stored, 1, stored, id >= LINDEN_FIRST_KIND};
    unsigned traits = linden_is_query(name) ? LINDEN_USES_QUERY : 0;
    table->tally[id] = kept;
    if (!rule)
        traits |= name == LINDEN_CUT_BRANCH ? LINDEN_USES_ORDER : 0;
    else
        traits |= rule->native ? rule->traits : LINDEN_USES_HOST;

    bool first = true;
    for (size_t i = 0; rule && i < rule->length; i++) {
        LindenTally outcome = kept;
        if (rule->code[i].op == LINDEN_YIELD) {
            const LindenSuccessor *to = &rule->successors[rule->code[i].a];
            outcome = (LindenTally){stored, to->length, to->value_count, to->modules};
            traits |= to->length == 1 && *to->ids == id ? 0 : LINDEN_RESHAPES;
        } else if (rule->code[i].op != LINDEN_KEEP) {
            continue;
        }
        if (!first && memcmp(&outcome, &table->tally[id], sizeof outcome) != 0)
            traits |= LINDEN_UNEVEN;
        table->tally[id] = outcome;
        first = false;
    }
    table->traits[id] = (uint16_t)traits;
}

/* Tables outlive the job, and are resized only on the host's thread. */
static void *resize_kept(LindenJob *job, void *block, size_t count, size_t size)
{
    block = linden_resize(job, block, count, size);
    linden_keep(block);
    return block;
}

static void extend_table(LindenJob *job, LindenGrammar *grammar, LindenPhase phase)
{
    LindenTable *table = &grammar->tables[phase];
    /* Compiling a rule can add kinds. */
    for (size_t count = linden_kind_count(); table->kinds < count; count = linden_kind_count()) {
        size_t room = (count / 256 + 1) * 256;
        table->rules = resize_kept(job, table->rules, room, sizeof(LindenRule *));
        table->traits = resize_kept(job, table->traits, room, sizeof *table->traits);
        table->tally = resize_kept(job, table->tally, room, sizeof *table->tally);
        if (!grammar->ignored)
            grammar->ignored = resize_kept(job, NULL, LINDEN_MAX_KINDS, sizeof(bool));

        for (; table->kinds < count; table->kinds++) {
            LindenId id = (LindenId)table->kinds;
            LindenRule *rule = NULL;
            bool ignored = false;
            if (linden_kinds[id].constants) {
                rule = table->rules[linden_kinds[id].general];
                ignored = phase == LINDEN_GROWTH && grammar->ignored[linden_kinds[id].general];
            } else if (id >= LINDEN_FIRST_KIND) {
                rule = grammar->host->resolve(job, grammar, phase, id, &ignored);
                if (rule) {
                    rule->next = table->first;
                    table->first = rule;
                }
            }
            if (phase == LINDEN_GROWTH)
                grammar->ignored[id] = ignored;
            table->rules[id] = rule;
            describe(table, id);
        }
    }
}

void linden_grammar_extend(LindenJob *job, LindenGrammar *grammar, LindenPhase phase)
{
    for (size_t kinds = 0; kinds != linden_kind_count();) {
        kinds = linden_kind_count();
        for (LindenPhase other = 0; other < LINDEN_PHASES; other++)
            if (other == phase || grammar->tables[other].kinds)
                extend_table(job, grammar, other);
    }
}

unsigned linden_grammar_prepare(LindenJob *job, LindenGrammar *grammar, LindenPhase phase)
{
    linden_grammar_extend(job, grammar, phase);
    unsigned traits = 0;
    for (LindenRule *rule = grammar->tables[phase].first; rule; rule = rule->next) {
        if (rule->native && rule->epoch != grammar->epoch)
            grammar->host->refresh(job, grammar, rule);
        if (rule->code)
            traits |= rule->native ? rule->traits & ~(unsigned)LINDEN_NEEDS_HOST : LINDEN_USES_HOST;
    }
    return traits;
}

unsigned linden_phase_traits(const LindenGrammar *grammar, LindenPhase phase)
{
    unsigned traits = 0;
    for (const LindenRule *rule = grammar->tables[phase].first; rule; rule = rule->next)
        traits |= rule->native ? rule->traits : LINDEN_USES_HOST;
    return traits;
}

typedef struct {
    bool *seen;
    LindenId *queue;
    size_t count;
} Reach;

static void reach_all(Reach *reach, const LindenId *ids, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!reach->seen[ids[i]]) {
            reach->seen[ids[i]] = true;
            reach->queue[reach->count++] = ids[i];
        }
}

void linden_grammar_reach(LindenJob *job, LindenGrammar *grammar, LindenSpan axiom,
                          unsigned traits[LINDEN_PHASES])
{
    for (LindenPhase phase = 0; phase < LINDEN_PHASES; phase++)
        traits[phase] = linden_grammar_prepare(job, grammar, phase) & LINDEN_USES_HOST;
    size_t kinds = grammar->tables[LINDEN_RENDERING].kinds;
    Reach reach = {linden_zeroed(job, kinds, sizeof(bool)),
                   linden_allocate(job, kinds, sizeof(LindenId)), 0};
    reach_all(&reach, axiom.ids, axiom.length);
    for (size_t done = 0; done < reach.count; done++)
        for (LindenPhase phase = 0; phase < LINDEN_PHASES; phase++) {
            const LindenTable *table = &grammar->tables[phase];
            const LindenRule *rule = table->rules[reach.queue[done]];
            traits[phase] |= table->traits[reach.queue[done]];
            for (size_t i = 0; rule && i < rule->successor_count; i++)
                reach_all(&reach, rule->successors[i].ids, rule->successors[i].length);
        }
    /* What is spliced may have any render rule, even one that is not yet resolved. */
    if ((traits[LINDEN_GROWTH] | traits[LINDEN_DECOMPOSITION] | traits[LINDEN_INTERPRETATION]) &
        LINDEN_SPLICES)
        traits[LINDEN_RENDERING] |= LINDEN_USES_WORLD | LINDEN_USES_HOST;
    linden_free(reach.seen);
    linden_free(reach.queue);
}

void linden_grammar_unlink(LindenGrammar *grammar)
{
    for (LindenPhase phase = 0; phase < LINDEN_PHASES; phase++) {
        linden_free(grammar->tables[phase].rules);
        linden_free(grammar->tables[phase].traits);
        linden_free(grammar->tables[phase].tally);
        grammar->tables[phase] = (LindenTable){0};
    }
    linden_free(grammar->ignored);
    grammar->ignored = NULL;
}
