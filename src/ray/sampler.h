/* Numbers for Monte Carlo estimates that are spread more evenly than random ones: pairs from
   Sobol's sequence, shuffled and scrambled by hashing (Burley, 2020).  They depend only on SEED,
   INDEX and how many were taken before, so no result depends on threads. */
#ifndef LINDEN_SAMPLER_H
#define LINDEN_SAMPLER_H

#include "core/base/basics.h"
#include "core/base/random.h"

typedef struct {
    uint64_t seed;  /* of the estimate: a pixel, or an organ */
    uint32_t index; /* of the sample in it */
} LindenSampler;

/* Each is in [0, 1). */
typedef struct {
    double u, v;
} LindenSample;

static inline uint32_t linden_reverse_bits(uint32_t x)
{
    x = __builtin_bswap32(x);
    x = (x & 0x0F0F0F0FU) << 4 | (x >> 4 & 0x0F0F0F0FU);
    x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
    return (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
}

/* Flips each bit by a hash of the bits below it, after Laine and Karras. */
static inline uint32_t linden_scramble(uint32_t x, uint32_t seed)
{
    x += seed;
    x ^= x * 0x6C50B47CU;
    x ^= x * 0xB82F1E52U;
    x ^= x * 0xC7AFE638U;
    return x ^ x * 0x8D22F6E6U;
}

static inline LindenSample linden_next_sample(LindenSampler *sampler)
{
    uint64_t bits = sampler->seed = linden_mix(sampler->seed + 1);
    uint32_t first =
        linden_reverse_bits(linden_scramble(linden_reverse_bits(sampler->index), (uint32_t)bits));
    /* Sobol's second dimension multiplies the index by Pascal's triangle, modulo 2. */
    uint32_t second = first ^ first >> 16;
    second ^= (second & 0xFF00FF00U) >> 8;
    second ^= (second & 0xF0F0F0F0U) >> 4;
    second ^= (second & 0xCCCCCCCCU) >> 2;
    second ^= (second & 0xAAAAAAAAU) >> 1;
    return (LindenSample){
        linden_reverse_bits(linden_scramble(first, (uint32_t)(bits >> 32))) * 0x1p-32,
        linden_reverse_bits(linden_scramble(second, (uint32_t)(bits >> 16))) * 0x1p-32};
}

#endif
