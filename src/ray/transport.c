#include "ray/transport.h"

enum {
    MOST_COPIES = 10000,     /* of the plants that reach into one cell of a period */
    MOST_CROSSINGS = 100000, /* of cells, by a ray that is all but level */
    MOST_BOUNCES = 1000,
    MOST_LAYERS = 64 /* of translucent surfaces */
};

/* A path that carries less than this goes on only by chance, and then carries more. */
static const float roulette_from = 0.5F;

void linden_make_periodic(LindenEnvironment *environment, LindenRayScene *scene)
{
    const double inset = 0.0137; /* keeps the cell's walls off the surfaces that bound the plants */
    LindenVector period = environment->period;
    LindenBox box = linden_scene_box(scene);
    if (!scene->root->pieces.count)
        return;
    environment->corner = linden_along(box.low, period, -inset);
    double across = ceil((box.high.x - environment->corner.x) / period.x);
    double deep = ceil((box.high.z - environment->corner.z) / period.z);
    if (!(across * deep <= MOST_COPIES))
        linden_fail(scene->job,
                    "the plants reach over %.3g by %.3g periods, past the limit of %d in all; give "
                    "a longer #:period",
                    across, deep, MOST_COPIES);
    size_t count = (size_t)(across * deep);
    LindenVector *shifts = linden_allocate(scene->job, count, sizeof *shifts);
    for (size_t i = 0; i < count; i++)
        shifts[i] = (LindenVector){-fmod((double)i, across) * period.x, 0,
                                   -floor((double)i / across) * period.z};
    linden_repeat_scene(scene, shifts, count);
    linden_free(shifts);
}

/* A ray's walk through the cells of a period, along x and z.  It is moved back into the one cell
   that the scene fills each time that it leaves. */
typedef struct {
    LindenRay ray;
    double gone, end;
    double next[2], stride[2]; /* how far along the ray the next wall is, and the one after that */
    LindenVector shifts[2];
} CellWalk;

static CellWalk begin_walk(const LindenEnvironment *environment, LindenRay ray)
{
    LindenBox box = linden_scene_box(environment->scene);
    double room = 1e-4 * environment->scene->unit;
    double to_low = (box.low.y - room - ray.origin.y) / ray.direction.y;
    double to_high = (box.high.y + room - ray.origin.y) / ray.direction.y;
    CellWalk walk = {
        ray, fmax(fmin(to_low, to_high), 0), fmin(fmax(to_low, to_high), ray.length), {0},
        {0}, {{0, 0, 0}, {0, 0, 0}}};
    LindenVector start =
        linden_minus(linden_along(ray.origin, ray.direction, walk.gone), environment->corner);
    const LindenVector axes[] = {{1, 0, 0}, {0, 0, 1}};
    for (size_t k = 0; k < 2; k++) {
        double period = linden_dot(environment->period, axes[k]);
        double way = linden_dot(ray.direction, axes[k]);
        double cells = linden_dot(start, axes[k]) / period;
        walk.ray.origin = linden_along(walk.ray.origin, axes[k], -floor(cells) * period);
        walk.stride[k] = period / linden_greater(fabs(way), 1e-30);
        walk.next[k] = walk.gone +
                       walk.stride[k] * (way < 0 ? cells - floor(cells) : floor(cells) + 1 - cells);
        walk.shifts[k] = linden_times(axes[k], way < 0 ? period : -period);
    }
    return walk;
}

/* If HIT is null, any hit will do. */
static bool meets(const LindenRayScene *scene, LindenRay ray, LindenHit *hit)
{
    return hit ? linden_intersect(scene, ray, hit) : linden_occluded(scene, ray);
}

bool linden_cast(const LindenEnvironment *environment, LindenRay ray, LindenHit *hit)
{
    if (!(environment->period.x > 0) || !environment->scene->root->pieces.count)
        return meets(environment->scene, ray, hit);
    CellWalk walk = begin_walk(environment, ray);
    for (unsigned crossed = 0; walk.gone < walk.end && crossed < MOST_CROSSINGS; crossed++) {
        size_t k = walk.next[1] < walk.next[0];
        LindenRay within = {linden_along(walk.ray.origin, ray.direction, walk.gone), ray.direction,
                            fmin(walk.next[k], walk.end) - walk.gone};
        if (meets(environment->scene, within, hit)) {
            if (hit)
                hit->distance += walk.gone;
            return true;
        }
        walk.gone = walk.next[k];
        walk.next[k] += walk.stride[k];
        walk.ray.origin = linden_plus(walk.ray.origin, walk.shifts[k]);
    }
    return false;
}

/* Like linden_cast, but a translucent surface stops only its share of the rays. */
static bool cast_through(const LindenEnvironment *environment, LindenRay ray,
                         LindenSampler *sampler, LindenHit *hit)
{
    double gone = 0;
    for (unsigned layer = 0; layer < MOST_LAYERS && linden_cast(environment, ray, hit); layer++) {
        unsigned alpha = linden_channel(hit->piece.color, 3);
        if (alpha == 255 ||
            ((hit->piece.sheet || !hit->back) && 255 * linden_next_sample(sampler).u < alpha)) {
            hit->distance += gone;
            return true;
        }
        gone += hit->distance;
        ray = (LindenRay){linden_along(hit->point, hit->normal, -hit->clearance), ray.direction,
                          ray.length - hit->distance};
    }
    return false;
}

static bool is_underground(const LindenEnvironment *environment, LindenRay ray)
{
    return environment->has_ground && ray.origin.y < environment->ground;
}

bool linden_interact(const LindenEnvironment *environment, LindenRay ray, double footprint,
                     double spread, LindenSampler *sampler, LindenInteraction *interaction)
{
    double to_ground =
        environment->has_ground && ray.direction.y < 0 && !is_underground(environment, ray)
            ? (environment->ground - ray.origin.y) / ray.direction.y
            : INFINITY;
    /* What lies on the ground comes before it. */
    ray.length = to_ground + 1e-5 * (to_ground + environment->scene->unit);
    LindenHit hit;
    bool found = cast_through(environment, ray, sampler, &hit);
    if (found) {
        *interaction = (LindenInteraction){.point = hit.point,
                                           .normal = hit.normal,
                                           .distance = hit.distance,
                                           .clearance = hit.clearance};
    } else if (to_ground < INFINITY) {
        *interaction =
            (LindenInteraction){.point = linden_along(ray.origin, ray.direction, to_ground),
                                .normal = {0, 1, 0},
                                .distance = to_ground,
                                .clearance = 1e-5 * environment->scene->unit,
                                .on_ground = true};
        interaction->point.y = environment->ground;
    } else {
        return false;
    }
    interaction->bsdf.normal = interaction->normal;
    environment->describe(environment, found ? &hit : NULL,
                          footprint + spread * interaction->distance, interaction);
    return true;
}

LindenRay linden_leaving(const LindenInteraction *at, LindenVector direction)
{
    double side = linden_dot(direction, at->normal) < 0 ? -1 : 1;
    return (LindenRay){linden_along(at->point, at->normal, side * at->clearance), direction,
                       INFINITY};
}

bool linden_sample_sun(const LindenEnvironment *environment, LindenSampler *sampler, LindenSun *sun)
{
    if (!environment->sun_count)
        return false;
    *sun = *environment->suns;
    if (environment->sun_count > 1) {
        /* Each is as likely as it is bright. */
        double total = 0;
        for (size_t i = 0; i < environment->sun_count; i++)
            total += linden_band_sum(&environment->suns[i].light);
        double rest = total * linden_next_sample(sampler).u;
        for (size_t i = 0; i < environment->sun_count && rest >= 0; i++) {
            *sun = environment->suns[i];
            rest -= linden_band_sum(&sun->light);
        }
        float per_chance = (float)total / linden_band_sum(&sun->light);
        LINDEN_EACH_BAND (band)
            sun->light.at[band] *= per_chance;
    }
    if (environment->sun_radius > 0) {
        LindenSample on_disc = linden_next_sample(sampler);
        sun->direction = linden_about(
            sun->direction, 1 - on_disc.u * environment->sun_radius * environment->sun_radius / 2,
            on_disc.v);
    }
    return true;
}

bool linden_escapes(const LindenEnvironment *environment, LindenRay ray, LindenSampler *sampler)
{
    if (environment->has_ground && (ray.direction.y < 0 || is_underground(environment, ray)))
        return false;
    LindenHit hit;
    return environment->scene->translucent ? !cast_through(environment, ray, sampler, &hit)
                                           : !linden_cast(environment, ray, NULL);
}

LindenSpectrum linden_direct_light(const LindenEnvironment *environment,
                                   const LindenInteraction *at, LindenVector out,
                                   LindenSampler *sampler)
{
    LindenSpectrum result = {{0}};
    LindenSun sun;
    if (!linden_sample_sun(environment, sampler, &sun))
        return result;
    LindenSpectrum scattered = linden_evaluate_bsdf(&at->bsdf, out, sun.direction);
    if (linden_band_sum(&scattered) > 0 &&
        linden_escapes(environment, linden_leaving(at, sun.direction), sampler))
        linden_add_product(&result, &scattered, &sun.light, 1);
    return result;
}

/* Picks the RAY along which light comes to AT, and returns its weight. */
static LindenSpectrum bounce(const LindenInteraction *at, LindenVector out, double lobe,
                             LindenSampler *sampler, LindenRay *ray)
{
    LindenBsdfSample sample = linden_sample_bsdf(&at->bsdf, out, lobe, linden_next_sample(sampler));
    /* A smooth normal can send a ray to the wrong side of its triangle.  Dropping it would lose
     * light. */
    double rise = linden_dot(sample.in, at->normal);
    *ray = linden_leaving(at, (rise < 0) == sample.transmitted
                                  ? sample.in
                                  : linden_along(sample.in, at->normal, -2 * rise));
    return sample.weight;
}

static void add_sky(const LindenEnvironment *environment, LindenVector direction,
                    const LindenSpectrum *weight, LindenSpectrum *sum)
{
    if (direction.y > 0 || environment->sky_below)
        linden_add_product(sum, weight, &environment->uniform_sky, 1);
    if (direction.y > 0)
        linden_add_product(sum, weight, &environment->overcast_sky, 3 * (1 + 2 * direction.y) / 7);
}

static float strongest(const LindenSpectrum *spectrum)
{
    float most = 0;
    LINDEN_EACH_BAND (band)
        most = spectrum->at[band] > most ? spectrum->at[band] : most;
    return most;
}

LindenSpectrum linden_radiance(const LindenEnvironment *environment, LindenRay ray,
                               LindenSampler *sampler)
{
    LindenSpectrum sum = {{0}};
    LindenSpectrum throughput;
    LINDEN_EACH_BAND (band)
        throughput.at[band] = 1;
    for (unsigned bounces = 0; bounces < MOST_BOUNCES && !is_underground(environment, ray);
         bounces++) {
        LindenInteraction at;
        if (!linden_interact(environment, ray, INFINITY, 0, sampler, &at)) {
            add_sky(environment, ray.direction, &throughput, &sum);
            break;
        }
        /* A highlight seen at second hand would only be a speck of noise. */
        at.bsdf.gloss = 0;
        LindenVector out = linden_times(ray.direction, -1);
        LindenSpectrum direct = linden_direct_light(environment, &at, out, sampler);
        linden_add_product(&sum, &throughput, &direct, 1);
        LindenSample choices = linden_next_sample(sampler);
        LindenSpectrum weight = bounce(&at, out, choices.u, sampler, &ray);
        LINDEN_EACH_BAND (band)
            throughput.at[band] *= weight.at[band];
        float survival = linden_clampf(strongest(&throughput) / roulette_from, 0, 1);
        if (!(choices.v < survival))
            break;
        LINDEN_EACH_BAND (band)
            throughput.at[band] /= survival;
    }
    return sum;
}

LindenSpectrum linden_indirect_light(const LindenEnvironment *environment,
                                     const LindenInteraction *at, LindenVector out,
                                     LindenSampler *sampler)
{
    LindenSpectrum result = {{0}};
    LindenRay ray;
    LindenSpectrum weight = bounce(at, out, linden_next_sample(sampler).u, sampler, &ray);
    if (linden_band_sum(&weight) > 0) {
        LindenSpectrum radiance = linden_radiance(environment, ray, sampler);
        linden_add_product(&result, &weight, &radiance, 1);
    }
    return result;
}
