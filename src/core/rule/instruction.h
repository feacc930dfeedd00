/* The instructions of a rule's program, each beside its meaning.  D is a
   register; A and B are operands unless the meaning says otherwise.  Where an
   operation cannot give Scheme's very result, the host applies operand C to A and B
   in its place; a machine that is detached from the host declines instead. */
#ifndef LINDEN_INSTRUCTION_H
#define LINDEN_INSTRUCTION_H

#include "core/word/arithmetic.h"

/* clang-format off */
#define LINDEN_INSTRUCTIONS(X)                                                                     \
    X(MOVE)               /* D = A */                                                              \
    X(JUMP)               /* go forward to C */                                                    \
    X(UNLESS)             /* go forward to C if A is false */                                      \
    X(MATCH)              /* D... = what pattern number A binds; if nothing fits, go to C */       \
    X(RETRY)              /* if pattern number A fits another way, bind D... and go back to C */   \
    X(YIELD)              /* replace the module by successor number A */                           \
    X(KEEP)               /* keep the module */                                                    \
    X(UNIFORM)            /* D = a draw between A and B */                                         \
    X(NORMAL)             /* D = a draw of mean A and deviation B */                               \
    /* These read data, as the Scheme procedures of their names do: */                             \
    X(EQ)                 /* D = whether A and B are the same object */                            \
    X(TYPE)               /* D = A's LindenType */                                                 \
    X(CAR) X(CDR) X(VECTOR_REF) X(VECTOR_LENGTH) X(STRUCT_REF) X(STRUCT_VTABLE)                    \
    /* These are run on one module at a time: */                                                   \
    X(CONS)               /* D = a pair of A and B */                                              \
    X(COMMAND)            /* D = turtle command number C, on B operands listed from index A */     \
    X(CALL)               /* D = the host's procedure, listed likewise; C is a LindenEffect */     \
    X(RAISE)              /* the same, for a procedure that never returns */                       \
    /* A program with any of these is never run on several: */                                     \
    X(LOOP)               /* go back to C */                                                       \
    X(ENTER)              /* stack B registers from number A, and the place C */                   \
    X(RETURN)             /* unstack the registers, and go to the place */                         \
    X(EMIT)               /* add successor number A to what will replace the module */             \
    X(SPLICE)             /* add the list A likewise; if it is no list, call C, or keep if B */    \
    X(DONE)               /* replace the module by all that was added */                           \
    X(ABSORB)             /* a successor is also to replace the A symbols after, and B before */
/* clang-format on */

/* Every LindenOp is an instruction too: D = that operation on A and B. */
enum {
    LINDEN_LAST_OPERATION = LINDEN_OPERATION_COUNT - 1,
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_INSTRUCTIONS(ENUMERATE)
#undef ENUMERATE
    /* Shortcuts for the commonest commands, which no program is written in. */
    LINDEN_QUICK_GET,
    LINDEN_QUICK_SET,
    LINDEN_QUICK_DRAW
};

/* What a call to the host may do. */
typedef enum {
    LINDEN_RARE,  /* nothing but give a value, and it is seldom made */
    LINDEN_QUIET, /* nothing that a program could see, but its order matters */
    LINDEN_ANYTHING
} LindenEffect;

typedef enum {
    LINDEN_IS_OTHER,
    LINDEN_IS_PAIR,
    LINDEN_IS_SYMBOL,
    LINDEN_IS_STRING,
    LINDEN_IS_VECTOR,
    LINDEN_IS_STRUCT,
    LINDEN_IS_INTEGER,
    LINDEN_IS_RATIO,
    LINDEN_IS_REAL,
    LINDEN_IS_HOST_NUMBER
} LindenType;

/* An operand is an index, shifted left by two, and the bank that it indexes. */
typedef uint32_t LindenOperand;
typedef enum { LINDEN_REGISTERS, LINDEN_PARAMETERS, LINDEN_CONSTANTS, LINDEN_BANKS } LindenBank;

static inline LindenBank linden_bank(LindenOperand operand) { return (LindenBank)(operand & 3); }
static inline uint32_t linden_slot(LindenOperand operand) { return operand >> 2; }

typedef struct {
    uint32_t op, d, a, b, c;
    /* Set when the rule is sealed: OP or a shortcut for it, and what the shortcut works on. */
    uint16_t way;
    bool landing; /* some instruction goes to this one */
    uint32_t slot;
    LindenOperand operand;
} LindenInstruction;

#endif
