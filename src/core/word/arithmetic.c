#include "core/word/arithmetic.h"

#include <float.h>

#include <math.h>
#include <stdlib.h>

LindenValue linden_fraction(int64_t n, int64_t d)
{
    if (d == 0 || n == INT64_MIN || d == INT64_MIN)
        return LINDEN_BEYOND;
    if (d == 1)
        return linden_integer(n);
    int64_t divisor = llabs(d);
    for (int64_t rest = llabs(n); rest;) {
        int64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    n = n / divisor * (d < 0 ? -1 : 1);
    d = llabs(d) / divisor;
    if (d == 1)
        return linden_integer(n);
    if (llabs(n) >= 1 << 23 || d >= 1 << 24)
        return LINDEN_BEYOND;
    return LINDEN_TAGGED(LINDEN_RATIO, ((uint64_t)n & 0xFFFFFF) << 24 | (uint64_t)d);
}

static int64_t floor_divide(int64_t n, int64_t d)
{
    return n / d - (n % d != 0 && (n < 0) != (d < 0));
}

/* P/D and Q/D are the operands over a common denominator. */
static LindenValue operate_on_fractions(LindenOp op, int64_t p, int64_t q, int64_t d)
{
    switch (op) {
    case LINDEN_ADD:
        return linden_fraction(p + q, d);
    case LINDEN_SUBTRACT:
        return linden_fraction(p - q, d);
    case LINDEN_DIVIDE:
        return linden_fraction(p, q);
    case LINDEN_LESS:
        return linden_boolean(p < q);
    case LINDEN_LESS_OR_EQUAL:
        return linden_boolean(p <= q);
    case LINDEN_EQUAL:
        return linden_boolean(p == q);
    case LINDEN_MIN:
        return linden_fraction(p < q ? p : q, d);
    case LINDEN_MAX:
        return linden_fraction(p > q ? p : q, d);
    case LINDEN_FLOOR_QUOTIENT:
        return q ? linden_integer(floor_divide(p, q)) : LINDEN_BEYOND;
    case LINDEN_FLOOR_REMAINDER:
        return q ? linden_fraction(p - q * floor_divide(p, q), d) : LINDEN_BEYOND;
    case LINDEN_TRUNCATE_QUOTIENT:
        return q ? linden_integer(p / q) : LINDEN_BEYOND;
    case LINDEN_TRUNCATE_REMAINDER:
        return q ? linden_fraction(p % q, d) : LINDEN_BEYOND;
    default:
        return LINDEN_BEYOND;
    }
}

static LindenValue operate_exactly(LindenOp op, LindenValue a, LindenValue b)
{
    int64_t m = linden_numerator(a);
    int64_t n = linden_numerator(b);
    int64_t d = linden_denominator(a) * linden_denominator(b);
    int64_t p = 0;
    int64_t q = 0;
    if (op == LINDEN_MULTIPLY)
        return __builtin_mul_overflow(m, n, &p) ? LINDEN_BEYOND : linden_fraction(p, d);
    /* One operand is a ratio whenever a product is large, so their sum needs one spare bit. */
    if (__builtin_mul_overflow(m, 2 * linden_denominator(b), &p) ||
        __builtin_mul_overflow(n, 2 * linden_denominator(a), &q))
        return LINDEN_BEYOND;
    return operate_on_fractions(op, p / 2, q / 2, d);
}

/* At least one of A and B is a double. */
static LindenValue operate_inexactly(LindenOp op, LindenValue a, LindenValue b)
{
    double x = linden_number(a);
    double y = linden_number(b);
    /* Guile compares a ratio with a double exactly. */
    bool ratio = linden_tag(a) == LINDEN_RATIO || linden_tag(b) == LINDEN_RATIO;
    switch (op) {
    case LINDEN_SUBTRACT:
        return linden_real(a == linden_integer(0) ? -y : x - y);
    case LINDEN_DIVIDE:
        return b == linden_integer(0) ? LINDEN_BEYOND : linden_real(x / y);
    case LINDEN_LESS:
    case LINDEN_LESS_OR_EQUAL:
    case LINDEN_EQUAL:
        if (ratio && x == y && fmod(x * 0x1p24, 1) != 0)
            return LINDEN_BEYOND;
        return linden_boolean(op == LINDEN_LESS ? x < y : op == LINDEN_EQUAL ? x == y : x <= y);
    case LINDEN_ADD:
        return linden_real(x + y);
    case LINDEN_MULTIPLY:
        return linden_real(x * y);
    case LINDEN_MIN:
    case LINDEN_MAX:
        if (isnan(x) || isnan(y) || (x == y && signbit(x) != signbit(y)))
            return LINDEN_BEYOND;
        return linden_real((x < y) == (op == LINDEN_MIN) ? x : y);
    case LINDEN_FLOOR_QUOTIENT:
        return y == 0 ? LINDEN_BEYOND : linden_real(floor(x / y));
    case LINDEN_FLOOR_REMAINDER:
        return y == 0 ? LINDEN_BEYOND : linden_real(x - y * floor(x / y));
    case LINDEN_TRUNCATE_QUOTIENT:
        return y == 0 ? LINDEN_BEYOND : linden_real(trunc(x / y));
    case LINDEN_TRUNCATE_REMAINDER:
        return y == 0 ? LINDEN_BEYOND : linden_real(x - y * trunc(x / y));
    default:
        return LINDEN_BEYOND;
    }
}

static bool is_whole(LindenValue v)
{
    double x = linden_number(v);
    return isfinite(x) && x == floor(x);
}

/* Guile raises to a whole power by squaring, which rounds otherwise than pow. */
static LindenValue whole_power(LindenValue base, int64_t exponent)
{
    if (exponent < 0 && linden_number(base) == 0)
        return LINDEN_BEYOND;
    LindenValue result = linden_integer(1);
    if (exponent < 0)
        base = linden_operate(LINDEN_DIVIDE, result, base);
    for (int64_t rest = llabs(exponent); rest; rest /= 2) {
        if (rest % 2)
            result = linden_operate(LINDEN_MULTIPLY, result, base);
        if (rest > 1)
            base = linden_operate(LINDEN_MULTIPLY, base, base);
    }
    return result;
}

static LindenValue power(LindenValue a, LindenValue b)
{
    double x = linden_number(a);
    double y = linden_number(b);
    if (!is_whole(b))
        return x >= 0 ? linden_real(pow(x, y)) : LINDEN_BEYOND;
    if (fabs(y) > 0x1p46)
        return LINDEN_BEYOND;
    LindenValue result = whole_power(linden_is_real(b) ? linden_real(x) : a, (int64_t)y);
    return linden_is_real(b) ? linden_operate(LINDEN_INEXACT, result, result) : result;
}

static LindenValue square_root(LindenValue a)
{
    double x = linden_number(a);
    if (x < 0)
        return LINDEN_BEYOND;
    if (!linden_is_real(a)) {
        int64_t n = (int64_t)sqrt((double)linden_numerator(a));
        int64_t d = (int64_t)sqrt((double)linden_denominator(a));
        if (n * n == linden_numerator(a) && d * d == linden_denominator(a))
            return linden_fraction(n, d);
    }
    return linden_real(sqrt(x));
}

/* WHOLE is A rounded; the result is as exact as A. */
static LindenValue rounded(LindenValue a, double whole)
{
    return linden_is_real(a) ? linden_real(whole) : linden_integer((int64_t)whole);
}

/* Guile's rounding to even, which takes small negative numbers to positive zero. */
static double round_to_even(double x)
{
    if (x == floor(x))
        return x;
    double above = floor(x + 0.5);
    return above == x + 0.5 && above / 2 != floor(above / 2) ? above - 1 : above;
}

/* A function that Guile keeps exact at one point: at AT it gives IS. */
static LindenValue exact_at(LindenValue a, int64_t at, int64_t is, double elsewhere)
{
    if (a == linden_integer(at))
        return linden_integer(is);
    return isnan(elsewhere) ? LINDEN_BEYOND : linden_real(elsewhere);
}

static LindenValue operate_on_one(LindenOp op, LindenValue a)
{
    double x = linden_number(a);
    switch (op) {
    case LINDEN_ABS:
        return signbit(x) ? linden_operate(LINDEN_SUBTRACT, linden_integer(0), a) : a;
    case LINDEN_SQRT:
        return square_root(a);
    case LINDEN_FLOOR:
        return rounded(a, floor(x));
    case LINDEN_CEILING:
        return rounded(a, ceil(x));
    case LINDEN_TRUNCATE:
        return rounded(a, trunc(x));
    case LINDEN_ROUND:
        return rounded(a, round_to_even(x));
    case LINDEN_SIN:
        return exact_at(a, 0, 0, sin(x));
    case LINDEN_COS:
        return exact_at(a, 0, 1, cos(x));
    case LINDEN_TAN:
        return exact_at(a, 0, 0, tan(x));
    case LINDEN_ASIN:
        return exact_at(a, 0, 0, asin(x));
    case LINDEN_ACOS:
        return exact_at(a, 1, 0, acos(x));
    case LINDEN_ATAN:
        return exact_at(a, 0, 0, atan(x));
    case LINDEN_EXP:
        return linden_real(exp(x));
    case LINDEN_LOG:
        return x > 0 && linden_tag(a) != LINDEN_RATIO ? linden_real(log(x)) : LINDEN_BEYOND;
    case LINDEN_SINH:
        return exact_at(a, 0, 0, sinh(x));
    case LINDEN_COSH:
        return exact_at(a, 0, 1, cosh(x));
    case LINDEN_TANH:
        return exact_at(a, 0, 0, tanh(x));
    case LINDEN_LOG10:
        return x > 0 && linden_tag(a) != LINDEN_RATIO ? linden_real(log10(x)) : LINDEN_BEYOND;
    case LINDEN_INEXACT:
        return linden_real(x);
    case LINDEN_SINGLE:
        return fabs(x) <= FLT_MAX ? linden_real((float)x) : LINDEN_BEYOND;
    case LINDEN_EXACT:
        if (!linden_is_real(a))
            return a;
        return is_whole(a) && fabs(x) < 0x1p47 ? linden_integer((int64_t)x) : LINDEN_BEYOND;
    case LINDEN_WHOLE:
        return is_whole(a) ? a : LINDEN_BEYOND;
    case LINDEN_WEIGHT:
        return x >= 0 && isfinite(x) ? linden_real(x) : LINDEN_BEYOND;
    default:
        return LINDEN_BEYOND;
    }
}

LindenValue linden_operate_slowly(LindenOp op, LindenValue a, LindenValue b)
{
    if (op == LINDEN_SAME)
        return linden_boolean(a == b);
    if (!linden_is_number(a) || !linden_is_number(b))
        return LINDEN_BEYOND;
    if (linden_operation_traits[op] & LINDEN_UNARY)
        return operate_on_one(op, a);
    if (op == LINDEN_MODULO || op == LINDEN_REMAINDER || op == LINDEN_QUOTIENT) {
        /* These are other divisions, but for integers only. */
        if (!is_whole(a) || !is_whole(b))
            return LINDEN_BEYOND;
        op = op == LINDEN_MODULO      ? LINDEN_FLOOR_REMAINDER
             : op == LINDEN_REMAINDER ? LINDEN_TRUNCATE_REMAINDER
                                      : LINDEN_TRUNCATE_QUOTIENT;
    }
    if (op == LINDEN_EXPT)
        return power(a, b);
    if (op == LINDEN_ATAN2)
        return linden_real(atan2(linden_number(a), linden_number(b)));
    return linden_is_real(a) || linden_is_real(b) ? operate_inexactly(op, a, b)
                                                  : operate_exactly(op, a, b);
}
