/* The instructions of a rule's program, each beside its meaning.  D is a
   register; A and B are operands unless the meaning says otherwise.  Where an
   operation cannot give Scheme's very result, the host applies operand C to A and B
   in its place; a machine that is detached from the host declines instead. */
#ifndef LINDEN_INSTRUCTION_H
#define LINDEN_INSTRUCTION_H

#include "core/word/arithmetic.h"

enum {
    LINDEN_SCALAR = 1,   /* it is run on one module at a time, never in lanes */
    LINDEN_PIECEWISE = 2 /* a program with it may loop, or make its successor piece by piece */
};

/* clang-format off */
#define LINDEN_INSTRUCTIONS(X)                                                                     \
    X(MOVE, 0)    /* D = A */                                                                      \
    X(JUMP, 0)    /* go forward to C */                                                            \
    X(UNLESS, 0)  /* go forward to C if A is false */                                              \
    X(MATCH, 0)   /* D... = what pattern number A binds; if nothing fits, go to C */               \
    X(RETRY, 0)   /* if pattern number A fits another way, bind D... and go back to C */           \
    X(YIELD, 0)   /* replace the module by successor number A */                                   \
    X(KEEP, 0)    /* keep the module */                                                            \
    X(UNIFORM, 0) /* D = a draw between A and B */                                                 \
    X(NORMAL, 0)  /* D = a draw of mean A and deviation B */                                       \
    X(EQ, 0)      /* D = whether A and B are the same object */                                    \
    X(TYPE, 0)    /* D = A's LindenType */                                                         \
    /* D = the Scheme procedure of that name, on A and perhaps B: */                               \
    X(CAR, 0) X(CDR, 0) X(VECTOR_REF, 0) X(VECTOR_LENGTH, 0) X(STRUCT_REF, 0) X(STRUCT_VTABLE, 0)  \
    X(ORGAN_AREA, LINDEN_SCALAR) /* D = the area of the organ A */                                 \
    X(STEP, LINDEN_SCALAR)      /* D = the number of the step */                                   \
    X(CONS, LINDEN_SCALAR)      /* D = a pair of A and B */                                        \
    X(COMMAND, LINDEN_SCALAR)   /* D = turtle command C, on B operands listed from index A */      \
    X(CALL, LINDEN_SCALAR)      /* D = a host's procedure, listed likewise; C is a LindenEffect */ \
    X(RAISE, LINDEN_SCALAR)     /* the same, for a procedure that never returns */                 \
    X(LOOP, LINDEN_PIECEWISE)   /* go back to C */                                                 \
    X(ENTER, LINDEN_PIECEWISE)  /* stack B registers from number A, and the place C */             \
    X(RETURN, LINDEN_PIECEWISE) /* unstack the registers, and go to the place */                   \
    X(EMIT, LINDEN_PIECEWISE)   /* add successor number A to what will replace the module */       \
    X(SPLICE, LINDEN_PIECEWISE) /* add the list A likewise; if it is none, call C, or keep if B */ \
    X(DONE, LINDEN_PIECEWISE)   /* replace the module by all that was added */                     \
    X(ABSORB, LINDEN_PIECEWISE) /* a successor also replaces the A symbols after, and B before */
/* clang-format on */

/* Every LindenOp is an instruction too: D = that operation on A and B. */
enum {
    LINDEN_LAST_OPERATION = LINDEN_OPERATION_COUNT - 1,
#define ENUMERATE(name, traits) LINDEN_##name,
    LINDEN_INSTRUCTIONS(ENUMERATE)
#undef ENUMERATE
    /* Shortcuts for the commonest commands, which no program is written in. */
    LINDEN_QUICK_GET,
    LINDEN_QUICK_SET,
    LINDEN_QUICK_DRAW
};

static const uint8_t linden_instruction_traits[] = {
#define LIST(name, traits) [LINDEN_##name] = (traits),
    LINDEN_INSTRUCTIONS(LIST)
#undef LIST
};

static inline bool linden_is_operation(uint32_t op) { return op < LINDEN_OPERATION_COUNT; }

/* clang-format off */
/* What a call to the host may do. */
#define LINDEN_EFFECTS(X)                                                                          \
    X(RARE)     /* nothing but give a value, and it is seldom made */                              \
    X(QUIET)    /* nothing that a program could see, but its order matters */                      \
    X(ANYTHING)

/* A HOST_NUMBER is one that no value can hold, such as a bignum. */
#define LINDEN_TYPES(X)                                                                            \
    X(OTHER) X(PAIR) X(SYMBOL) X(KEYWORD) X(STRING) X(VECTOR) X(STRUCT)                                       \
    /* The numbers come last, so that number? is one comparison: */                                \
    X(INTEGER) X(RATIO) X(REAL) X(HOST_NUMBER)
/* clang-format on */

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_EFFECTS(ENUMERATE)
#undef ENUMERATE
} LindenEffect;

typedef enum {
#define ENUMERATE(name) LINDEN_IS_##name,
    LINDEN_TYPES(ENUMERATE)
#undef ENUMERATE
} LindenType;

/* An operand is an index, shifted left by two, and the bank that it indexes. */
typedef uint32_t LindenOperand;
typedef enum { LINDEN_REGISTERS, LINDEN_PARAMETERS, LINDEN_CONSTANTS, LINDEN_BANKS } LindenBank;

static inline LindenOperand linden_operand(LindenBank bank, uint32_t slot)
{
    return slot << 2 | bank;
}
static inline LindenBank linden_bank(LindenOperand operand) { return (LindenBank)(operand & 3); }
static inline uint32_t linden_slot(LindenOperand operand) { return operand >> 2; }

typedef struct {
    uint32_t op, d, a, b, c;
    /* Set when the rule is sealed: OP or a shortcut for it, and what the shortcut works on. */
    uint16_t dispatch;
    bool jump_target; /* some instruction goes to this one */
    uint32_t slot;
    LindenOperand operand;
} LindenInstruction;

#endif
