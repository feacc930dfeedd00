#include "draw/photo/photo.h"

#include "core/base/threads.h"
#include "draw/photo/film.h"
#include "ray/seen.h"
#include "ray/transport.h"
#include "view/albedo.h"
#include "view/scenery.h"

enum {
    BAND_PIXELS = 1200000,       /* bounds the film's memory */
    BLOCK = 8,                   /* pixels along each side of a task */
    FIRST_LOOK = 4,              /* samples that tell an empty pixel from a busy one */
    SAMPLES_AT_A_TIME = 1 << 19, /* between two reports of progress */
    SAMPLES_TO_A_BOUNCE = 4      /* only one in so many follows the light that is not the sun's */
};

/* With the sun at its brightest, these multiply the settings' colors. */
static const float sun_strength = 2.3F;
static const float sky_in_sunshine[] = {0.44F, 0.53F, 0.70F};
static const double sun_radius =
    0.012; /* in radians; the true one is 0.005, but the air spreads it */

static const double usual_aperture = 0.012; /* that of a real lens, if the model is in metres */
static const double most_blur = 0.02; /* of the horizon by that lens, in the picture's widths */

typedef struct {
    LindenEnvironment environment;
    const LindenFraming *framing;
    LindenScenery scenery;
    LindenSun sun;
    float open_ground; /* the light on level ground in the open, summed over the channels */
    double aperture;
    LindenFilm film;
    int top;            /* the film's first row in the picture */
    size_t first_block; /* of those in hand */
} Photo;

/* A sheet lets through more of the light that it reflects most, and warmer.  It absorbs half of
 * what it does not reflect, at least. */
static void set_sheet(LindenBsdf *bsdf, float translucency)
{
    static const float warmth[] = {1.25F, 1.1F, 0.55F};
    const float most_passed = 0.5F;
    for (size_t c = 0; c < 3; c++) {
        float albedo = bsdf->reflectance.at[c];
        float scattered = (1 + albedo) / 2;
        bsdf->transmittance.at[c] =
            translucency * linden_clampf(2 * albedo * warmth[c], 0, most_passed * scattered);
        bsdf->reflectance.at[c] = linden_clampf(albedo, 0, scattered - bsdf->transmittance.at[c]);
    }
}

static void describe(const LindenEnvironment *environment, const LindenHit *hit, double footprint,
                     LindenInteraction *at)
{
    const float underside_gloss = 0.3F;
    if (!hit) {
        /* A white page in full sun would wash out whatever stands on it. */
        const float dimming = 0.6F;
        const Photo *photo = (const Photo *)environment;
        linden_ground_albedo(&photo->scenery, at->point, footprint, at->bsdf.reflectance.at);
        for (size_t c = 0; c < 3 && !photo->scenery.painted; c++)
            at->bsdf.reflectance.at[c] *= 1 - dimming * photo->film.contrast;
        return;
    }
    const LindenMaterial *material = hit->piece.material ? hit->piece.material : &linden_plain;
    LindenShadingPoint surface = linden_surface_at(environment->scene, hit, footprint);
    at->bsdf.normal = surface.normal;
    at->bsdf.gloss = material->gloss * (hit->back && material->underside ? underside_gloss : 1);
    for (size_t c = 0; c < 3; c++)
        at->bsdf.reflectance.at[c] = linden_clampf(surface.albedo[c], 0, 1);
    if (hit->piece.sheet)
        set_sheet(&at->bsdf, material->translucency);
}

/* A thin lens bends each ray towards where it would have met the plane of focus. */
static LindenRay camera_ray(const Photo *photo, int x, int y, LindenSampler *sampler)
{
    const LindenCamera *camera = &photo->framing->camera;
    const LindenSettings *settings = photo->framing->settings;
    LindenSample within = linden_next_sample(sampler);
    LindenRay ray = linden_eye_ray(photo->framing, x + within.u, y + within.v);
    if (!(photo->aperture > 0 && camera->nearness > 0))
        return ray;
    double focus = settings->focus > 0 ? settings->focus : 1 / camera->nearness;
    LindenVector sharp =
        linden_along(ray.origin, ray.direction, -focus / linden_dot(ray.direction, camera->axes.z));
    LindenSample on_lens = linden_next_sample(sampler);
    double radius = photo->aperture / 2 * sqrt(on_lens.u);
    ray.origin = linden_plus(
        ray.origin,
        linden_out_of(&camera->axes, (LindenVector){radius * cos(2 * M_PI * on_lens.v),
                                                    radius * sin(2 * M_PI * on_lens.v), 0}));
    ray.direction = linden_unit(linden_minus(sharp, ray.origin));
    return ray;
}

/* A pixel while it is being sampled: all are sums. */
typedef struct {
    LindenFilmPixel film;
    LindenBounced bounced;
    float surfaces;
    unsigned samples;
    unsigned in_sky, on_ground, sunlit;
    float sky[3]; /* not a sum: what the first sample in the sky saw */
} Tally;

static void add_light(const Photo *photo, bool catches, const LindenSpectrum *light, float weight,
                      float sums[LINDEN_FILM_CHANNELS])
{
    if (catches)
        sums[LINDEN_CATCHER] += weight * linden_band_sum(light) / photo->open_ground;
    for (size_t c = 0; c < 3 && !catches; c++)
        sums[c] += weight * light->at[c];
}

static void add_albedo(const LindenBsdf *bsdf, bool catches, float weight,
                       float sums[LINDEN_FILM_CHANNELS])
{
    const float coat = 0.05F; /* about what a glossy one reflects */
    if (catches)
        sums[LINDEN_CATCHER] += weight;
    for (size_t c = 0; c < 3 && !catches; c++)
        sums[c] += weight * (bsdf->reflectance.at[c] + bsdf->transmittance.at[c] +
                             coat * bsdf->gloss + 1e-4F);
}

/* Clouds are slow to work out and hardly vary across a pixel, so one look at them serves it. */
static void add_backdrop(const Photo *photo, LindenVector direction, Tally *tally)
{
    float woods[3];
    bool in_sky = !linden_may_see_woods(&photo->scenery, direction);
    float *seen = in_sky ? tally->sky : woods;
    if (!in_sky || tally->in_sky++ == 0)
        linden_backdrop(&photo->scenery, direction, seen);
    for (size_t c = 0; c < 3; c++)
        tally->film.backdrop[c] += seen[c];
}

static void add_sample(const Photo *photo, int x, int y, Tally *tally)
{
    const LindenEnvironment *environment = &photo->environment;
    const LindenCamera *camera = &photo->framing->camera;
    uint32_t number = tally->samples++;
    uint64_t seed = linden_seed((uint64_t)y << 32, (uint64_t)x);
    LindenSampler sampler = {seed, number};
    LindenRay ray = camera_ray(photo, x, y, &sampler);
    double pixel = 1 / camera->scale;
    LindenInteraction at;
    if (!linden_interact(environment, ray, camera->nearness > 0 ? 0 : pixel,
                         pixel * camera->nearness, &sampler, &at)) {
        add_backdrop(photo, ray.direction, tally);
        return;
    }
    bool catches = at.on_ground && !photo->scenery.painted;
    float clearness = linden_clearness(&photo->scenery, at.distance);
    for (size_t c = 0; c < 3; c++) {
        tally->film.backdrop[c] += photo->scenery.horizon[c] * (catches ? 1 : 1 - clearness);
        at.bsdf.reflectance.at[c] = catches ? 1 : at.bsdf.reflectance.at[c];
    }
    tally->film.cover += catches ? 0 : clearness;
    tally->on_ground += at.on_ground;

    LindenVector out = linden_times(ray.direction, -1);
    LindenSpectrum direct = linden_direct_light(environment, &at, out, &sampler);
    tally->sunlit += linden_band_sum(&direct) > 0;
    add_light(photo, catches, &direct, clearness, tally->film.direct);
    add_albedo(&at.bsdf, catches, clearness, tally->film.albedo);
    if (number % SAMPLES_TO_A_BOUNCE == 0) {
        sampler = (LindenSampler){linden_subkey(seed), number / SAMPLES_TO_A_BOUNCE};
        LindenSpectrum bounced = linden_indirect_light(environment, &at, out, &sampler);
        add_light(photo, catches, &bounced, clearness, tally->bounced.light);
        add_albedo(&at.bsdf, catches, clearness, tally->bounced.albedo);
    }

    float place[3];
    float normal[3];
    linden_to_floats(
        place, linden_times(linden_into(&camera->axes, linden_minus(at.point, camera->target)),
                            camera->scale));
    linden_to_floats(normal, linden_into(&camera->axes, at.bsdf.normal));
    for (size_t k = 0; k < 3; k++) {
        tally->film.place[k] += place[k];
        tally->film.normal[k] += normal[k];
    }
    tally->surfaces++;
}

/* Whether a pixel sees only sky, or only ground that is all in the sun or all in shade. */
static bool is_plain(const Tally *tally)
{
    return tally->in_sky == tally->samples ||
           (tally->on_ground == tally->samples && tally->sunlit % tally->samples == 0);
}

static void record(const Photo *photo, const Tally *tally, size_t at)
{
    LindenFilmPixel pixel = tally->film;
    float share = 1 / (float)tally->samples;
    pixel.cover *= share;
    for (size_t c = 0; c < LINDEN_FILM_CHANNELS; c++) {
        pixel.direct[c] *= share;
        pixel.albedo[c] *= share;
    }
    for (size_t k = 0; k < 3; k++) {
        pixel.backdrop[k] *= share;
        pixel.place[k] /= tally->surfaces + 1e-20F;
        pixel.normal[k] /= tally->surfaces + 1e-20F;
    }
    photo->film.pixels[at] = pixel;
    photo->film.bounced[at] = tally->bounced;
}

/* Every pixel gets a first look.  Those that are not plain, and their neighbours, get all their
 * samples. */
static void expose_block(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const Photo *photo = data;
    const LindenFilm *film = &photo->film;
    int columns = (film->width + BLOCK - 1) / BLOCK;
    int left = (int)(photo->first_block + index) % columns * BLOCK;
    int top = (int)(photo->first_block + index) / columns * BLOCK;
    int width = (int)linden_lesser(BLOCK, film->width - left);
    int height = (int)linden_lesser(BLOCK, film->height - top);
    unsigned first_look =
        (unsigned)linden_min(linden_max(FIRST_LOOK, film->samples / 4), film->samples);
    Tally tallies[BLOCK][BLOCK] = {0};
    bool busy[BLOCK + 2][BLOCK + 2] = {0};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            while (tallies[y][x].samples < first_look)
                add_sample(photo, left + x, photo->top + top + y, &tallies[y][x]);
            for (int i = 0; i < 9 && !is_plain(&tallies[y][x]); i++)
                busy[y + i / 3][x + i % 3] = true;
        }
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            while (busy[y + 1][x + 1] && tallies[y][x].samples < film->samples)
                add_sample(photo, left + x, photo->top + top + y, &tallies[y][x]);
            record(photo, &tallies[y][x],
                   (size_t)(top + y) * (size_t)film->width + (size_t)(left + x));
        }
    linden_count_rays();
}

static void expose(Photo *photo)
{
    const LindenFilm *film = &photo->film;
    LindenJob *job = film->job;
    size_t blocks =
        (size_t)((film->width + BLOCK - 1) / BLOCK) * (size_t)((film->height + BLOCK - 1) / BLOCK);
    size_t at_once = job->threads * (1 + (size_t)SAMPLES_AT_A_TIME / BLOCK / BLOCK / film->samples);
    for (photo->first_block = 0; photo->first_block < blocks; photo->first_block += at_once) {
        job->drawn =
            (photo->top + film->height * (double)(photo->first_block + 1) / (double)blocks) /
            photo->framing->camera.height;
        job->poll(job);
        linden_parallel(job, linden_min(at_once, blocks - photo->first_block), expose_block, photo);
    }
}

/* With no sun, the sky and the tones are just as they were given, so a white figure vanishes under
 * a white sky. */
static void set_lights(Photo *photo)
{
    const LindenSettings *settings = photo->framing->settings;
    LindenEnvironment *environment = &photo->environment;
    photo->sun.direction = linden_sun_direction(photo->framing);
    float sunshine = 0;
    for (unsigned c = 0; c < 3; c++)
        sunshine = fmaxf(sunshine, linden_linear[linden_channel(settings->sunlight, c)]);
    photo->open_ground = 1e-20F;
    for (unsigned c = 0; c < 3; c++) {
        photo->sun.light.at[c] =
            sun_strength * linden_linear[linden_channel(settings->sunlight, c)];
        environment->uniform_sky.at[c] = linden_linear[linden_channel(settings->skylight, c)] *
                                         (1 + sunshine * (sky_in_sunshine[c] - 1));
        photo->open_ground += environment->uniform_sky.at[c] +
                              photo->sun.light.at[c] * (float)fmax(photo->sun.direction.y, 0);
    }
    environment->suns = &photo->sun;
    environment->sun_count = sunshine > 0;
    photo->film.contrast = sunshine;
}

void linden_draw_photo(const LindenFraming *framing, LindenImage *image)
{
    LindenJob *job = framing->figure->job;
    const LindenSettings *settings = framing->settings;
    LindenScenery scenery = linden_scenery(framing);
    LindenRayScene *scene = linden_scene_seen(framing);
    Photo photo = {
        {.scene = scene,
         .sun_radius = sun_radius,
         .sky_below = true,
         .has_ground = scenery.has_ground,
         .ground = scenery.level,
         .describe = describe},
        framing,
        scenery,
        .film = {job, image->width, .samples = settings->samples,
                 .perspective = (float)(framing->camera.nearness / framing->camera.scale),
                 .exposure = (float)exp2(settings->exposure), .opacity = scenery.opacity}};
    set_lights(&photo);
    photo.aperture = settings->aperture < 0
                         ? fmin(usual_aperture, most_blur * image->width / framing->camera.scale)
                         : settings->aperture;

    /* The picture is made in bands, which overlap by what the film's smoothing needs. */
    int band = (int)linden_max(BAND_PIXELS / (size_t)image->width, (size_t)8 * LINDEN_FILM_APRON);
    size_t most =
        (size_t)image->width * (size_t)linden_lesser(band + 2 * LINDEN_FILM_APRON, image->height);
    photo.film.pixels = linden_allocate(job, most, sizeof *photo.film.pixels);
    for (int row = 0; row < image->height; row += band) {
        int rows = (int)linden_lesser(band, image->height - row);
        photo.top = (int)linden_greater(row - LINDEN_FILM_APRON, 0);
        photo.film.height =
            (int)linden_lesser(row + rows + LINDEN_FILM_APRON, image->height) - photo.top;
        photo.film.bounced = linden_allocate(job, most, sizeof *photo.film.bounced);
        expose(&photo);
        linden_develop(&photo.film, row - photo.top, rows,
                       image->pixels + (size_t)4 * (size_t)row * (size_t)image->width);
        linden_free(photo.film.bounced);
    }
    job->drawn = 0;
    linden_free(photo.film.pixels);
    linden_end_scene(scene);
}
