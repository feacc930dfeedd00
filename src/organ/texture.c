#include "organ/texture.h"

#include "core/base/index.h"
#include "core/base/threads.h"
#include "core/shape/organ.h"

#include <stdatomic.h>

enum {
    SKETCH_ORDER = 5, /* enough to find the mean color */
    PATTERN_ORDER = 8,
    FINE_ORDER = 9,
    LARGEST_ORDER = 11,
    BAND = 16,
    GREY = 188
};

typedef struct {
    float color[4]; /* sRGB and alpha, from 0 to 255 */
    float height;   /* in sides of the texture */
    float cover, groove;
} Spot;

typedef struct {
    const LindenDesign *design;
    size_t side;
    Spot *spots;
} Canvas;

static void blend(float color[3], LindenColor other, float share)
{
    for (unsigned c = 0; c < 3; c++)
        color[c] += ((float)linden_channel(other, c) - color[c]) * share;
}

static void paint_ramp(const LindenDesign *design, float color[3], double v)
{
    size_t above = 0;
    while (above + 1 < design->color_count && design->stops[above] < v)
        above++;
    size_t below = above ? above - 1 : 0;
    blend(color, design->colors[below], 1);
    blend(color, design->colors[above],
          (float)linden_clamp(
              (v - design->stops[below]) / (design->stops[above] - design->stops[below]), 0, 1));
}

/* Lays on COLOR, as far as it is opaque, where a NOISE is high. */
static void stain(Spot *spot, LindenColor color, float noise)
{
    const float sharpness = 1.3F;
    blend(spot->color, color,
          linden_ease(sharpness * noise) * (float)linden_channel(color, 3) / 255);
}

static void paint_ground(const Canvas *canvas, Spot *spot, double u, double v)
{
    const LindenDesign *design = canvas->design;
    double half = 0.5 / (double)canvas->side;
    *spot = (Spot){.color = {GREY, GREY, GREY, 255}};
    if (design->picture) {
        linden_picture_mean(design->picture, u - half, v - half, u + half, v + half, spot->color);
        for (unsigned c = 0; c < 3 && design->color_count; c++)
            spot->color[c] =
                linden_from_linear(linden_to_linear((unsigned)lroundf(spot->color[c])) *
                                   linden_to_linear(linden_channel(*design->colors, c)));
    } else if (design->color_count) {
        paint_ramp(design, spot->color, v);
    }
    spot->height = linden_paint_bark(design->bark, spot->color, u, v);
    if (design->mottle)
        stain(spot, design->mottle,
              linden_tiled_noise(u, v, 6, 7) + 0.45F * linden_tiled_noise(u, v, 19, 23));
    if (design->streaks)
        stain(spot, design->streaks,
              linden_tiled_noise(u, v, 26, 2) + 0.5F * linden_tiled_noise(u, v, 70, 5));
    if (design->pucker > 0) {
        float blotch = linden_tiled_noise(u, v, 5, 7);
        float pucker = linden_tiled_noise(u, v, 30, 36);
        for (size_t c = 0; c < 3; c++)
            spot->color[c] *= 1 + design->pucker * (blotch * (const float[]){1.3F, 0.8F, 0.5F}[c] +
                                                    0.5F * pucker);
        spot->height += design->pucker * (0.12F * blotch + 0.03F * pucker);
    }
}

static void add_stroke(const Canvas *canvas, const LindenMarking *marking,
                       const LindenStroke *stroke, size_t top)
{
    double side = (double)canvas->side;
    double aspect = canvas->design->aspect;
    double blur = fmax(aspect, 1) / side;
    double reach =
        fmax(stroke->start_width, stroke->end_width) * (marking->depth > 0 ? 4 : 0.5) + blur;
    LindenVector a = {stroke->u0 * aspect, stroke->v0, 0};
    LindenVector d = linden_minus((LindenVector){stroke->u1 * aspect, stroke->v1, 0}, a);
    size_t left = (size_t)linden_clamp((fmin(a.x, a.x + d.x) - reach) / aspect * side, 0, side);
    size_t right =
        (size_t)linden_clamp((fmax(a.x, a.x + d.x) + reach) / aspect * side + 1, 0, side);
    size_t end =
        (size_t)linden_clamp((fmax(a.y, a.y + d.y) + reach) * side + 1, 0, (double)(top + BAND));
    for (size_t y = (size_t)linden_clamp((fmin(a.y, a.y + d.y) - reach) * side, (double)top, side);
         y < end; y++)
        for (size_t x = left; x < right; x++) {
            LindenVector p = {((double)x + 0.5) / side * aspect - a.x,
                              ((double)y + 0.5) / side - a.y, 0};
            double t = linden_clamp(linden_dot(p, d) / linden_dot(d, d), 0, 1);
            double distance = linden_distance(p, linden_times(d, t));
            double radius =
                (stroke->start_width + (stroke->end_width - stroke->start_width) * t) / 2;
            float cover = linden_ease((float)((radius + blur / 2 - distance) /
                                              (blur + marking->softness * radius))) *
                          (float)linden_lesser(2 * radius / blur, 1);
            float slope = (float)linden_greater(1 - distance / (8 * radius + blur), 0);
            float groove = marking->depth * 2 * (float)radius * slope * slope;
            Spot *spot = &canvas->spots[y * canvas->side + x];
            spot->cover = cover > spot->cover ? cover : spot->cover;
            spot->groove = groove > spot->groove ? groove : spot->groove;
        }
}

static void paint_band(void *data, size_t band, unsigned worker)
{
    (void)worker;
    const Canvas *canvas = data;
    const LindenDesign *design = canvas->design;
    size_t side = canvas->side;
    Spot *first = canvas->spots + band * BAND * side;
    for (size_t y = band * BAND; y < (band + 1) * BAND; y++)
        for (size_t x = 0; x < side; x++)
            paint_ground(canvas, &canvas->spots[y * side + x], ((double)x + 0.5) / (double)side,
                         ((double)y + 0.5) / (double)side);
    for (const LindenMarking *marking = design->markings;
         marking < design->markings + design->marking_count; marking++) {
        for (size_t i = 0; i < marking->count; i++)
            add_stroke(canvas, marking, &marking->strokes[i], band * BAND);
        for (Spot *spot = first; spot < first + BAND * side; spot++) {
            for (unsigned c = 0; c < 3 && spot->cover > 0; c++) {
                float to = marking->color
                               ? (float)linden_channel(marking->color, c)
                               : spot->color[c] +
                                     (255 - spot->color[c]) * (const float[]){0.5F, 0.55F, 0.3F}[c];
                spot->color[c] += (to - spot->color[c]) * spot->cover * marking->opacity;
            }
            spot->height -= spot->groove;
            spot->cover = spot->groove = 0;
        }
    }
}

/* The four texels of a larger level that one of the next stands for, weighted by opacity. */
static LindenTexel mean_of(const LindenTexel *corner, size_t side)
{
    const LindenTexel *four[] = {corner, corner + 1, corner + side, corner + side + 1};
    int sums[6] = {0};
    for (size_t i = 0; i < 4; i++)
        for (size_t c = 0; c < 6; c++)
            sums[c] += c < 3    ? four[i]->color[c] * four[i]->color[3]
                       : c == 3 ? four[i]->color[3]
                                : four[i]->slope[c - 4];
    LindenTexel mean = {{[3] = (uint8_t)((sums[3] + 3) / 4)},
                        {(int8_t)(sums[4] / 4), (int8_t)(sums[5] / 4)}};
    for (size_t c = 0; c < 3 && sums[3]; c++)
        mean.color[c] = (uint8_t)((sums[c] + sums[3] / 2) / sums[3]);
    return mean;
}

static void make_levels(LindenTexel *texels, size_t side)
{
    LindenTexel *smaller = texels + side * side;
    size_t half = side / 2;
    for (size_t i = 0; i < half * half; i++)
        smaller[i] = mean_of(texels + i / half * 2 * side + i % half * 2, side);
    if (half > 1)
        make_levels(smaller, half);
    /* What is clear takes the color near it, which would otherwise show as a dark fringe. */
    for (size_t i = 0; i < side * side; i++)
        if (!texels[i].color[3])
            texels[i] = smaller[i / side / 2 * half + i % side / 2];
}

static unsigned order_for(const LindenDesign *design)
{
    unsigned order = design->picture                                     ? 4
                     : design->marking_count                             ? FINE_ORDER
                     : design->bark || design->mottle || design->streaks ? PATTERN_ORDER
                                                                         : 6;
    while (design->picture && order < LARGEST_ORDER &&
           (size_t)1 << order < linden_max(design->picture->width, design->picture->height))
        order++;
    return order;
}

/* Returns a block with all the levels of a texture of 2^ORDER texels a side. */
static LindenTexel *bake(LindenJob *job, const LindenDesign *design, unsigned order)
{
    size_t side = (size_t)1 << order;
    Canvas canvas = {design, side, linden_allocate(job, side * side, sizeof(Spot))};
    linden_parallel(job, side / BAND, paint_band, &canvas);
    LindenTexel *texels = linden_allocate(job, (4 * side * side - 1) / 3, sizeof *texels);
    for (size_t i = 0; i < side * side; i++) {
        for (size_t c = 0; design->tinted && c < 3; c++)
            canvas.spots[i].color[c] = linden_from_linear(
                linden_to_linear((unsigned)canvas.spots[i].color[c]) / LINDEN_TEXTURE_GAIN);
        for (size_t c = 0; c < 4; c++)
            texels[i].color[c] = (uint8_t)(linden_clamp(canvas.spots[i].color[c], 0, 255) + 0.5);
        const size_t next[] = {(i & ~(side - 1)) | ((i + 1) & (side - 1)),
                               (i + side) & (side * side - 1)};
        for (size_t k = 0; k < 2; k++)
            texels[i].slope[k] = (int8_t)linden_clamp(
                64.0 * (canvas.spots[next[k]].height - canvas.spots[i].height) * (double)side /
                    (k ? 1 : design->aspect),
                -127, 127);
    }
    linden_free(canvas.spots);
    make_levels(texels, side);
    return texels;
}

/* Its alpha is 0. */
static LindenColor mean_color(const LindenTexel *texels, size_t count)
{
    LindenColor color = 0;
    for (size_t c = 0; c < 3; c++) {
        size_t sum = count / 2;
        for (size_t i = 0; i < count; i++)
            sum += texels[i].color[c];
        color = (color | (LindenColor)(sum / count)) << 8;
    }
    return color;
}

void linden_set_design(LindenJob *job, LindenMaterial *material, const LindenDesign *design)
{
    material->design = design;
    material->order = order_for(design);
    material->pictured = design->picture;
    material->relief = design->bark || design->pucker > 0;
    if ((!design->picture || design->tinted) && !design->color_count)
        return;
    LindenMaterial sketch = {.texels = bake(job, design, SKETCH_ORDER), .order = SKETCH_ORDER};
    LindenColor alpha = material->color ? linden_channel(material->color, 3) : 255;
    material->color = mean_color(linden_texels(&sketch, 0), 1) | alpha;
    for (size_t row = 0; row < LINDEN_RAMP; row++)
        material->ramp[row] =
            mean_color(linden_texels(&sketch, LINDEN_RAMP_ORDER) + row * LINDEN_RAMP, LINDEN_RAMP) |
            alpha;
    linden_free((void *)sketch.texels);
}

typedef struct {
    uint64_t key[1];
} SeenOrgan;

typedef struct {
    LindenSink sink;
    LindenJob *job;
    LINDEN_ARRAY(SeenOrgan) organs;
    LindenIndex index;
} Baker;

void linden_bake_material(LindenJob *job, const LindenMaterial *material)
{
    if (!material->design || material->texels)
        return;
    LindenTexel *texels = bake(job, material->design, material->order);
    const LindenTexel *none = NULL;
    linden_keep(texels);
    if (!atomic_compare_exchange_strong(&((LindenMaterial *)material)->texels, &none, texels))
        linden_free(texels);
}

static void bake_for(LindenSink *sink, const LindenPrimitive *records, size_t count,
                     unsigned worker)
{
    Baker *baker = (Baker *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (p->material)
            linden_bake_material(baker->job, p->material);
        if (!linden_is_group(p))
            continue;
        const LindenOrgan *group = LINDEN_ORGAN_TAIL(p)->organ;
        size_t known = baker->organs.count;
        SeenOrgan like = {{(uintptr_t)group}};
        if (LINDEN_FIND_KEY(baker->job, baker->index, baker->organs, like) == known)
            bake_for(sink, group->levels->records.at, group->levels->records.count, worker);
    }
}

void linden_bake_textures(const LindenFigure *figure)
{
    Baker baker = {.sink = {.take = bake_for, .as_drawn = true}, .job = figure->job};
    linden_figure_play_whole(figure, &baker.sink);
    linden_free(baker.organs.at);
    linden_free(baker.index.slots);
}
