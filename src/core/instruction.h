/* The instructions of a rule's program, each beside its meaning.  D is a
   register; A and B are operands unless the meaning says otherwise.  An
   operation that needs the host declines the whole application. */
#ifndef LINDEN_INSTRUCTION_H
#define LINDEN_INSTRUCTION_H

#include <stdint.h>

/* clang-format off */
#define LINDEN_INSTRUCTIONS(X)                                                                     \
    X(MOVE)               /* D = A */                                                              \
    X(JUMP)               /* go forward to C */                                                    \
    X(UNLESS)             /* go forward to C if A is false */                                      \
    X(MATCH)              /* D... = what pattern number A binds; if nothing fits, go to C */       \
    X(RETRY)              /* if pattern number A fits another way, bind D... and go back to C */   \
    X(COMMAND)            /* D = turtle command number C, on B operands listed from index A */     \
    X(YIELD)              /* replace the module by successor number A */                           \
    X(KEEP)               /* keep the module */                                                     \
    X(UNIFORM)            /* D = a draw between A and B */                                         \
    X(NORMAL)             /* D = a draw of mean A and deviation B */                               \
    X(SAME)               /* D = whether A and B are the same bits */                              \
    /* D = the Scheme procedure of that name, applied to A and B: */                               \
    X(ADD) X(SUBTRACT) X(MULTIPLY) X(DIVIDE) X(LESS) X(LESS_OR_EQUAL) X(EQUAL) X(MIN) X(MAX)       \
    X(FLOOR_QUOTIENT) X(FLOOR_REMAINDER) X(TRUNCATE_QUOTIENT) X(TRUNCATE_REMAINDER)                \
    X(EXPT) X(ATAN2)                                                                               \
    /* ... applied to A, which B repeats: */                                                       \
    X(ABS) X(SQRT) X(FLOOR) X(CEILING) X(TRUNCATE) X(ROUND) X(SIN) X(COS) X(TAN)                   \
    X(ASIN) X(ACOS) X(ATAN) X(EXP) X(LOG) X(INEXACT) X(EXACT)                                      \
    X(WHOLE)              /* D = A, which must be an integer */                                    \
    X(WEIGHT)             /* D = A as a double, which must be finite and not negative */
/* clang-format on */

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_INSTRUCTIONS(ENUMERATE)
#undef ENUMERATE
} LindenOp;

/* An operand is an index, shifted left by two, and the bank that it indexes. */
typedef uint32_t LindenOperand;
typedef enum { LINDEN_REGISTERS, LINDEN_PARAMETERS, LINDEN_CONSTANTS, LINDEN_BANKS } LindenBank;

static inline LindenBank linden_bank(LindenOperand operand) { return (LindenBank)(operand & 3); }
static inline uint32_t linden_slot(LindenOperand operand) { return operand >> 2; }

typedef struct {
    LindenOp op;
    uint32_t d, a, b, c;
} LindenInstruction;

#endif
