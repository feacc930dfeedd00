/* Lit pictures, made a band of rows at a time.  Opaque primitives are scanned
   into several samples a pixel, which are then lit and averaged in linear light.
   What is translucent or thinner than a sample is drawn in a second pass, as a
   veil over each pixel: its optical depth adds up in any order, so a twig fades
   with its width instead of hitting or missing samples. */
#include "draw/shaded/shaded.h"

#include "core/base/threads.h"
#include "draw/shaded/light.h"
#include "draw/shaded/scan.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { BAND_SAMPLES = 10 << 20, FINE_UP_TO = 1400 * 1400, GAMMA_STEPS = 4096, TWIG_PIECE = 6 };
static const double thinnest = 1.5; /* the least width, in samples, that is scanned as a solid */

typedef struct {
    float color[3]; /* weighted by DEPTH */
    float depth;
} Veil;

typedef struct Stage Stage;

typedef struct {
    LindenScan scan;
    Stage *stage;
    float opacity; /* the optical depth of one sample of the primitive in hand */
    char apart[64];
} Scanner;

struct Stage {
    LindenSink sink;
    const LindenFraming *framing;
    LindenImage *image;
    LindenLight *light;
    int samples; /* along a pixel's side */
    int top;     /* the band's first row of pixels */
    Veil *veils;
    bool veiling;
    atomic_bool veiled; /* the opaque pass left something out */
    const LindenPrimitive *records;
    size_t count;
    float linear[256];
    uint8_t gamma[GAMMA_STEPS + 1]; /* by the square root of linear light */
    Scanner scanners[LINDEN_MAX_THREADS];
};

static LindenGlow glow_at(const Stage *stage, double x, double y, double depth,
                          LindenSample surface)
{
    const LindenCamera *camera = &stage->scanners[0].scan.camera;
    LindenVector n = {surface.normal[0] / (double)INT16_MAX, surface.normal[1] / (double)INT16_MAX,
                      0};
    n.z = sqrt(linden_greater(1 - n.x * n.x - n.y * n.y, 0));
    return linden_glow(stage->light, linden_unproject(camera, x, y, depth),
                       linden_out_of(&camera->axes, n), surface.sheet);
}

static void add_lit(const Stage *stage, float sum[3], LindenSample surface, const LindenGlow *glow,
                    float weight)
{
    for (size_t c = 0; c < 3; c++) {
        float level = stage->linear[surface.color[c]] * glow->diffuse[c] + glow->gloss;
        /* A shoulder keeps the form of pale surfaces in full sun. */
        sum[c] += weight * (level < 0.7F ? level : 1 - 0.09F / (level - 0.4F));
    }
}

static void add_veil(const Stage *stage, int x, int y, LindenSample surface, const LindenGlow *glow,
                     float depth)
{
    Veil *veil = &stage->veils[(size_t)(y - stage->top) * (size_t)stage->image->width + (size_t)x];
    add_lit(stage, veil->color, surface, glow, depth);
    veil->depth += depth;
}

static void veil_sample(LindenScan *scan, int x, int y, float depth, LindenSample surface)
{
    const Scanner *scanner = (Scanner *)scan;
    const Stage *stage = scanner->stage;
    LindenGlow glow = glow_at(stage, x + 0.5, y + 0.5, depth, surface);
    add_veil(stage, x / stage->samples, y / stage->samples, surface, &glow, scanner->opacity);
}

/* The share of a pixel's samples that have nothing nearer than DEPTH. */
static float open_share(const Scanner *scanner, int x, int y, float depth)
{
    const LindenScan *scan = &scanner->scan;
    int n = scanner->stage->samples;
    const float *row = scan->depth + (size_t)(y * n - scan->rows.top) * (size_t)scan->width +
                       (size_t)x * (size_t)n;
    int open = 0;
    for (int j = 0; j < n; j++, row += scan->width)
        for (int i = 0; i < n; i++)
            open += depth > row[i];
    return (float)open / (float)(n * n);
}

/* A and B are a few pixels apart, and in pixels, but for their depths. */
static void veil_twig_piece(const Scanner *scanner, LindenSpot a, LindenSpot b, double alpha)
{
    const Stage *stage = scanner->stage;
    const LindenRows *sample_rows = &scanner->scan.rows;
    int n = stage->samples;
    LindenRows rows = linden_rows(stage->top, sample_rows->bottom / n, sample_rows->number,
                                  sample_rows->count, LINDEN_STRIPE);
    double width = a.scale + b.scale;
    double length = sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
    double dx = length > 0 ? (b.x - a.x) / length : 1;
    double dy = length > 0 ? (b.y - a.y) / length : 0;
    length = length > 0 ? length : width * M_PI / 4;
    LindenSample surface = scanner->scan.surface;
    surface.sheet = false;
    LindenGlow glow = {.gloss = -1};
    LINDEN_EACH_ROW (y, &rows, linden_lesser(a.y, b.y) - 1.2, linden_greater(a.y, b.y) + 1.2)
        for (int x = linden_pixel_from(linden_lesser(a.x, b.x) - 1.2, 0, stage->image->width),
                 end = linden_pixel_from(linden_greater(a.x, b.x) + 1.2, 0, stage->image->width);
             x < end; x++) {
            double along = (x + 0.5 - a.x) * dx + (y + 0.5 - a.y) * dy;
            double across = fabs((x + 0.5 - a.x) * dy - (y + 0.5 - a.y) * dx);
            double covered =
                (linden_clamp(along + 0.5, 0, length) - linden_clamp(along - 0.5, 0, length)) *
                linden_clamp(1 - across, 0, 1) * width * alpha;
            if (covered <= 0)
                continue;
            covered *= open_share(scanner, x, y,
                                  (float)(a.z + (b.z - a.z) * linden_clamp(along / length, 0, 1)));
            if (covered <= 0)
                continue;
            if (glow.gloss < 0)
                glow = glow_at(stage, (a.x + b.x) / 2 * n, (a.y + b.y) / 2 * n, (a.z + b.z) / 2,
                               surface);
            add_veil(stage, x, y, surface, &glow, (float)(covered * (1 + covered * 0.8)));
        }
}

static void veil_twig(const Scanner *scanner, LindenSpot a, LindenSpot b, double alpha)
{
    double n = scanner->stage->samples;
    if (fabs(b.x - a.x) + fabs(b.y - a.y) > 1000 &&
        !linden_clip_segment(&scanner->scan.camera, &a, &b))
        return;
    int pieces = (int)((fabs(b.x - a.x) + fabs(b.y - a.y)) / n / TWIG_PIECE) + 1;
    LindenSpot from = {a.x / n, a.y / n, a.z, a.scale / n};
    for (int i = 1; i <= pieces; i++) {
        LindenSpot to = linden_spot_between(a, b, (double)i / pieces);
        to = (LindenSpot){to.x / n, to.y / n, to.z, to.scale / n};
        veil_twig_piece(scanner, from, to, alpha);
        from = to;
    }
}

static void scan_records(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Stage *stage = data;
    const LindenSettings *settings = stage->framing->settings;
    Scanner *scanner = &stage->scanners[index];
    LindenScan *scan = &scanner->scan;
    double hairline = settings->line_width / stage->framing->camera.scale;
    for (const LindenPrimitive *p = stage->records; p < stage->records + stage->count;
         p += linden_records(p)) {
        LindenColor color = linden_color_of(settings, p, true);
        double alpha = linden_channel(color, 3) / 255.0;
        LindenSpot ends[2] = {0};
        bool round = p->shape <= LINDEN_SPHERE;
        if (round)
            linden_project_stem(&scan->camera, p, hairline, ends);
        bool twig = round && 2 * linden_greater(ends[0].scale, ends[1].scale) < thinnest;
        if ((twig || alpha < 1) != stage->veiling) {
            if (!stage->veiled)
                stage->veiled = true;
            continue;
        }
        for (unsigned c = 0; c < 3; c++)
            scan->surface.color[c] = (uint8_t)linden_channel(color, c);
        if (alpha < 1)
            scanner->opacity = (float)(-log(1 - alpha) / (stage->samples * stage->samples));
        if (twig) {
            veil_twig(scanner, ends[0], ends[1], alpha);
        } else if (round) {
            linden_scan_stem(scan, ends[0], ends[1]);
        } else {
            LindenCluster ball = linden_ball_round(p);
            LindenSpot spot = linden_project(&scan->camera, ball.center);
            double reach = 1.5 * ball.radius * spot.scale;
            LINDEN_EACH_ROW (y, &scan->rows, spot.y - reach, spot.y + reach) {
                linden_scan_sheet(scan, p, reach);
                break;
            }
        }
    }
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Stage *stage = (Stage *)sink;
    stage->records = records;
    stage->count = count;
    linden_parallel(stage->framing->figure->job, stage->framing->figure->job->threads, scan_records,
                    stage);
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    const LindenFraming *framing = ((Stage *)sink)->framing;
    return linden_detail_seen(&framing->camera, cluster, framing->settings->line_width, 0.4);
}

/* The depth at which the ray through a sample meets the ground, if it does from above. */
static double ground_depth(const Stage *stage, double x, double y)
{
    const LindenCamera *camera = &stage->scanners[0].scan.camera;
    double level = stage->framing->extent.lines.low.y - camera->target.y;
    double slope = camera->axes.z.y - level * camera->nearness;
    if (!stage->framing->settings->ground || slope <= 1e-6)
        return -INFINITY;
    double depth = (level * camera->scale - (camera->y - y) * camera->axes.y.y -
                    (x - camera->x) * camera->axes.x.y) /
                   slope;
    return camera->scale + depth * camera->nearness > 0 ? depth : -INFINITY;
}

static bool alike(LindenSample a, LindenSample b)
{
    enum { NEAR = INT16_MAX / 4 };
    return a.sheet == b.sheet &&
           abs(a.normal[0] - b.normal[0]) + abs(a.normal[1] - b.normal[1]) < NEAR;
}

/* Adds a pixel's lit samples to SUM, and returns the share of it that they cover. */
static float gather(const Stage *stage, int x, int y, float sum[3])
{
    const LindenScan *scan = &stage->scanners[0].scan;
    int n = stage->samples;
    float weight = 1.0F / (float)(n * n);
    int covered = 0;
    LindenGlow glow = {0};
    size_t lit = 0; /* the sample that GLOW was found for */
    for (int j = y * n; j < (y + 1) * n; j++)
        for (int i = x * n; i < (x + 1) * n; i++) {
            size_t at = (size_t)(j - scan->rows.top) * (size_t)scan->width + (size_t)i;
            float depth = scan->depth[at];
            if (depth == -INFINITY || depth < ground_depth(stage, i + 0.5, j + 0.5) - n)
                continue;
            if (!covered++ || fabsf(depth - scan->depth[lit]) > 3.0F * (float)n ||
                !alike(scan->surfaces[at], scan->surfaces[lit])) {
                glow = glow_at(stage, i + 0.5, j + 0.5, depth, scan->surfaces[at]);
                lit = at;
            }
            add_lit(stage, sum, scan->surfaces[at], &glow, weight);
        }
    return (float)covered / (float)(n * n);
}

static float shade_beneath(const Stage *stage, int x, int y)
{
    double across = (x + 0.5) * stage->samples;
    double down = (y + 0.5) * stage->samples;
    double depth = ground_depth(stage, across, down);
    if (depth == -INFINITY)
        return 0;
    return linden_ground_shade(
        stage->light, linden_unproject(&stage->scanners[0].scan.camera, across, down, depth));
}

static void resolve_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const Stage *stage = data;
    LindenColor background = stage->framing->settings->background;
    int y = stage->top + (int)row;
    size_t width = (size_t)stage->image->width;
    for (size_t x = 0; x < width; x++) {
        float sum[3] = {0};
        float covered = gather(stage, (int)x, y, sum);
        float shade = covered < 1 ? shade_beneath(stage, (int)x, y) : 0;
        Veil veil = stage->veiled ? stage->veils[row * width + x] : (Veil){0};
        float clear = veil.depth > 0 ? expf(-veil.depth) : 1;
        float behind = (1 - covered) * (1 - shade) * (float)linden_channel(background, 3) / 255;
        float alpha = 1 - clear * (1 - covered - (1 - covered) * shade - behind);
        uint8_t *pixel = stage->image->pixels + ((size_t)y * width + x) * 4;
        for (unsigned c = 0; c < 3; c++) {
            float level = clear * (sum[c] + behind * stage->linear[linden_channel(background, c)]);
            if (veil.depth > 0)
                level += (1 - clear) * veil.color[c] / veil.depth;
            pixel[c] =
                stage->gamma[(size_t)(sqrt(linden_clamp(level / alpha, 0, 1)) * GAMMA_STEPS + 0.5)];
        }
        pixel[3] = (uint8_t)(linden_clamp(alpha, 0, 1) * 255 + 0.5);
    }
}

static void clear_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const Stage *stage = data;
    const LindenScan *scan = &stage->scanners[0].scan;
    size_t count = (size_t)stage->samples * (size_t)scan->width;
    float *depth = scan->depth + row * count;
    for (size_t i = 0; i < count; i++)
        depth[i] = -INFINITY;
}

static void play_pass(Stage *stage, size_t height, bool veiling)
{
    unsigned threads = stage->framing->figure->job->threads;
    int n = stage->samples;
    stage->veiling = veiling;
    for (unsigned i = 0; i < threads; i++) {
        LindenScan *scan = &stage->scanners[i].scan;
        scan->rows = linden_rows(stage->top * n, (stage->top + (int)height) * n, i, threads,
                                 LINDEN_STRIPE * (unsigned)n);
        scan->veil = veiling ? veil_sample : NULL;
    }
    linden_figure_play(stage->framing->figure, &stage->sink);
}

static void make_tables(Stage *stage)
{
    for (unsigned i = 0; i < 256; i++)
        stage->linear[i] = linden_to_linear(i);
    for (size_t i = 0; i <= GAMMA_STEPS; i++) {
        double level = pow((double)i / GAMMA_STEPS, 2);
        stage->gamma[i] =
            (uint8_t)(255 * (level <= 0.0031308 ? 12.92 * level
                                                : 1.055 * pow(level, 1 / 2.4) - 0.055) +
                      0.5);
    }
}

void linden_draw_shaded(const LindenFraming *framing, LindenImage *image)
{
    LindenJob *job = framing->figure->job;
    size_t width = (size_t)image->width;
    size_t n = width * (size_t)image->height <= FINE_UP_TO ? 3 : 2;
    size_t band = linden_min(BAND_SAMPLES / (width * n * n), (size_t)image->height);
    Stage *stage = linden_zeroed(job, 1, sizeof *stage);
    stage->sink = (LindenSink){.take = take, .detail = detail};
    stage->framing = framing;
    stage->image = image;
    stage->samples = (int)n;
    stage->light = linden_light(framing);
    make_tables(stage);
    LindenScan scan = {.job = job,
                       .camera = linden_magnify(&framing->camera, (double)n),
                       .width = (int)(width * n),
                       .depth = linden_allocate(job, band * width * n * n, sizeof(float)),
                       .surfaces =
                           linden_allocate(job, band * width * n * n, sizeof(LindenSample))};
    for (unsigned i = 0; i < job->threads; i++)
        stage->scanners[i] = (Scanner){.scan = scan, .stage = stage};

    for (; stage->top < image->height; stage->top += (int)band) {
        size_t height = linden_min(band, (size_t)(image->height - stage->top));
        linden_parallel(job, height, clear_row, stage);
        play_pass(stage, height, false);
        if (stage->veiled) {
            stage->veils = linden_zeroed(job, height * width, sizeof(Veil));
            play_pass(stage, height, true);
        }
        linden_parallel(job, height, resolve_row, stage);
        linden_free(stage->veils);
        stage->veils = NULL;
    }
    for (unsigned i = 0; i < job->threads; i++)
        linden_mesh_free(&stage->scanners[i].scan.mesh);
    linden_light_free(stage->light);
    linden_free(scan.depth);
    linden_free(scan.surfaces);
    linden_free(stage);
}
