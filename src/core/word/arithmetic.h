/* Scheme's arithmetic on values.  Each operation gives the very result that
   Guile gives, exactness included, or LINDEN_BEYOND. */
#ifndef LINDEN_ARITHMETIC_H
#define LINDEN_ARITHMETIC_H

#include "core/base/basics.h"
#include "core/word/value.h"

/* clang-format off */
#define LINDEN_OPERATIONS(X)                                                                       \
    X(SAME)               /* whether A and B are the same bits */                                  \
    /* The Scheme procedure of that name, applied to A and B: */                                   \
    X(ADD) X(SUBTRACT) X(MULTIPLY) X(DIVIDE) X(LESS) X(LESS_OR_EQUAL) X(EQUAL) X(MIN) X(MAX)       \
    X(FLOOR_QUOTIENT) X(FLOOR_REMAINDER) X(TRUNCATE_QUOTIENT) X(TRUNCATE_REMAINDER)                \
    X(MODULO) X(REMAINDER) X(QUOTIENT) X(EXPT) X(ATAN2)                                            \
    /* ... applied to A, which B repeats: */                                                       \
    X(ABS) X(SQRT) X(FLOOR) X(CEILING) X(TRUNCATE) X(ROUND) X(SIN) X(COS) X(TAN)                   \
    X(ASIN) X(ACOS) X(ATAN) X(EXP) X(LOG) X(INEXACT) X(EXACT)                                      \
    X(SINH) X(COSH) X(TANH) X(LOG10)                                                               \
    X(SINGLE)             /* A, rounded to a 32-bit float */                                         \
    X(WHOLE)              /* A, which must be an integer */                                        \
    X(WEIGHT)             /* A as a double, which must be finite and not negative */
/* clang-format on */

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_OPERATIONS(ENUMERATE)
#undef ENUMERATE
        LINDEN_OPERATION_COUNT
} LindenOp;

/* Unary operations ignore B, which must repeat A. */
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
