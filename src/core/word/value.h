/* A value is a module's parameter in 64 bits: a double, or a tag and a 48-bit
   payload in the space of the negative NaNs.  Each Scheme value has exactly one
   encoding, so equal bits mean equal futures. */
#ifndef LINDEN_VALUE_H
#define LINDEN_VALUE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t LindenValue;

/* The tags are the top 16 bits.  They are numbered so that each test below is one comparison:
 * numbers come first, and references last. */
typedef enum {
    LINDEN_INTEGER = 0xFFF9, /* signed, 48 bits */
    LINDEN_RATIO,            /* signed 24-bit numerator, 24-bit denominator, in lowest terms */
    LINDEN_SIMPLE,           /* one of the constants below */
    LINDEN_COLOR,            /* the host's 16-bit number for a color's name, then RGBA */
    LINDEN_OBJECT,           /* a host object */
    LINDEN_BOXED,            /* a host object that holds one too wide for the payload */
    LINDEN_CELL              /* a pair that a program has made; never in a word */
} LindenTag;

#define LINDEN_PAYLOAD ((UINT64_C(1) << 48) - 1)
#define LINDEN_TAGGED(tag, payload) ((uint64_t)(tag) << 48 | (payload))
#define LINDEN_FALSE LINDEN_TAGGED(LINDEN_SIMPLE, 0)
#define LINDEN_TRUE LINDEN_TAGGED(LINDEN_SIMPLE, 1)
#define LINDEN_VOID LINDEN_TAGGED(LINDEN_SIMPLE, 2)
#define LINDEN_NULL LINDEN_TAGGED(LINDEN_SIMPLE, 4)
/* Not a value: the result of an operation that only the host can do. */
#define LINDEN_BEYOND LINDEN_TAGGED(LINDEN_SIMPLE, 3)

static inline unsigned linden_tag(LindenValue v) { return (unsigned)(v >> 48); }
static inline bool linden_is_real(LindenValue v) { return v < LINDEN_TAGGED(LINDEN_INTEGER, 0); }
static inline bool linden_is_integer(LindenValue v) { return linden_tag(v) == LINDEN_INTEGER; }
static inline bool linden_is_number(LindenValue v) { return v < LINDEN_FALSE; }
static inline bool linden_is_object(LindenValue v) { return v >= LINDEN_TAGGED(LINDEN_OBJECT, 0); }
/* Whether only the host knows V's type: it may be a symbol, a string or any other object. */
static inline bool linden_is_hosted(LindenValue v)
{
    return v >= LINDEN_TAGGED(LINDEN_COLOR, 0) && v < LINDEN_TAGGED(LINDEN_CELL, 0);
}
static inline bool linden_is_cell(LindenValue v) { return v >= LINDEN_TAGGED(LINDEN_CELL, 0); }
static inline LindenValue linden_boolean(bool truth) { return LINDEN_FALSE + truth; }

static inline LindenValue linden_real(double x)
{
    LindenValue v;
    memcpy(&v, &x, sizeof v);
    return v;
}

static inline double linden_real_of(LindenValue v)
{
    double x;
    memcpy(&x, &v, sizeof x);
    return x;
}

static inline LindenValue linden_integer(int64_t n)
{
    const int64_t limit = INT64_C(1) << 47;
    return n >= -limit && n < limit ? LINDEN_TAGGED(LINDEN_INTEGER, (uint64_t)n & LINDEN_PAYLOAD)
                                    : LINDEN_BEYOND;
}

static inline int64_t linden_numerator(LindenValue exact)
{
    return (int64_t)(exact << 16) >> (linden_is_integer(exact) ? 16 : 40);
}

static inline int64_t linden_denominator(LindenValue exact)
{
    return linden_is_integer(exact) ? 1 : (int64_t)(exact & 0xFFFFFF);
}

/* The double nearest to any number. */
static inline double linden_number(LindenValue v)
{
    if (linden_is_real(v))
        return linden_real_of(v);
    if (linden_is_integer(v))
        return (double)linden_numerator(v);
    return (double)linden_numerator(v) / (double)linden_denominator(v);
}

#endif
