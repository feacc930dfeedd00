#include "draw/shaded/resolve.h"

#include "draw/shaded/ground.h"

/* What lies behind a row of a tile. */
typedef struct {
    float color[4][LINDEN_TILE];   /* sRGB and alpha, from 0 to 255 */
    float unshadowed[LINDEN_TILE]; /* the share of that left by a bare ground's shadow */
} Backdrop;

static const LindenPixelSum empty_row[LINDEN_TILE];

static bool shows_backdrop(const LindenPixelSum *opaque) { return opaque->count < LINDEN_SAMPLES; }

static void paint_sky(Backdrop *backdrop, const LindenScenery *scenery, const LindenCamera *camera,
                      int x, int y)
{
    LindenVector to_eye = linden_towards_eye(camera, linden_unproject(camera, x + 0.5, y + 0.5, 0));
    float color[3];
    linden_backdrop(scenery, linden_unit(linden_times(to_eye, -1)), color);
    for (size_t c = 0; c < 3; c++)
        backdrop->color[c][x] = linden_from_linear(color[c]);
}

/* Puts the sky and any painted ground, which is at DEPTHS, in place of the background. */
static void paint_scenery(Backdrop *backdrop, const LindenShader *shader,
                          const LindenCamera *camera, int y, const float depths[LINDEN_TILE],
                          const LindenPixelSum *opaque)
{
    LindenFragments ground;
    int columns[LINDEN_TILE];
    ground.receivers.count = 0;
    for (int x = 0; x < camera->width; x++) {
        if (!shows_backdrop(&opaque[x]))
            continue;
        if (shader->scenery.painted && depths[x] > -INFINITY) {
            columns[ground.receivers.count] = x;
            linden_sample_ground(&ground, &shader->light, &shader->scenery, camera,
                                 (const float[]){(float)x + 0.5F, (float)y + 0.5F, depths[x]});
        } else {
            paint_sky(backdrop, &shader->scenery, camera, x, y);
        }
    }
    LindenTones tones;
    size_t count = ground.receivers.count;
    linden_shade_fragments(shader, camera, &ground, &tones);
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < 4; c++)
            backdrop->color[c][columns[i]] = c < 3 ? tones.at[c][i] : 255;
}

/* A bare ground shows only its shadows, which fade at the picture's edge. */
LINDEN_INLINE void darken_ground(Backdrop *backdrop, const LindenLight *light,
                                 const LindenLayers *layers, const LindenImage *image, int y,
                                 const float depths[LINDEN_TILE])
{
    const float fade_share = 20; /* of the width and height together, one part in so many */
    float per_pixel = fade_share / (float)(image->width + image->height);
    int row = layers->top + y;
    float row_fade = linden_clampf(
        (float)(row < image->height / 2 ? row : image->height - 1 - row) * per_pixel, 0, 1);
    float shade[LINDEN_TILE];
    linden_ground_shade(light, layers->camera, y, depths, shade);
    for (int x = 0; x < LINDEN_TILE; x++) {
        int column = layers->left + x;
        int inset = column < image->width / 2 ? column : image->width - 1 - column;
        float fade = linden_clampf((float)inset * per_pixel, 0, row_fade);
        float lost = shade[x] * fade * (2 - fade);
        /* A parabola that is near what a loss of linear light makes of sRGB. */
        backdrop->unshadowed[x] = 1 - lost * (0.44F + 0.2F * lost);
    }
}

LINDEN_INLINE uint8_t to_level(float x) { return (uint8_t)(int)(linden_clampf(x, 0, 255) + 0.5F); }

/* Composites a row of a tile into PIXELS. */
LINDEN_INLINE void composite(uint8_t pixels[restrict LINDEN_TILE][4],
                             const LindenPixelSum *transparent, const LindenPixelSum *opaque,
                             const Backdrop *backdrop)
{
    float clear[LINDEN_TILE]; /* the share that the transparent layer lets through */
    for (int x = 0; x < LINDEN_TILE; x++)
        clear[x] = 1;
    for (int x = 0; x < LINDEN_TILE && transparent != empty_row; x++)
        if (transparent[x].count > 0)
            clear[x] = expf(-transparent[x].count);
    for (int x = 0; x < LINDEN_TILE; x++) {
        float open = (1 - opaque[x].count / LINDEN_SAMPLES) * backdrop->unshadowed[x];
        float behind = open * backdrop->color[3][x] / 255;
        float alpha = 1 - clear[x] * (open - behind);
        float veil = (1 - clear[x]) / linden_clampf(transparent[x].count, 1e-20F, INFINITY);
        float per_alpha = 1 / linden_clampf(alpha, 1e-20F, 1);
        LINDEN_EACH_OF_3 (c) {
            float level =
                clear[x] * (opaque[x].sum[c] / LINDEN_SAMPLES + behind * backdrop->color[c][x]) +
                veil * transparent[x].sum[c];
            pixels[x][c] = to_level(alpha > 0 ? level * per_alpha : backdrop->color[c][x]);
        }
        pixels[x][3] = to_level(alpha * 255);
    }
}

LINDEN_VECTORISED void linden_resolve(const LindenShader *shader, const LindenLayers *layers,
                                      LindenColor background, LindenImage *image)
{
    const LindenScenery *scenery = &shader->scenery;
    const LindenCamera *camera = layers->camera;
    Backdrop plain;
    for (int x = 0; x < LINDEN_TILE; x++) {
        for (unsigned c = 0; c < 4; c++)
            plain.color[c][x] = (float)linden_channel(background, c);
        plain.unshadowed[x] = 1;
    }
    for (int y = 0; y < camera->height; y++) {
        size_t first = (size_t)y * LINDEN_TILE;
        const LindenPixelSum *opaque = layers->opaque ? layers->opaque + first : empty_row;
        Backdrop backdrop = plain;
        float depths[LINDEN_TILE];
        linden_ground_depths(scenery, camera, y, depths);
        for (int x = 0; x < LINDEN_TILE; x++)
            depths[x] = shows_backdrop(&opaque[x]) ? depths[x] : -INFINITY;
        if (scenery->painted || scenery->graded || scenery->wooded)
            paint_scenery(&backdrop, shader, camera, y, depths, opaque);
        if (scenery->has_ground && !scenery->painted && shader->light.cascade_count)
            darken_ground(&backdrop, &shader->light, layers, image, y, depths);
        uint8_t pixels[LINDEN_TILE][4];
        composite(pixels, layers->transparent ? layers->transparent + first : empty_row, opaque,
                  &backdrop);
        size_t place = (size_t)(layers->top + y) * (size_t)image->width + (size_t)layers->left;
        memcpy(image->pixels + 4 * place, pixels, (size_t)camera->width * sizeof *pixels);
    }
}
