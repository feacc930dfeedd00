/* How a surface scatters light: it reflects and transmits diffusely, under a glossy coat.  It never
   gives out more than it receives, and if it absorbs nothing it gives out just that. */
#ifndef LINDEN_BSDF_H
#define LINDEN_BSDF_H

#include "core/base/vector.h"
#include "core/turtle/material.h"
#include "ray/sampler.h"

/* Declares BAND and runs it over a spectrum. */
#define LINDEN_EACH_BAND(band) for (size_t(band) = 0; (band) < LINDEN_WAVEBANDS; (band)++)

/* SUM + A B S */
static inline void linden_add_product(LindenSpectrum *sum, const LindenSpectrum *a,
                                      const LindenSpectrum *b, double s)
{
    LINDEN_EACH_BAND (band)
        sum->at[band] += a->at[band] * b->at[band] * (float)s;
}

static inline float linden_band_sum(const LindenSpectrum *spectrum)
{
    float sum = 0;
    LINDEN_EACH_BAND (band)
        sum += spectrum->at[band];
    return sum;
}

typedef struct {
    LindenVector normal; /* on the side from which it is seen */
    LindenSpectrum reflectance, transmittance;
    float gloss;
} LindenBsdf;

/* Of light from the unit vector IN, the radiance that leaves along OUT: pi times the BSDF, times
   the cosine of incidence. */
LindenSpectrum linden_evaluate_bsdf(const LindenBsdf *bsdf, LindenVector out, LindenVector in);

typedef struct {
    LindenVector in;
    LindenSpectrum weight;
    bool transmitted;
} LindenBsdfSample;

/* Picks a direction to look for light in.  LOBE, from 0 to 1, picks which way it scatters. */
LindenBsdfSample linden_sample_bsdf(const LindenBsdf *bsdf, LindenVector out, double lobe,
                                    LindenSample sample);

/* A unit vector at the angle with COSINE from the unit vector AXIS, and so many TURNS round it. */
LindenVector linden_about(LindenVector axis, double cosine, double turns);

#endif
