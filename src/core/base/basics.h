/* What every file may need: the integer types, and hints for the compiler. */
#ifndef LINDEN_BASICS_H
#define LINDEN_BASICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Marks a loop to compile once for each vector unit; the loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define LINDEN_VECTORISED                                                                          \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define LINDEN_VECTORISED
#endif

/* A loop over three coordinates or channels, unrolled so that they can stay in registers. */
#define LINDEN_EACH_OF_3(k) _Pragma("GCC unroll 3") for (unsigned(k) = 0; (k) < 3; (k)++)

#define LINDEN_LIKELY(condition) __builtin_expect(!!(condition), 1)

#define LINDEN_INLINE static inline __attribute__((always_inline))

/* States an invariant that the code nearby relies on, and stops if it is broken. */
#define LINDEN_CERTAIN(truth) (__builtin_expect(!(truth), 0) ? __builtin_trap() : (void)0)

static inline size_t linden_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t linden_max(size_t a, size_t b) { return a > b ? a : b; }

#endif
