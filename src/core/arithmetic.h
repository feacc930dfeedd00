/* Scheme's arithmetic on values.  Each operation gives the very result that
   Guile gives, exactness included, or LINDEN_BEYOND. */
#ifndef LINDEN_ARITHMETIC_H
#define LINDEN_ARITHMETIC_H

#include "core/instruction.h"
#include "core/value.h"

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

static inline LindenValue linden_operate(LindenOp op, LindenValue a, LindenValue b)
{
    if (linden_is_real(a) && linden_is_real(b)) {
        double x = linden_real_of(a);
        double y = linden_real_of(b);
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
