/* Keyed random numbers.  A draw depends only on the step's key, the module's
   position in its word (brackets counted) and the number of draws before it in
   the same rule.  These formulas fix the plant that a seed gives: never change them. */
#ifndef LINDEN_RANDOM_H
#define LINDEN_RANDOM_H

#include <math.h>
#include <stdint.h>

/* The finaliser of Steele, Lea and Flood's SplitMix64, with Stafford's constants. */
static inline uint64_t linden_mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

static inline uint64_t linden_seed(uint64_t key, uint64_t position)
{
    return key + (position + 1) * UINT64_C(0x9E3779B97F4A7C15);
}

/* A key for work that hangs on SEED: a module's recursive successor, or a step's decomposition. */
static inline uint64_t linden_subkey(uint64_t seed) { return linden_mix(~seed); }

/* In [0, 1). */
static inline double linden_draw(uint64_t seed, uint64_t number)
{
    uint64_t bits = linden_mix(seed + number * UINT64_C(0xD1B54A32D192ED03));
    return (double)(int64_t)(bits >> 11) * 0x1p-53;
}

static inline double linden_uniform(uint64_t seed, uint64_t number, double low, double high)
{
    return low + (high - low) * linden_draw(seed, number);
}

/* Box-Muller, with the second uniform taken from a subkey so that it counts as one draw. */
static inline double linden_normal(uint64_t seed, uint64_t number, double mean, double deviation)
{
    double radius = sqrt(-2 * log(1 - linden_draw(seed, number)));
    return mean + deviation * radius * cos(2 * M_PI * linden_draw(linden_subkey(seed), number));
}

#endif
