/* Lit pictures, a band of tiles at a time.  Samples are averaged in sRGB, where a thin dark stem
   keeps its weight against a pale ground.  What is translucent is drawn in a second pass, into a
   transparent layer.  That adds up optical depths, so the order of drawing does not matter. */
#include "draw/shaded/shaded.h"

#include "draw/shaded/shade.h"
#include "draw/shaded/tiles.h"

enum {
    BAND_PIXELS = 4200000, /* bounds the memory that waiting tiles can hold */
    PIXELS = LINDEN_TILE * LINDEN_TILE,
    MOST_FACETS = 1 << 16, /* a tile is shaded early when it has so many */
    VARIATIONS_ACROSS = 60 /* patches of like color across a figure */
};

/* What a tile has shown so far. */
typedef struct {
    float depth[PIXELS][LINDEN_SAMPLES];
    LindenPixelSum opaque[PIXELS];
    LindenPixelSum *transparent; /* COUNT is the optical depth; null if there are none */
} TileBuffer;

/* What one thread needs.  Most tiles are finished in one go, in its SPARE buffer. */
typedef struct {
    TileBuffer spare;
    uint32_t ids[PIXELS][LINDEN_SAMPLES];
    TileBuffer *buffer;
    struct Renderer *renderer;
} Worker;

typedef struct Renderer {
    LindenTiles tiles;
    const LindenFraming *framing;
    LindenImage *image;
    LindenShader shader;
    int top; /* of the band */
    bool transparent_pass, more_passes;
    TileBuffer **buffers; /* by tile: those that must wait for more */
    Worker *workers[LINDEN_MAX_THREADS];
} Renderer;

static Worker *worker_of(const LindenScan *scan)
{
    return (Worker *)((char *)scan->ids - offsetof(Worker, ids));
}

static TileBuffer **buffer_at(const Renderer *renderer, int left, int top)
{
    return &renderer->buffers[top / LINDEN_TILE * (renderer->image->width / LINDEN_TILE + 1) +
                              left / LINDEN_TILE];
}

static void forget_facets(LindenScan *scan)
{
    scan->facets.count = scan->corners.count = scan->appearances.count = scan->limbs.count = 0;
}

/* The depth at which the ray through a place meets the ground, if it does from above. */
static double ground_depth(const Renderer *renderer, const LindenCamera *camera, double x, double y)
{
    double level = renderer->shader.scenery.level - camera->target.y;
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
    const Worker *own = worker_of(scan);
    for (int y = 0; y < scan->height && scan->facets.count; y++) {
        LindenPixelSum row[LINDEN_TILE];
        linden_shade_row(&own->renderer->shader, scan, y, 0, scan->width, row);
        for (int x = 0; x < scan->width; x++) {
            LindenPixelSum *opaque = &own->buffer->opaque[y * LINDEN_TILE + x];
            if (opaque->count > 0 && row[x].count > 0) {
                float bare =
                    (float)ground_depth(own->renderer, &scan->camera, x + 0.5, y + 0.5) - 1;
                bare = own->renderer->shader.scenery.has_ground ? bare : -INFINITY;
                float covered = 0;
                for (size_t i = 0; i < LINDEN_SAMPLES; i++)
                    covered += (float)(own->buffer->depth[y * LINDEN_TILE + x][i] > bare);
                for (size_t c = 0; c < 3; c++)
                    row[x].sum[c] += opaque->sum[c] / opaque->count * (covered - row[x].count);
                row[x].count = covered;
            }
            if (row[x].count > 0)
                *opaque = row[x];
        }
    }
    forget_facets(scan);
}

/* Adds the translucent primitive LAST to the transparent layer.  It must hide nothing, so it was
   scanned into a copy of the depths, which is put back. */
static void add_transparent(LindenScan *scan, const LindenPrimitive *last)
{
    Worker *own = worker_of(scan);
    TileBuffer *buffer = own->buffer;
    if (!buffer->transparent)
        buffer->transparent = linden_zeroed(scan->job, PIXELS, sizeof *buffer->transparent);
    float depth =
        -logf(1 - (float)linden_channel(scan->appearances.at->color, 3) / 255) / LINDEN_SAMPLES;
    double box[4];
    linden_footprint(&scan->camera, last, scan->hairline, box);
    int from = (int)linden_clamp(box[0] - 1, 0, scan->width);
    int to = (int)linden_clamp(box[2] + 2, 0, scan->width);
    for (int y = (int)linden_clamp(box[1] - 1, 0, scan->height);
         y < linden_lesser(box[3] + 1, scan->height); y++) {
        LindenPixelSum row[LINDEN_TILE];
        linden_shade_row(&own->renderer->shader, scan, y, from, to, row);
        for (int x = from; x < to; x++) {
            int at = y * LINDEN_TILE + x;
            for (size_t c = 0; c < 3; c++)
                buffer->transparent[at].sum[c] += depth * row[x].sum[c];
            buffer->transparent[at].count += depth * row[x].count;
            memcpy(own->spare.depth[at], buffer->depth[at], sizeof *buffer->depth);
        }
    }
    forget_facets(scan);
}

/* The ground hides what is beneath it. */
LINDEN_VECTORISED static void clear_buffer(const Renderer *renderer, const LindenCamera *camera,
                                           TileBuffer *buffer)
{
    memset(buffer->opaque, 0, sizeof buffer->opaque);
    buffer->transparent = NULL;
    for (int y = 0; y < LINDEN_TILE; y++)
        for (int x = 0; x < LINDEN_TILE; x++) {
            float depth = renderer->shader.scenery.has_ground
                              ? (float)ground_depth(renderer, camera, x + 0.5, y + 0.5) - 1
                              : -INFINITY;
            for (size_t i = 0; i < LINDEN_SAMPLES; i++)
                buffer->depth[y * LINDEN_TILE + x][i] = depth;
        }
}

/* Gives a tile a buffer of its own at PLACE, to hold it until its next round or pass. */
static void keep_buffer(Worker *own, TileBuffer **place)
{
    if (!*place)
        *place = memcpy(linden_allocate(own->renderer->tiles.prototype.job, 1, sizeof(TileBuffer)),
                        own->buffer, sizeof(TileBuffer));
    own->buffer = *place;
}

static void begin_tile(LindenTiles *tiles, LindenScan *scan, int left, int top, unsigned worker)
{
    Renderer *renderer = (Renderer *)tiles;
    if (!renderer->workers[worker])
        renderer->workers[worker] = linden_zeroed(scan->job, 1, sizeof(Worker));
    Worker *own = renderer->workers[worker];
    TileBuffer **place = buffer_at(renderer, left, top);
    own->renderer = renderer;
    own->buffer = *place ? *place : &own->spare;
    if (!*place)
        clear_buffer(renderer, &scan->camera, own->buffer);
    if (renderer->transparent_pass) {
        keep_buffer(own, place);
        memcpy(own->spare.depth, own->buffer->depth, sizeof own->spare.depth);
    }
    scan->depth = (float *)(renderer->transparent_pass ? &own->spare : own->buffer)->depth;
    scan->ids = (uint32_t *)own->ids;
}

/* The share of sRGB that the ground's shadow leaves.  It fades at the picture's edge. */
static float ground_tone(const Renderer *renderer, const LindenCamera *camera, int x, int y,
                         int inset)
{
    double depth = ground_depth(renderer, camera, x + 0.5, y + 0.5);
    if (depth == -INFINITY)
        return 1;
    float shade = linden_ground_shade(&renderer->shader.light, camera,
                                      linden_unproject(camera, x + 0.5, y + 0.5, depth));
    const double fade_share = 20; /* of the width and height together, one part in so many */
    float fade = (float)linden_lesser(
        inset * fade_share / (renderer->image->width + renderer->image->height), 1);
    shade *= fade * (2 - fade);
    /* A parabola that is near what a loss of linear light makes of sRGB. */
    return 1 - shade * (0.44F + 0.2F * shade);
}

/* Replaces the background's COLOR with the sky's or the painted ground's at a pixel. */
static void find_scenery(const Renderer *renderer, const LindenCamera *camera, int x, int y,
                         uint8_t color[4])
{
    const LindenScenery *scenery = &renderer->shader.scenery;
    double depth = scenery->painted ? ground_depth(renderer, camera, x + 0.5, y + 0.5) : -INFINITY;
    float tone[3];
    if (depth > -INFINITY) {
        linden_shade_ground(
            &renderer->shader, camera,
            (LindenSpot){x + 0.5, y + 0.5, depth, camera->scale + depth * camera->nearness}, tone);
        color[3] = 255;
    } else {
        linden_backdrop(
            scenery,
            linden_unit(linden_times(
                linden_towards_eye(camera, linden_unproject(camera, x + 0.5, y + 0.5, 0)), -1)),
            tone);
        for (size_t c = 0; c < 3; c++)
            tone[c] = linden_from_linear(tone[c]);
    }
    for (size_t c = 0; c < 3; c++)
        color[c] = (uint8_t)(tone[c] + 0.5F);
}

/* Writes a tile's pixels: the transparent layer, over the opaque samples, over the scenery.  BUFFER
 * is null for an empty tile. */
static void resolve(const Renderer *renderer, const LindenScan *scan, const TileBuffer *buffer,
                    int left, int top)
{
    const LindenImage *image = renderer->image;
    LindenColor background = renderer->framing->settings->background;
    const LindenScenery *scenery = &renderer->shader.scenery;
    bool catches_shadows =
        scenery->has_ground && !scenery->painted && renderer->shader.light.cascade_count;
    for (int y = 0; y < scan->height; y++)
        for (int x = 0; x < scan->width; x++) {
            uint8_t *pixel =
                image->pixels + ((size_t)(top + y) * (size_t)image->width + (size_t)(left + x)) * 4;
            LindenPixelSum opaque =
                buffer ? buffer->opaque[y * LINDEN_TILE + x] : (LindenPixelSum){0};
            LindenPixelSum transparent = buffer && buffer->transparent
                                             ? buffer->transparent[y * LINDEN_TILE + x]
                                             : (LindenPixelSum){0};
            float open = 1 - opaque.count / LINDEN_SAMPLES;
            float tone = 1;
            uint8_t blank[] = {(uint8_t)(background >> 24), (uint8_t)(background >> 16),
                               (uint8_t)(background >> 8), (uint8_t)background};
            if (open > 0 && (scenery->painted || scenery->graded || scenery->wooded))
                find_scenery(renderer, &scan->camera, x, y, blank);
            if (open > 0 && catches_shadows)
                tone = ground_tone(
                    renderer, &scan->camera, x, y,
                    (int)linden_lesser(linden_lesser(left + x, image->width - 1 - left - x),
                                       linden_lesser(top + y, image->height - 1 - top - y)));
            if (open * tone == 1 && transparent.count == 0) {
                memcpy(pixel, blank, sizeof blank);
                continue;
            }
            float clear = transparent.count > 0 ? expf(-transparent.count) : 1;
            float behind = open * tone * (float)blank[3] / 255;
            float alpha = 1 - clear * (open * tone - behind);
            for (unsigned c = 0; c < 3; c++) {
                float level = clear * (opaque.sum[c] / LINDEN_SAMPLES + behind * (float)blank[c]);
                if (transparent.count > 0)
                    level += (1 - clear) * transparent.sum[c] / transparent.count;
                pixel[c] = (uint8_t)(linden_clamp(level / alpha, 0, 255) + 0.5);
            }
            pixel[3] = (uint8_t)(linden_clamp(alpha, 0, 1) * 255 + 0.5);
        }
}

static void end_tile(LindenTiles *tiles, LindenScan *scan, int left, int top, bool empty, bool last,
                     unsigned worker)
{
    Renderer *renderer = (Renderer *)tiles;
    TileBuffer **place = buffer_at(renderer, left, top);
    if (!empty && !renderer->transparent_pass)
        shade_facets(scan, NULL);
    if (!last || renderer->more_passes) {
        if (!empty)
            keep_buffer(renderer->workers[worker], place);
        return;
    }
    resolve(renderer, scan, empty ? *place : renderer->workers[worker]->buffer, left,
            renderer->top + top);
    if (*place)
        linden_free((*place)->transparent);
    linden_free(*place);
    *place = NULL;
}

static void play_pass(Renderer *renderer, bool transparent_pass, bool more_passes)
{
    LindenScan *prototype = &renderer->tiles.prototype;
    renderer->transparent_pass = transparent_pass;
    renderer->more_passes = more_passes;
    prototype->least_alpha = transparent_pass ? 1 : 255;
    prototype->most_alpha = transparent_pass ? 254 : 255;
    prototype->flush = transparent_pass ? add_transparent : shade_facets;
    prototype->most_facets = transparent_pass ? 1 : MOST_FACETS;
    linden_scan_tiles(&renderer->tiles);
}

void linden_draw_shaded(const LindenFraming *framing, LindenImage *image)
{
    LindenJob *job = framing->figure->job;
    const LindenSettings *settings = framing->settings;
    Renderer *renderer = linden_zeroed(job, 1, sizeof *renderer);
    renderer->tiles = (LindenTiles){
        .figure = framing->figure,
        .prototype = {job, settings, framing->camera, image->width,
                      .hairline = settings->line_width / framing->camera.scale,
                      .per_variation = VARIATIONS_ACROSS / linden_box_size(&framing->extent.ink),
                      .grain = 1, .stride = LINDEN_TILE},
        .begin = begin_tile,
        .end = end_tile};
    renderer->framing = framing;
    renderer->image = image;
    linden_shader_begin(&renderer->shader, framing);
    int band = BAND_PIXELS / image->width / LINDEN_TILE * LINDEN_TILE;
    band = band < image->height ? band : image->height;
    renderer->buffers = linden_zeroed(
        job, ((size_t)band / LINDEN_TILE + 1) * ((size_t)image->width / LINDEN_TILE + 1),
        sizeof(TileBuffer *));
    bool translucent =
        framing->extent.translucent || (settings->ink && linden_channel(settings->ink, 3) < 255);
    for (LindenScan *prototype = &renderer->tiles.prototype; renderer->top < image->height;
         renderer->top += band) {
        prototype->camera.y = framing->camera.y - renderer->top;
        prototype->camera.height = prototype->height =
            (int)linden_lesser(band, image->height - renderer->top);
        play_pass(renderer, false, translucent);
        if (translucent)
            play_pass(renderer, true, false);
    }
    for (unsigned w = 0; w < job->threads; w++)
        linden_free(renderer->workers[w]);
    linden_light_free(&renderer->shader.light);
    linden_free((void *)renderer->buffers);
    linden_free(renderer);
}
