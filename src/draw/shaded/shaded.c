/* Lit pictures, a band of tiles at a time.  Samples are averaged in sRGB, where a thin dark stem
   keeps its weight against a pale ground.  What is translucent is drawn in a second pass, into a
   transparent layer.  That adds up optical depths, so the order of drawing does not matter. */
#include "draw/shaded/shaded.h"

#include "draw/shaded/ground.h"
#include "draw/shaded/resolve.h"
#include "draw/shaded/shadows.h"
#include "draw/shaded/tiles.h"

enum {
    BAND_PIXELS = 4200000, /* bounds the memory that waiting tiles can hold */
    PIXELS = LINDEN_TILE * LINDEN_TILE,
    MOST_FACETS = 1 << 16, /* a tile is shaded early when it has so many */
    DRAFT_GRAIN = 2,       /* the smallest detail in a draft, in its pixels */
    VARIATIONS_ACROSS = 60 /* patches of like color across a figure */
};

/* What a tile has shown so far. */
typedef struct {
    float depth[PIXELS][LINDEN_SAMPLES];
    bool shaded; /* so that OPAQUE holds something */
    LindenPixelSum opaque[PIXELS];
    LindenPixelSum *transparent; /* COUNT is the optical depth; null if there are none */
} TileBuffer;

/* What one thread needs.  Most tiles are finished in one go, in its SPARE buffer. */
typedef struct {
    TileBuffer spare;
    uint32_t ids[PIXELS][LINDEN_SAMPLES];
    LindenPixelSum fresh[PIXELS]; /* what was shaded last, until it joins the buffer */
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

/* Gives the depths that a row of a tile begins with.  The ground hides what is beneath it, but not
   what lies on it. */
static void find_bare_depths(const Renderer *renderer, const LindenCamera *camera, int y,
                             float depths[LINDEN_TILE])
{
    linden_ground_depths(&renderer->shader.scenery, camera, y, depths);
    for (int x = 0; x < LINDEN_TILE; x++)
        depths[x] -= 1;
}

/* Adds a worker's fresh sums to a tile that was shaded before.  The samples that no new facet has
   taken keep the mean color that their pixel had. */
static void merge_fresh(const Worker *own, const LindenScan *scan)
{
    for (int y = 0; y < scan->height; y++) {
        float bare[LINDEN_TILE];
        find_bare_depths(own->renderer, &scan->camera, y, bare);
        for (int x = 0; x < scan->width; x++) {
            LindenPixelSum fresh = own->fresh[y * LINDEN_TILE + x];
            LindenPixelSum *opaque = &own->buffer->opaque[y * LINDEN_TILE + x];
            if (opaque->count > 0 && fresh.count > 0) {
                float covered = 0;
                for (size_t i = 0; i < LINDEN_SAMPLES; i++)
                    covered += (float)(own->buffer->depth[y * LINDEN_TILE + x][i] > bare[x]);
                for (size_t c = 0; c < 3; c++)
                    fresh.sum[c] += opaque->sum[c] / opaque->count * (covered - fresh.count);
                fresh.count = covered;
            }
            if (fresh.count > 0)
                *opaque = fresh;
        }
    }
}

static void shade_facets(LindenScan *scan, const LindenPrimitive *last)
{
    (void)last;
    Worker *own = worker_of(scan);
    TileBuffer *buffer = own->buffer;
    if (!scan->facets.count)
        return;
    linden_shade_pixels(&own->renderer->shader, scan,
                        (LindenPixelBox){0, 0, scan->width, scan->height},
                        buffer->shaded ? own->fresh : buffer->opaque);
    if (buffer->shaded)
        merge_fresh(own, scan);
    buffer->shaded = true;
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
    LindenFootprint seen = linden_footprint(&scan->camera, last, scan->hairline);
    LindenPixelBox box = {(int)linden_clamp(seen.left - 1, 0, scan->width),
                          (int)linden_clamp(seen.top - 1, 0, scan->height),
                          (int)linden_clamp(seen.right + 2, 0, scan->width),
                          (int)linden_clamp(seen.bottom + 2, 0, scan->height)};
    linden_shade_pixels(&own->renderer->shader, scan, box, own->fresh);
    for (int y = box.top; y < box.bottom; y++) {
        for (int x = box.left; x < box.right; x++) {
            int at = y * LINDEN_TILE + x;
            for (size_t c = 0; c < 3; c++)
                buffer->transparent[at].sum[c] += depth * own->fresh[at].sum[c];
            buffer->transparent[at].count += depth * own->fresh[at].count;
            memcpy(own->spare.depth[at], buffer->depth[at], sizeof *buffer->depth);
        }
    }
    forget_facets(scan);
}

LINDEN_VECTORISED static void clear_buffer(const Renderer *renderer, const LindenCamera *camera,
                                           TileBuffer *buffer)
{
    buffer->shaded = false;
    buffer->transparent = NULL;
    for (int y = 0; y < LINDEN_TILE; y++) {
        float bare[LINDEN_TILE];
        find_bare_depths(renderer, camera, y, bare);
        for (int x = 0; x < LINDEN_TILE; x++)
            LINDEN_EACH_SAMPLE (i)
                buffer->depth[y * LINDEN_TILE + x][i] = bare[x];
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
    const TileBuffer *buffer = empty ? *place : renderer->workers[worker]->buffer;
    LindenLayers layers = {&scan->camera, left, renderer->top + top,
                           buffer && buffer->shaded ? buffer->opaque : NULL,
                           buffer ? buffer->transparent : NULL};
    linden_resolve(&renderer->shader, &layers, renderer->framing->settings->background,
                   renderer->image);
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
                      .grain = framing->draft ? DRAFT_GRAIN : 1, .stride = LINDEN_TILE},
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
