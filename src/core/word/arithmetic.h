/* Scheme's arithmetic on values.  Each operation gives the very result that
   Guile gives, exactness included, or LINDEN_BEYOND. */
#ifndef LINDEN_ARITHMETIC_H
#define LINDEN_ARITHMETIC_H

#include "core/base/basics.h"
#include "core/word/value.h"

enum {
    LINDEN_UNARY = 1,    /* it is applied to A, which B repeats */
    LINDEN_ON_REALS = 2, /* it is in LINDEN_REAL_OPERATIONS */
    LINDEN_COMPARES = 4  /* it gives a boolean */
};

/* Each operation and its traits.  Unless it says otherwise, it is the Scheme procedure of that
 * name. */
/* clang-format off */
#define LINDEN_OPERATIONS(X)                                                                       \
    X(SAME, LINDEN_COMPARES) /* whether A and B are the same bits */                               \
    X(ADD, LINDEN_ON_REALS)      X(SUBTRACT, LINDEN_ON_REALS)                                      \
    X(MULTIPLY, LINDEN_ON_REALS) X(DIVIDE, LINDEN_ON_REALS)                                        \
    X(LESS, LINDEN_ON_REALS | LINDEN_COMPARES)                                                     \
    X(LESS_OR_EQUAL, LINDEN_ON_REALS | LINDEN_COMPARES)                                            \
    X(EQUAL, LINDEN_ON_REALS | LINDEN_COMPARES)                                                    \
    X(MIN, 0) X(MAX, 0) X(EXPT, 0) X(ATAN2, 0) X(MODULO, 0) X(REMAINDER, 0) X(QUOTIENT, 0)         \
    X(FLOOR_QUOTIENT, 0) X(FLOOR_REMAINDER, 0) X(TRUNCATE_QUOTIENT, 0) X(TRUNCATE_REMAINDER, 0)    \
    X(ABS, LINDEN_UNARY)   X(SQRT, LINDEN_UNARY)    X(INEXACT, LINDEN_UNARY)                       \
    X(FLOOR, LINDEN_UNARY) X(CEILING, LINDEN_UNARY) X(TRUNCATE, LINDEN_UNARY)                      \
    X(ROUND, LINDEN_UNARY) X(EXACT, LINDEN_UNARY)                                                  \
    X(SIN, LINDEN_UNARY)   X(COS, LINDEN_UNARY)     X(TAN, LINDEN_UNARY)                           \
    X(ASIN, LINDEN_UNARY)  X(ACOS, LINDEN_UNARY)    X(ATAN, LINDEN_UNARY)                          \
    X(SINH, LINDEN_UNARY)  X(COSH, LINDEN_UNARY)    X(TANH, LINDEN_UNARY)                          \
    X(EXP, LINDEN_UNARY)   X(LOG, LINDEN_UNARY)     X(LOG10, LINDEN_UNARY)                         \
    X(SINGLE, LINDEN_UNARY) /* A, rounded to a 32-bit float */                                     \
    X(WHOLE, LINDEN_UNARY)  /* A, which must be an integer */                                      \
    X(WEIGHT, LINDEN_UNARY) /* A as a double, which must be finite and not negative */
/* clang-format on */

typedef enum {
#define ENUMERATE(name, traits) LINDEN_##name,
    LINDEN_OPERATIONS(ENUMERATE)
#undef ENUMERATE
        LINDEN_OPERATION_COUNT
} LindenOp;

static const uint8_t linden_operation_traits[] = {
#define LIST(name, traits) traits,
    LINDEN_OPERATIONS(LIST)
#undef LIST
};

LindenValue linden_operate_slowly(LindenOp op, LindenValue a, LindenValue b);

/* The exact number N/D, or LINDEN_BEYOND. */
LindenValue linden_fraction(int64_t n, int64_t d);

/* The operations that are one machine instruction on doubles X and Y. */
#define LINDEN_REAL_OPERATIONS(X)                                                                  \
    X(ADD, linden_real(x + y))                                                                     \
    X(SUBTRACT, linden_real(x - y))                                                                \
    X(MULTIPLY, linden_real(x *y))                                                                 \
    X(DIVIDE, linden_real(x / y))                                                                  \
    X(LESS, linden_boolean(x < y))                                                                 \
    X(LESS_OR_EQUAL, linden_boolean(x <= y))                                                       \
    X(EQUAL, linden_boolean(x == y))

LINDEN_INLINE LindenValue linden_operate(LindenOp op, LindenValue a, LindenValue b)
{
    /* Beside a double, an integer acts as one, but for a zero that divides or negates. */
    if (linden_is_real(a) ? linden_is_real(b) || (linden_is_integer(b) && b != linden_integer(0))
                          : linden_is_real(b) && linden_is_integer(a) && a != linden_integer(0)) {
        double x = linden_is_real(a) ? linden_real_of(a) : (double)linden_numerator(a);
        double y = linden_is_real(b) ? linden_real_of(b) : (double)linden_numerator(b);
        switch (op) {
#define CASE(name, result)                                                                         \
    case LINDEN_##name:                                                                            \
        return result;
            LINDEN_REAL_OPERATIONS(CASE)
#undef CASE
        default:
            break;
        }
    } else if (linden_is_integer(a) && linden_is_integer(b)) {
        int64_t m = linden_numerator(a);
        int64_t n = linden_numerator(b);
        switch (op) {
        case LINDEN_ADD:
            return linden_integer(m + n);
        case LINDEN_SUBTRACT:
            return linden_integer(m - n);
        case LINDEN_MULTIPLY:
            return __builtin_mul_overflow(m, n, &m) ? LINDEN_BEYOND : linden_integer(m);
        case LINDEN_LESS:
            return linden_boolean(m < n);
        case LINDEN_LESS_OR_EQUAL:
            return linden_boolean(m <= n);
        case LINDEN_EQUAL:
            return linden_boolean(m == n);
        default:
            break;
        }
    }
    return linden_operate_slowly(op, a, b);
}

#endif
