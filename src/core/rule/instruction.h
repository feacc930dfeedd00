/* The instructions of a rule's program, each beside its meaning.  D is a
   register; A and B are operands unless the meaning says otherwise.  An
   operation that needs the host declines the whole application. */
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
    X(COMMAND)            /* D = turtle command number C, on B operands listed from index A */     \
    X(YIELD)              /* replace the module by successor number A */                           \
    X(KEEP)               /* keep the module */                                                     \
    X(UNIFORM)            /* D = a draw between A and B */                                         \
    X(NORMAL)             /* D = a draw of mean A and deviation B */
/* clang-format on */

/* Every LindenOp is an instruction too: D = that operation on A and B. */
enum {
    LINDEN_LAST_OPERATION = LINDEN_OPERATION_COUNT - 1,
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_INSTRUCTIONS(ENUMERATE)
#undef ENUMERATE
};

/* An operand is an index, shifted left by two, and the bank that it indexes. */
typedef uint32_t LindenOperand;
typedef enum { LINDEN_REGISTERS, LINDEN_PARAMETERS, LINDEN_CONSTANTS, LINDEN_BANKS } LindenBank;

static inline LindenBank linden_bank(LindenOperand operand) { return (LindenBank)(operand & 3); }
static inline uint32_t linden_slot(LindenOperand operand) { return operand >> 2; }

typedef struct {
    uint32_t op, d, a, b, c;
} LindenInstruction;

#endif
