/* A grammar is a class's rules, resolved for every kind of module. */
#ifndef LINDEN_GRAMMAR_H
#define LINDEN_GRAMMAR_H

#include "core/rule/instruction.h"
#include "core/word/context.h"

#define LINDEN_EACH_PHASE(X) X(GROWTH) X(DECOMPOSITION) X(INTERPRETATION) X(RENDERING)

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_EACH_PHASE(ENUMERATE)
#undef ENUMERATE
        LINDEN_PHASES
} LindenPhase;

/* What applying a rule involves beyond the module's own parameters. */
enum {
    LINDEN_USES_CONTEXT = 1,
    LINDEN_USES_ORDER = 2,   /* a cut, or an unusual pattern: modules must be taken in turn */
    LINDEN_USES_TURTLE = 4,  /* the turtle or its state */
    LINDEN_USES_HISTORY = 8, /* turtle memory that a branch's end does not restore */
    LINDEN_USES_HOST = 16,   /* a closure or a call that may do anything */
    LINDEN_USES_QUERY = 32,
    LINDEN_USES_WORLD = 64,  /* the world's axes, or history */
    LINDEN_UNEVEN = 128,     /* the successor's size varies */
    LINDEN_COMPUTES = 256,   /* the successor is not always the same */
    LINDEN_ASKS_HOST = 512,  /* quiet calls, which the host's thread must make in order */
    LINDEN_ASSEMBLES = 1024, /* loops, or a successor made piece by piece */
    LINDEN_SPLICES = 2048,   /* modules that the program does not name */
    LINDEN_USES_ASSETS = 4096,
    LINDEN_RESHAPES = 8192, /* of a kind: it may become anything but one module of that kind */
    LINDEN_USES_STEP = 16384,
    LINDEN_NEEDS_HOST = LINDEN_USES_HOST | LINDEN_ASKS_HOST
};

typedef struct {
    LindenId *ids;
    LindenOperand *operands; /* one for each stored value */
    size_t length, value_count, modules;
} LindenSuccessor;

/* A rule, specialised for one number of parameters. */
typedef struct LindenRule LindenRule;
struct LindenRule {
    bool native;    /* whether the program below stands for the closure */
    uint64_t epoch; /* when the constants were last read from the host's variables */
    bool watches;   /* has variables to read */
    unsigned traits;
    bool has_scalar; /* has an instruction that lanes cannot run */
    bool conses;     /* has a CONS */
    bool draws;      /* has a UNIFORM or a NORMAL */
    LindenInstruction *code;
    LindenOperand *operands;
    LindenValue *constants;
    LindenSuccessor *successors;
    LindenPattern *patterns;
    size_t length, constant_count, successor_count;
    size_t registers, widest; /* WIDEST is the most values in a successor */
    LindenRule *next;         /* in its phase */
};

/* Sizes that are summed over modules. */
typedef struct {
    uint64_t values_before, length, values, modules;
} LindenTally;

typedef struct {
    LindenRule **rules; /* by kind */
    uint16_t *traits;   /* by kind */
    LindenTally *tally; /* by kind: what a module becomes, unless that is uneven */
    LindenRule *first;
    size_t kinds; /* how many are resolved */
} LindenTable;

typedef struct LindenMachine LindenMachine;
typedef struct LindenGrammar LindenGrammar;

/* What the core needs of its host.  The first two may be called from a task; the others run
   on the host's thread, and need not return. */
typedef struct {
    /* The result of the instruction OP, which reads data, on an object; or LINDEN_BEYOND. */
    LindenValue (*inspect)(LindenMachine *machine, uint32_t op, LindenValue object,
                           LindenValue index);
    /* The general kind of a module called SYMBOL, or LINDEN_OPEN for a branch; LINDEN_CLOSE if
     * unknown. */
    LindenId (*find_kind)(LindenValue symbol, uint32_t arity);

    /* The rule for a general kind, or null.  For growth, also says whether it is ignored. */
    LindenRule *(*resolve)(LindenJob *job, LindenGrammar *grammar, LindenPhase phase, LindenId id,
                           bool *ignored);
    /* Rereads RULE's variables; clears NATIVE if the program no longer holds. */
    void (*refresh)(LindenJob *job, LindenGrammar *grammar, LindenRule *rule);

    /* These serve the application that the machine has in hand. */
    /* Runs the rule's closure.  Returns true if it appended a successor to the machine's. */
    bool (*run_closure)(LindenMachine *machine);
    /* Applies the first of COUNT VALUES to the others. */
    LindenValue (*call)(LindenMachine *machine, const LindenValue *values, size_t count);
    /* The pair CELL as an object of the host's. */
    LindenValue (*adopt)(LindenMachine *machine, LindenValue cell);
    /* Appends the modules of LIST to the machine's successor, or returns false if it is no list. */
    bool (*splice)(LindenMachine *machine, LindenValue list);
    /* Makes the failure that follows name the rule and the module. */
    void (*blame)(LindenMachine *machine);
} LindenHost;

/* The class options that give cpfg's order of work in place of Linden's.  All zeros is Linden's. */
typedef struct {
    bool senses_early;                /* the world answers as a step begins, and not as one ends */
    bool decomposes_successors;       /* each as it is written, in the context of the old word */
    size_t stop_depth[LINDEN_PHASES]; /* at which recursive rewriting ends quietly; or 0 */
    /* If not 0, a module of this name makes the next the query that has it for a letter, as in ?P.
     */
    LindenName query_mark, query_letters[LINDEN_FIRST_NAME];
} LindenCpfgOptions;

/* A module of the user's that has a query answered in its own parameters. */
typedef struct {
    LindenName module, query;
    uint32_t module_arity, arity;
    const int32_t *places; /* among the module's parameters, of each of the query's; or -1 */
} LindenSensor;

struct LindenGrammar {
    const LindenHost *host;
    LindenTable tables[LINDEN_PHASES];
    bool *ignored;  /* by kind: invisible to context */
    bool axis_only; /* right context skips the branches that a pattern does not name */
    bool backward;  /* a step goes from the tips to the base */
    bool flat;      /* a list of modules may have bare names, and brackets of its own */
    bool has_world;
    bool cuts_at_once; /* in the step that makes a cut, and not in the next */
    LindenSensor *sensors;
    size_t sensor_count;
    uint64_t step;    /* that is being taken, or that led to the word being drawn */
    size_t max_depth; /* of decomposition and interpretation */
    LindenCpfgOptions cpfg;
    uint64_t epoch; /* advances whenever the host may have changed a variable */
};

/* Derives the fields of RULE that follow from its code. */
void linden_rule_seal(LindenJob *job, LindenRule *rule);

/* Resolves every kind for PHASE and for the phases already in use, whose rules may
   meet what this one makes. */
void linden_grammar_extend(LindenJob *job, LindenGrammar *grammar, LindenPhase phase);

/* Extends, then refreshes every rule.  Returns the traits of all the programs,
   with LINDEN_USES_HOST only if one of them no longer holds. */
unsigned linden_grammar_prepare(LindenJob *job, LindenGrammar *grammar, LindenPhase phase);

/* The traits of every rule of PHASE that has been resolved, closures too. */
unsigned linden_phase_traits(const LindenGrammar *grammar, LindenPhase phase);

/* The traits, in each phase, of all that can grow from AXIOM, as far as programs tell. */
void linden_grammar_reach(LindenJob *job, LindenGrammar *grammar, LindenSpan axiom,
                          unsigned traits[LINDEN_PHASES]);

/* Frees the tables, so that every kind is resolved afresh.  The rules are the host's to free. */
void linden_grammar_unlink(LindenGrammar *grammar);

#endif
