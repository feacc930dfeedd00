#include "draw/photo/film.h"

#include "core/base/threads.h"
#include "view/albedo.h"

/* One pass of an edge-avoiding à-trous filter (Dammertz and others, 2010), whose taps are STEP
 * apart. */
typedef struct {
    const LindenFilm *film;
    LindenBounced *smoothed;
    int step;
} Pass;

/* How far the light at B can stand for that at A. */
LINDEN_INLINE float likeness(const LindenFilmPixel *a, const LindenFilmPixel *b,
                             float per_tolerance)
{
    const float normal_strictness = 3;
    float off_plane = 0;
    float turn = 0;
    for (size_t k = 0; k < 3; k++) {
        off_plane += a->normal[k] * (b->place[k] - a->place[k]);
        turn += (b->normal[k] - a->normal[k]) * (b->normal[k] - a->normal[k]);
    }
    off_plane *= per_tolerance;
    float weight = 1 / (1 + off_plane * off_plane + normal_strictness * turn);
    return weight * weight;
}

LINDEN_VECTORISED static void smooth_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    static const float kernel[] = {0.35F, 0.75F, 1, 0.75F, 0.35F};
    const float tolerance =
        8; /* pixels off the plane, in the first pass; wider ones are stricter */
    const Pass *pass = data;
    const LindenFilm *film = pass->film;
    for (int x = 0; x < film->width; x++) {
        size_t at = row * (size_t)film->width + (size_t)x;
        const LindenFilmPixel *own = &film->pixels[at];
        LindenBounced sum = {0};
        float per_tolerance = (float)(pass->step * pass->step) /
                              (tolerance * (1 - own->place[2] * film->perspective));
        for (int i = 0; i < 25 && own->cover + own->albedo[LINDEN_CATCHER] > 0; i++) {
            int u = x + (i % 5 - 2) * pass->step;
            int v = (int)row + (i / 5 - 2) * pass->step;
            if (u < 0 || v < 0 || u >= film->width || v >= film->height)
                continue;
            size_t other = (size_t)v * (size_t)film->width + (size_t)u;
            float weight =
                kernel[i % 5] * kernel[i / 5] * likeness(own, &film->pixels[other], per_tolerance);
            for (size_t c = 0; c < LINDEN_FILM_CHANNELS; c++) {
                sum.light[c] += weight * film->bounced[other].light[c];
                sum.albedo[c] += weight * film->bounced[other].albedo[c];
            }
        }
        /* Each pixel is to have an equal say in the next pass. */
        float scale = 1 / (sum.albedo[0] + sum.albedo[1] + sum.albedo[2] +
                           sum.albedo[LINDEN_CATCHER] + 1e-20F);
        for (size_t c = 0; c < LINDEN_FILM_CHANNELS; c++) {
            pass->smoothed[at].light[c] = sum.light[c] * scale;
            pass->smoothed[at].albedo[c] = sum.albedo[c] * scale;
        }
    }
}

/* Narkowicz's fit to the ACES curve, with some of the shadows put back. */
static float filmic(float level)
{
    const float softness = 0.5F;
    float x = 0.72F * level;
    float curved = x * (2.51F * x + 0.03F) / (x * (2.43F * x + 0.59F) + 0.14F);
    return curved + softness * (level / sqrtf(1 + level * level) - curved);
}

typedef struct {
    const LindenFilm *film;
    int first;
    uint8_t *pixels;
} Print;

static void print_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const Print *print = data;
    const LindenFilm *film = print->film;
    uint8_t *out = print->pixels + 4 * row * (size_t)film->width;
    for (size_t x = 0; x < (size_t)film->width; x++, out += 4) {
        size_t at = (row + (size_t)print->first) * (size_t)film->width + x;
        const LindenFilmPixel *pixel = &film->pixels[at];
        const LindenBounced *bounced = &film->bounced[at];
        float light[LINDEN_FILM_CHANNELS];
        for (size_t c = 0; c < LINDEN_FILM_CHANNELS; c++)
            light[c] = pixel->direct[c] +
                       pixel->albedo[c] * bounced->light[c] / (bounced->albedo[c] + 1e-20F);
        /* The share of the backdrop that the ground's shadow takes. */
        float shadow = linden_clampf(pixel->albedo[LINDEN_CATCHER] - light[LINDEN_CATCHER], 0,
                                     1 - pixel->cover);
        float open = 1 - pixel->cover - shadow;
        float alpha = 1 - open * (1 - film->opacity);
        for (size_t c = 0; c < 3; c++) {
            float level = film->exposure * light[c] / (pixel->cover + 1e-20F);
            level = linden_clampf(level + film->contrast * (filmic(level) - level), 0, 1);
            float behind = pixel->backdrop[c] * film->opacity * open / (open + shadow + 1e-20F);
            out[c] = (uint8_t)(linden_from_linear(
                                   linden_clampf((level * pixel->cover + behind) / alpha, 0, 1)) +
                               0.5F);
        }
        out[3] = (uint8_t)(255 * linden_clampf(alpha, 0, 1) + 0.5F);
    }
}

void linden_develop(LindenFilm *film, int first, int count, uint8_t *pixels)
{
    /* More samples need less smoothing. */
    int widest_step = film->samples < 100 ? 4 : film->samples < 400 ? 2 : 1;
    Pass pass = {film,
                 linden_allocate(film->job, (size_t)film->width * (size_t)film->height,
                                 sizeof(LindenBounced)),
                 1};
    for (; pass.step <= widest_step; pass.step *= 2) {
        linden_parallel(film->job, (size_t)film->height, smooth_row, &pass);
        LindenBounced *spare = film->bounced;
        film->bounced = pass.smoothed;
        pass.smoothed = spare;
    }
    linden_free(pass.smoothed);
    linden_parallel(film->job, (size_t)count, print_row, &(Print){film, first, pixels});
}
