#include "draw/shaded/shade.h"

#include "draw/shaded/shadows.h"

/* The brightest linear light that the tone curve tells apart. */
static const float brightest = 4;

/* One receiver's share of a LindenIrradiance. */
typedef struct {
    float sun, open, lean;
} Irradiance;

/* The terms of the lighting model.  Each is a share of the sun's or the sky's color, and its
   constants were chosen by eye.  FACING is the cosine between the normal and the sun. */

/* How much of the open sky a surface faces: LEAN, and some for light that wraps round it. */
LINDEN_INLINE float sky_faced(float lean, float open, float wrap)
{
    return linden_clampf(lean + wrap * open, 0, 1);
}

static const float diffuse_wrap = 0.3F;

/* Light from the sky, and what the ground and the neighbours throw back. */
LINDEN_INLINE float ambient_term(const Irradiance *light, const float normal[3], float facing)
{
    const float everywhere = 0.11F;
    const float in_the_open = 0.28F;
    const float from_the_sky = 0.36F;
    /* Fill light keeps the form of what lies in deep shade. */
    const float fill_from_eye = 0.10F;
    const float fill_from_sun = 0.06F;
    const float fill_in_shade = 0.6F;
    return everywhere + in_the_open * light->open +
           from_the_sky * sky_faced(light->lean, light->open, diffuse_wrap) +
           (fill_from_eye * normal[2] + fill_from_sun * facing) * (fill_in_shade + light->open);
}

/* Light that falls on the far side of a sheet. */
LINDEN_INLINE float backlight_term(const Irradiance *light, float facing, float glow)
{
    const float everywhere = 0.10F;
    const float from_the_sky = 0.45F;
    return linden_clampf(-facing, 0, 1) * light->sun +
           glow * (everywhere + from_the_sky * sky_faced(-light->lean, light->open, diffuse_wrap));
}

/* The sun's highlight, after Blinn and Phong, and the sky's reflection at a grazing angle. */
LINDEN_INLINE float specular_term(const Irradiance *light, const float normal[3],
                                  const float halfway[3], float gloss, float direct)
{
    const float dullest_exponent = 20;
    const float exponent_range = 120;
    const float highlight = 0.65F;
    const float sheen = 0.16F;
    const float sheen_wrap = 0.2F;
    float cosine = linden_clampf(linden_dot3(normal, halfway), 0, 1);
    float grazing = 1 - linden_clampf(normal[2], 0, 1);
    /* Schlick's stand-in for the cosine to a power. */
    float peak = cosine / (cosine + (dullest_exponent + exponent_range * gloss) * (1 - cosine));
    return gloss * (highlight * peak * peak * direct +
                    sheen * grazing * grazing * sky_faced(light->lean, light->open, sheen_wrap));
}

/* Light that comes through a leaf has met the pigment twice, so it is warmer and more saturated. */
LINDEN_INLINE float transmission_filter(const float albedo[3], size_t channel)
{
    static const float warmth[] = {1.1F, 1.05F, 0.8F};
    const float unfiltered = 0.35F;
    const float filtered = 0.75F;
    float strongest = albedo[0] > albedo[1] ? albedo[0] : albedo[1];
    strongest = (strongest > albedo[2] ? strongest : albedo[2]) + 1e-6F;
    return warmth[channel] * (unfiltered + filtered * albedo[channel] / strongest);
}

static const float diffuse_share = 0.92F;

/* Gives the linear light that leaves each fragment for the eye. */
LINDEN_INLINE void reflect(const LindenLight *light, const LindenFragments *batch,
                           const LindenIrradiance *found, LindenTones *restrict levels)
{
    for (size_t i = 0; i < batch->receivers.count; i++) {
        const Irradiance own = {found->sun[i], found->open[i], found->lean[i]};
        const float normal[] = {batch->normal[0][i], batch->normal[1][i], batch->normal[2][i]};
        const float albedo[] = {batch->albedo[0][i], batch->albedo[1][i], batch->albedo[2][i]};
        float facing = linden_dot3(normal, light->sun);
        float direct = linden_clampf(facing, 0, 1) * own.sun;
        float ambient = ambient_term(&own, normal, facing);
        float transmitted = batch->translucency[i] * backlight_term(&own, facing, light->glow);
        float specular = specular_term(&own, normal, light->halfway, batch->gloss[i], direct);
        LINDEN_EACH_OF_3 (c) {
            float from_sun = diffuse_share * direct + transmitted * transmission_filter(albedo, c);
            levels->at[c][i] =
                albedo[c] * (light->sunlight[c] * from_sun + light->skylight[c] * ambient) +
                specular * light->sunlight[c];
        }
    }
}

/* Turns COUNT levels of linear light into sRGB. */
LINDEN_INLINE void apply_tone_curve(const LindenShader *shader, LindenTones *restrict tones,
                                    size_t count)
{
    for (size_t c = 0; c < 3; c++)
        for (size_t i = 0; i < count; i++) {
            float root = sqrtf(linden_clampf(tones->at[c][i] / brightest, 0, 1));
            tones->at[c][i] = shader->tones[(int)(root * LINDEN_TONES + 0.5F)];
        }
}

/* Mixes the horizon's color into the TONES of what is far off. */
static void add_haze(const LindenScenery *scenery, const LindenCamera *camera,
                     const LindenReceivers *receivers, LindenTones *tones)
{
    LindenVector eye = linden_into(&camera->axes, linden_minus(scenery->eye, camera->target));
    for (size_t i = 0; i < receivers->count; i++) {
        LindenVector place = {receivers->place[0][i], receivers->place[1][i],
                              receivers->place[2][i]};
        float clearness =
            linden_clearness(scenery, linden_distance(linden_times(place, 1 / camera->scale), eye));
        for (size_t c = 0; c < 3; c++)
            tones->at[c][i] =
                linden_from_linear(scenery->horizon[c] * (1 - clearness) +
                                   linden_linear[(int)(tones->at[c][i] + 0.5F)] * clearness);
    }
}

LINDEN_VECTORISED void linden_shade_fragments(const LindenShader *shader,
                                              const LindenCamera *camera,
                                              const LindenFragments *batch,
                                              LindenTones *restrict tones)
{
    LindenIrradiance found;
    linden_find_irradiance(&shader->light, &batch->receivers, &found);
    reflect(&shader->light, batch, &found, tones);
    apply_tone_curve(shader, tones, batch->receivers.count);
    if (shader->scenery.haze > 0)
        add_haze(&shader->scenery, camera, &batch->receivers, tones);
}

/* Samples that wait to be shaded.  Each stands for WEIGHT of a pixel's, and joins its SUM. */
typedef struct {
    size_t count;
    LindenSample samples[LINDEN_RECEIVERS];
    LindenPixelSum *sums[LINDEN_RECEIVERS];
    float weights[LINDEN_RECEIVERS];
} Queue;

LINDEN_INLINE void shade_queue(const LindenShader *shader, const LindenScan *scan, Queue *queue)
{
    LindenFragments batch;
    LindenTones tones;
    linden_sample_facets(&batch, &shader->light, scan, queue->samples, queue->count);
    linden_shade_fragments(shader, &scan->camera, &batch, &tones);
    for (size_t i = 0; i < batch.receivers.count; i++) {
        LINDEN_EACH_OF_3 (c)
            queue->sums[i]->sum[c] += queue->weights[i] * tones.at[c][i];
        queue->sums[i]->count += queue->weights[i];
    }
    queue->count = 0;
}

/* A bit for each of a pixel's IDS that is ID. */
LINDEN_INLINE unsigned samples_with(const uint32_t *ids, uint32_t id)
{
    static const unsigned bits[LINDEN_SAMPLES] = {1, 2, 4, 8, 16, 32, 64, 128};
    unsigned mask = 0;
    LINDEN_EACH_SAMPLE (i)
        mask |= -(unsigned)(ids[i] == id) & bits[i];
    return mask;
}

/* Each primitive is shaded at the first of a pixel's samples that sees it, and counts for all
   that do. */
LINDEN_INLINE void queue_pixel(Queue *queue, const LindenShader *shader, const LindenScan *scan,
                               int x, int y, LindenPixelSum *sum)
{
    size_t place = ((size_t)y * scan->stride + (size_t)x) * LINDEN_SAMPLES;
    uint32_t *ids = scan->ids + place;
    size_t first = queue->count;
    for (unsigned left = ~samples_with(ids, 0) & ((1U << LINDEN_SAMPLES) - 1); left;) {
        int i = __builtin_ctz(left);
        const LindenFacet *facet = &scan->facets.at[ids[i] - 1];
        unsigned mask = shader->once_a_pixel ? left : samples_with(ids, ids[i]);
        left &= ~mask;
        size_t k = first;
        while (k < queue->count && queue->samples[k].facet->appearance != facet->appearance)
            k++;
        if (k == queue->count) {
            queue->count++;
            queue->samples[k] =
                (LindenSample){facet,
                               {(float)x + linden_sample_x[i], (float)y + linden_sample_y[i],
                                scan->depth[place + (size_t)i]}};
            queue->sums[k] = sum;
            queue->weights[k] = 0;
        }
        queue->weights[k] += (float)__builtin_popcount(mask);
    }
    memset(ids, 0, LINDEN_SAMPLES * sizeof *ids);
}

LINDEN_VECTORISED void linden_shade_pixels(const LindenShader *shader, LindenScan *scan,
                                           LindenPixelBox box, LindenPixelSum *sums)
{
    Queue queue;
    queue.count = 0;
    for (int y = box.top; y < box.bottom; y++)
        for (int x = box.left; x < box.right; x++) {
            if (queue.count > LINDEN_RECEIVERS - LINDEN_SAMPLES)
                shade_queue(shader, scan, &queue);
            sums[y * LINDEN_TILE + x] = (LindenPixelSum){0};
            queue_pixel(&queue, shader, scan, x, y, &sums[y * LINDEN_TILE + x]);
        }
    shade_queue(shader, scan, &queue);
}

/* Linear up to a knee, and then a shoulder that keeps the form of pale surfaces in full sun. */
static float tone_curve(float level)
{
    const float knee = 0.7F;
    /* This hyperbola leaves the knee with a slope of 1, and tends to 1. */
    return level < knee ? level : 1 - 0.09F / (level - 0.4F);
}

void linden_shader_begin(LindenShader *shader, const LindenFraming *framing)
{
    shader->scenery = linden_scenery(framing);
    shader->once_a_pixel = framing->draft;
    for (size_t i = 0; i <= LINDEN_TONES; i++) {
        float root = (float)i / LINDEN_TONES;
        shader->tones[i] = linden_from_linear(tone_curve(brightest * root * root));
    }
    linden_light_begin(&shader->light, framing);
}
