#include "ray/bsdf.h"

LindenVector linden_about(LindenVector axis, double cosine, double turns)
{
    double sine = sqrt(linden_greater(1 - cosine * cosine, 0));
    float angle = (float)(2 * M_PI * turns);
    LindenVector x = linden_across(axis);
    return linden_unit(
        linden_out_of(&(LindenFrame){x, linden_cross(axis, x), axis},
                      (LindenVector){sine * cosf(angle), sine * sinf(angle), cosine}));
}

/* The share that the coat reflects, by Schlick's formula.  A rough coat stays dull at a grazing
 * angle. */
static double coat_share(const LindenBsdf *bsdf, LindenVector out)
{
    const double head_on = 0.075;
    const double at_grazing = 0.6;
    double grazing = 1 - linden_clamp(linden_dot(bsdf->normal, out), 0, 1);
    double square = grazing * grazing;
    return bsdf->gloss * (head_on + (at_grazing - head_on) * square * square * grazing);
}

/* The square of the coat's alpha, in the GGX distribution of microfacets. */
static double roughness(const LindenBsdf *bsdf)
{
    const double dullest = 0.45;
    const double glossiest = 0.08;
    double alpha = dullest + (glossiest - dullest) * bsdf->gloss;
    return alpha * alpha;
}

LindenSpectrum linden_evaluate_bsdf(const LindenBsdf *bsdf, LindenVector out, LindenVector in)
{
    double cosine = linden_dot(bsdf->normal, in);
    double coat = bsdf->gloss > 0 ? coat_share(bsdf, out) : 0;
    double highlight = 0;
    if (coat > 0 && cosine > 0) {
        /* The density with which linden_sample_bsdf picks IN. */
        LindenVector half = linden_unit(linden_plus(in, out));
        double tilt = linden_greater(linden_dot(half, bsdf->normal), 0);
        double spread = 1 + tilt * tilt * (roughness(bsdf) - 1);
        highlight = coat * roughness(bsdf) / (spread * spread) * tilt /
                    (4 * linden_greater(linden_dot(half, out), 0.1));
    }
    const LindenSpectrum *diffuse = cosine > 0 ? &bsdf->reflectance : &bsdf->transmittance;
    LindenSpectrum result;
    LINDEN_EACH_BAND (band)
        result.at[band] = diffuse->at[band] * (float)((1 - coat) * fabs(cosine)) + (float)highlight;
    return result;
}

LindenBsdfSample linden_sample_bsdf(const LindenBsdf *bsdf, LindenVector out, double lobe,
                                    LindenSample sample)
{
    LindenBsdfSample result = {0};
    double coat = bsdf->gloss > 0 ? coat_share(bsdf, out) : 0;
    if (lobe < coat) {
        LindenVector half = linden_about(
            bsdf->normal, sqrt((1 - sample.u) / (1 + (roughness(bsdf) - 1) * sample.u)), sample.v);
        result.in = linden_along(linden_times(out, -1), half, 2 * linden_dot(half, out));
        LINDEN_EACH_BAND (band)
            result.weight.at[band] = 1;
        return result;
    }
    float reflected = linden_band_sum(&bsdf->reflectance);
    float transmitted = linden_band_sum(&bsdf->transmittance);
    if (!(reflected + transmitted > 0))
        return result;
    result.transmitted = (lobe - coat) / (1 - coat) * (reflected + transmitted) < transmitted;
    result.in =
        linden_about(bsdf->normal, (result.transmitted ? -1 : 1) * sqrt(1 - sample.u), sample.v);
    float per_chance = (reflected + transmitted) / (result.transmitted ? transmitted : reflected);
    LINDEN_EACH_BAND (band)
        result.weight.at[band] =
            (result.transmitted ? bsdf->transmittance : bsdf->reflectance).at[band] * per_chance;
    return result;
}
