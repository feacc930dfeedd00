/* Lit pictures, a band of tiles at a time.  Samples are averaged in sRGB, where a thin dark stem
   keeps its weight against a pale ground.  What is translucent is drawn in a second pass, as a veil
   over each pixel, whose optical depth adds up in any order. */
#include "draw/shaded/shaded.h"

#include "draw/shaded/shade.h"
#include "draw/shaded/tiles.h"

enum { BAND_PIXELS = 4200000, PIXELS = LINDEN_TILE * LINDEN_TILE, MOST_FACETS = 1 << 16 };

/* What a tile has shown so far. */
typedef struct {
    float depth[PIXELS][LINDEN_SAMPLES];
    LindenPaint paint[PIXELS];
    LindenPaint *veils; /* COUNT is the optical depth; null if there are none */
} Layer;

typedef struct {
    Layer spare;
    uint32_t seen[PIXELS][LINDEN_SAMPLES];
    Layer *layer;
    struct Stage *stage;
} Desk;

typedef struct Stage {
    LindenTiles tiles;
    const LindenFraming *framing;
    LindenImage *image;
    LindenShader shader;
    int top; /* of the band */
    bool veiling, veils_follow;
    Layer **layers; /* by tile: those that must wait for more */
    Desk *desks[LINDEN_MAX_THREADS];
} Stage;

static Desk *desk_of(const LindenScan *scan)
{
    return (Desk *)((char *)scan->seen - offsetof(Desk, seen));
}

static Layer **layer_at(const Stage *stage, int left, int top)
{
    return &stage->layers[top / LINDEN_TILE * (stage->image->width / LINDEN_TILE + 1) +
                          left / LINDEN_TILE];
}

static void forget_facets(LindenScan *scan)
{
    scan->facets.count = scan->corners.count = scan->coats.count = scan->flows.count = 0;
}

/* The depth at which the ray through a place meets the ground, if it does from above. */
static double ground_depth(const Stage *stage, const LindenCamera *camera, double x, double y)
{
    double level = stage->framing->extent.lines.low.y - camera->target.y;
    double slope = camera->axes.z.y - level * camera->nearness;
    if (slope <= 1e-6)
        return -INFINITY;
    double depth = (level * camera->scale - (camera->y - y) * camera->axes.y.y -
                    (x - camera->x) * camera->axes.x.y) /
                   slope;
    return camera->scale + depth * camera->nearness > 0 ? depth : -INFINITY;
}

/* The samples that no new facet has taken keep the mean color that the pixel had. */
static void shade_facets(LindenScan *scan, const LindenPrimitive *last)
{
    (void)last;
    const Desk *desk = desk_of(scan);
    for (int y = 0; y < scan->height && scan->facets.count; y++) {
        LindenPaint row[LINDEN_TILE];
        linden_shade_row(&desk->stage->shader, scan, y, 0, scan->width, row);
        for (int x = 0; x < scan->width; x++) {
            LindenPaint *paint = &desk->layer->paint[y * LINDEN_TILE + x];
            if (paint->count > 0 && row[x].count > 0) {
                float bare = (float)ground_depth(desk->stage, &scan->camera, x + 0.5, y + 0.5) - 1;
                bare = desk->stage->framing->settings->ground ? bare : -INFINITY;
                float covered = 0;
                for (size_t i = 0; i < LINDEN_SAMPLES; i++)
                    covered += (float)(desk->layer->depth[y * LINDEN_TILE + x][i] > bare);
                for (size_t c = 0; c < 3; c++)
                    row[x].sum[c] += paint->sum[c] / paint->count * (covered - row[x].count);
                row[x].count = covered;
            }
            if (row[x].count > 0)
                *paint = row[x];
        }
    }
    forget_facets(scan);
}

/* LAST was scanned into a copy of the depths, which is put back. */
static void add_veil(LindenScan *scan, const LindenPrimitive *last)
{
    Desk *desk = desk_of(scan);
    Layer *layer = desk->layer;
    if (!layer->veils)
        layer->veils = linden_zeroed(scan->job, PIXELS, sizeof *layer->veils);
    float depth = -logf(1 - (float)linden_channel(scan->coats.at->color, 3) / 255) / LINDEN_SAMPLES;
    double box[4];
    linden_footprint(&scan->camera, last, scan->hairline, box);
    int from = (int)linden_clamp(box[0] - 1, 0, scan->width);
    int to = (int)linden_clamp(box[2] + 2, 0, scan->width);
    for (int y = (int)linden_clamp(box[1] - 1, 0, scan->height);
         y < linden_lesser(box[3] + 1, scan->height); y++) {
        LindenPaint row[LINDEN_TILE];
        linden_shade_row(&desk->stage->shader, scan, y, from, to, row);
        for (int x = from; x < to; x++) {
            int at = y * LINDEN_TILE + x;
            for (size_t c = 0; c < 3; c++)
                layer->veils[at].sum[c] += depth * row[x].sum[c];
            layer->veils[at].count += depth * row[x].count;
            memcpy(desk->spare.depth[at], layer->depth[at], sizeof *layer->depth);
        }
    }
    forget_facets(scan);
}

/* The ground hides what is beneath it. */
LINDEN_VECTORISED static void clear_layer(const Stage *stage, const LindenCamera *camera,
                                          Layer *layer)
{
    memset(layer->paint, 0, sizeof layer->paint);
    layer->veils = NULL;
    for (int y = 0; y < LINDEN_TILE; y++)
        for (int x = 0; x < LINDEN_TILE; x++) {
            float depth = stage->framing->settings->ground
                              ? (float)ground_depth(stage, camera, x + 0.5, y + 0.5) - 1
                              : -INFINITY;
            for (size_t i = 0; i < LINDEN_SAMPLES; i++)
                layer->depth[y * LINDEN_TILE + x][i] = depth;
        }
}

static void keep_layer(Desk *desk, Layer **place)
{
    if (!*place)
        *place = memcpy(linden_allocate(desk->stage->tiles.like.job, 1, sizeof(Layer)), desk->layer,
                        sizeof(Layer));
    desk->layer = *place;
}

static void begin_tile(LindenTiles *tiles, LindenScan *scan, int left, int top, unsigned worker)
{
    Stage *stage = (Stage *)tiles;
    if (!stage->desks[worker])
        stage->desks[worker] = linden_zeroed(scan->job, 1, sizeof(Desk));
    Desk *desk = stage->desks[worker];
    Layer **place = layer_at(stage, left, top);
    desk->stage = stage;
    desk->layer = *place ? *place : &desk->spare;
    if (!*place)
        clear_layer(stage, &scan->camera, desk->layer);
    if (stage->veiling) {
        keep_layer(desk, place);
        memcpy(desk->spare.depth, desk->layer->depth, sizeof desk->spare.depth);
    }
    scan->depth = (float *)(stage->veiling ? &desk->spare : desk->layer)->depth;
    scan->seen = (uint32_t *)desk->seen;
}

/* The share of sRGB that the ground's shadow leaves.  It fades at the picture's edge. */
static float ground_tone(const Stage *stage, const LindenCamera *camera, int x, int y, int inset)
{
    double depth = ground_depth(stage, camera, x + 0.5, y + 0.5);
    if (depth == -INFINITY)
        return 1;
    float shade = linden_ground_shade(&stage->shader.light,
                                      linden_unproject(camera, x + 0.5, y + 0.5, depth));
    float fade =
        (float)linden_lesser(inset * 20.0 / (stage->image->width + stage->image->height), 1);
    shade *= fade * (2 - fade);
    return 1 - shade * (0.44F + 0.2F * shade);
}

static void resolve(const Stage *stage, const LindenScan *scan, const Layer *layer, int left,
                    int top)
{
    const LindenImage *image = stage->image;
    LindenColor background = stage->framing->settings->background;
    const uint8_t blank[] = {(uint8_t)(background >> 24), (uint8_t)(background >> 16),
                             (uint8_t)(background >> 8), (uint8_t)background};
    for (int y = 0; y < scan->height; y++)
        for (int x = 0; x < scan->width; x++) {
            uint8_t *pixel =
                image->pixels + ((size_t)(top + y) * (size_t)image->width + (size_t)(left + x)) * 4;
            LindenPaint paint = layer ? layer->paint[y * LINDEN_TILE + x] : (LindenPaint){0};
            LindenPaint veil =
                layer && layer->veils ? layer->veils[y * LINDEN_TILE + x] : (LindenPaint){0};
            float open = 1 - paint.count / LINDEN_SAMPLES;
            float tone = 1;
            if (open > 0 && stage->shader.light.shade)
                tone = ground_tone(
                    stage, &scan->camera, x, y,
                    (int)linden_lesser(linden_lesser(left + x, image->width - 1 - left - x),
                                       linden_lesser(top + y, image->height - 1 - top - y)));
            if (open * tone == 1 && veil.count == 0) {
                memcpy(pixel, blank, sizeof blank);
                continue;
            }
            float clear = veil.count > 0 ? expf(-veil.count) : 1;
            float behind = open * tone * (float)blank[3] / 255;
            float alpha = 1 - clear * (open * tone - behind);
            for (unsigned c = 0; c < 3; c++) {
                float level = clear * (paint.sum[c] / LINDEN_SAMPLES + behind * (float)blank[c]);
                if (veil.count > 0)
                    level += (1 - clear) * veil.sum[c] / veil.count;
                pixel[c] = (uint8_t)(linden_clamp(level / alpha, 0, 255) + 0.5);
            }
            pixel[3] = (uint8_t)(linden_clamp(alpha, 0, 1) * 255 + 0.5);
        }
}

static void end_tile(LindenTiles *tiles, LindenScan *scan, int left, int top, bool empty, bool last,
                     unsigned worker)
{
    Stage *stage = (Stage *)tiles;
    Layer **place = layer_at(stage, left, top);
    if (!empty && !stage->veiling)
        shade_facets(scan, NULL);
    if (!last || stage->veils_follow) {
        if (!empty)
            keep_layer(stage->desks[worker], place);
        return;
    }
    resolve(stage, scan, empty ? *place : stage->desks[worker]->layer, left, stage->top + top);
    if (*place)
        linden_free((*place)->veils);
    linden_free(*place);
    *place = NULL;
}

static void play_pass(Stage *stage, bool veiling, bool veils_follow)
{
    LindenScan *like = &stage->tiles.like;
    stage->veiling = veiling;
    stage->veils_follow = veils_follow;
    like->least_alpha = veiling ? 1 : 255;
    like->most_alpha = veiling ? 254 : 255;
    like->full = veiling ? add_veil : shade_facets;
    like->most_facets = veiling ? 1 : MOST_FACETS;
    linden_scan_tiles(&stage->tiles);
}

void linden_draw_shaded(const LindenFraming *framing, LindenImage *image)
{
    LindenJob *job = framing->figure->job;
    const LindenSettings *settings = framing->settings;
    Stage *stage = linden_zeroed(job, 1, sizeof *stage);
    stage->tiles =
        (LindenTiles){.figure = framing->figure,
                      .like = {job, settings, framing->camera, image->width,
                               .hairline = settings->line_width / framing->camera.scale,
                               .per_variation = 60 / linden_box_size(&framing->extent.ink),
                               .grain = 1, .stride = LINDEN_TILE},
                      .begin = begin_tile,
                      .end = end_tile};
    stage->framing = framing;
    stage->image = image;
    linden_shader_begin(&stage->shader, framing);
    int band = BAND_PIXELS / image->width / LINDEN_TILE * LINDEN_TILE;
    band = band < image->height ? band : image->height;
    stage->layers = linden_zeroed(
        job, ((size_t)band / LINDEN_TILE + 1) * ((size_t)image->width / LINDEN_TILE + 1),
        sizeof(Layer *));
    bool translucent =
        framing->extent.translucent || (settings->ink && linden_channel(settings->ink, 3) < 255);
    for (LindenScan *like = &stage->tiles.like; stage->top < image->height; stage->top += band) {
        like->camera.y = framing->camera.y - stage->top;
        like->camera.height = like->height = (int)linden_lesser(band, image->height - stage->top);
        play_pass(stage, false, translucent);
        if (translucent)
            play_pass(stage, true, false);
    }
    for (unsigned w = 0; w < job->threads; w++)
        linden_free(stage->desks[w]);
    linden_light_free(&stage->shader.light);
    linden_free((void *)stage->layers);
    linden_free(stage);
}
