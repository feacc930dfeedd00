/* Plane figures: how the painting is shared out.  As a rule each worker paints its
   stripes of rows.  A shared figure is painted in bands, each of which descends
   into it alone.  Hairlines of one color come out the same in any order, so then
   each worker paints the stems that it made itself, on a layer of its own. */
#include "draw/flat/flat.h"

#include "core/base/threads.h"
#include "core/figure/shared_play.h"
#include "draw/flat/stamps.h"

enum { BAND = 32, OWN_LAYER_BYTES = 128 << 20 };

typedef struct {
    LindenSink sink;
    LindenJob *job;
    LindenPainter blank; /* of all rows, with the common arrays */
    const LindenPrimitive *records;
    size_t count;
    LindenPainter painters[LINDEN_MAX_THREADS];
} Canvas;

static void make_room_for(Canvas *canvas, const LindenPrimitive *records, size_t count)
{
    LindenPainter *blank = &canvas->blank;
    for (size_t i = 0; !blank->area && i < count; i += linden_records(&records[i]))
        if (!linden_is_round(&records[i])) {
            size_t pixels = blank->stride * (size_t)blank->image->height;
            blank->area = linden_zeroed(canvas->job, pixels, sizeof(float));
            blank->rims = linden_zeroed(canvas->job, pixels, sizeof(LindenRim));
        }
}

static void finish(LindenPainter *painter)
{
    linden_blend_layer(painter);
    linden_silhouette_free(&painter->silhouette);
}

static void paint_stripes(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Canvas *canvas = data;
    canvas->painters[index].area = canvas->blank.area;
    canvas->painters[index].rims = canvas->blank.rims;
    linden_paint(&canvas->painters[index], canvas->records, canvas->count);
}

static void take_in_stripes(LindenSink *sink, const LindenPrimitive *records, size_t count,
                            unsigned worker)
{
    (void)worker;
    Canvas *canvas = (Canvas *)sink;
    make_room_for(canvas, records, count);
    canvas->records = records;
    canvas->count = count;
    linden_parallel(canvas->job, canvas->job->threads, paint_stripes, canvas);
}

static void finish_stripes(void *data, size_t index, unsigned worker)
{
    (void)worker;
    finish(&((Canvas *)data)->painters[index]);
}

/* Bands are fixed, so what each is shown does not depend on the number of workers. */
typedef struct {
    LindenSink sink;
    LindenCamera view; /* of these rows alone */
    LindenPainter painter;
    const LindenStamp *stamps;
    bool one_layer; /* the figure has only stems of one color */
} Band;

static bool is_one_layer(const LindenPrimitives *records)
{
    for (const LindenPrimitive *p = records->at; p < records->at + records->count; p++)
        if (p->shape != LINDEN_STEM || p->material || p->color != records->at->color ||
            p->plain != records->at->plain)
            return false;
    return true;
}

static void take_in_band(LindenSink *sink, const LindenPrimitive *records, size_t count,
                         unsigned worker)
{
    (void)worker;
    linden_paint(&((Band *)sink)->painter, records, count);
}

static void stamp_in_band(LindenSink *sink, uint32_t entry, const LindenPlacing *placing)
{
    Band *band = (Band *)sink;
    linden_paint_stamp(&band->painter, &band->stamps[entry], placing);
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    const Band *band = (Band *)sink;
    const LindenFraming *framing = band->painter.framing;
    double line_width = framing->settings->line_width;
    LindenDetail detail = linden_detail_seen(&band->view, cluster, line_width, linden_dot_radius);
    if (detail != LINDEN_DESCEND || !band->one_layer)
        return detail;
    /* In a dense figure, most parts would only paint over others. */
    LindenSpot spot = linden_project(&framing->camera, cluster->center);
    double reach = linden_reach_seen(&framing->camera, cluster, spot, (line_width + 1) / 2);
    return linden_is_covered(&band->painter, spot, reach) ? LINDEN_PAINTED : LINDEN_DESCEND;
}

static void finish_band(void *data, size_t index, unsigned worker)
{
    (void)worker;
    finish(&((Band *)data)[index].painter);
}

static void take_shared(LindenSink *sink, const LindenShared *shared)
{
    Canvas *canvas = (Canvas *)sink;
    LindenJob *job = canvas->job;
    linden_parallel(job, job->threads, finish_stripes, canvas);
    make_room_for(canvas, shared->records.at, shared->records.count);
    int height = canvas->blank.image->height;
    size_t count = ((size_t)height + BAND - 1) / BAND;
    bool one_layer = is_one_layer(&shared->records);
    LindenStamps stamps = linden_make_stamps(canvas->blank.framing, shared);
    Band *bands = linden_allocate(job, count, sizeof *bands);
    LindenSink **sinks = linden_allocate(job, count, sizeof(LindenSink *));
    for (size_t i = 0; i < count; i++) {
        int top = (int)i * BAND;
        int bottom = top + BAND < height ? top + BAND : height;
        bands[i] = (Band){{.take = take_in_band,
                           .detail = detail,
                           .whole_entries = stamps.chosen,
                           .take_entry = stamp_in_band},
                          canvas->blank.framing->camera,
                          canvas->blank,
                          stamps.at,
                          one_layer};
        bands[i].painter.rows = linden_rows(top, bottom, 0, 1, BAND);
        bands[i].view.y -= top;
        bands[i].view.height = bottom - top;
        sinks[i] = &bands[i].sink;
    }
    linden_play_shared(shared, sinks, count);
    linden_parallel(job, count, finish_band, bands);
    linden_stamps_free(&stamps);
    linden_free(sinks);
    linden_free(bands);
}

/* One translucent stroke does not darken itself, but it does darken another part's. */
static void separate(LindenSink *sink)
{
    Canvas *canvas = (Canvas *)sink;
    if (linden_channel(canvas->painters->color, 3) < 255)
        linden_parallel(canvas->job, canvas->job->threads, finish_stripes, canvas);
}

static void paint_in_order(Canvas *canvas)
{
    LindenJob *job = canvas->job;
    canvas->sink =
        (LindenSink){.take = take_in_stripes, .take_shared = take_shared, .separate = separate};
    for (unsigned i = 0; i < job->threads; i++)
        canvas->painters[i].rows =
            linden_rows(0, canvas->blank.image->height, i, job->threads, LINDEN_STRIPE);
    linden_play_painted(canvas->blank.framing, &canvas->sink);
    linden_parallel(job, job->threads, finish_stripes, canvas);
}

static void take_on_own_layer(LindenSink *sink, const LindenPrimitive *records, size_t count,
                              unsigned worker)
{
    Canvas *canvas = (Canvas *)sink;
    LindenPainter *painter = &canvas->painters[worker];
    if (worker > 0 && painter->coverage == canvas->blank.coverage) {
        *painter = linden_blank_painter(painter->framing, painter->image);
        memset(painter->coverage, 0,
               painter->stride * (size_t)painter->image->height * sizeof(float));
    }
    linden_paint(painter, records, count);
}

static void merge_row(void *data, size_t y, unsigned worker)
{
    (void)worker;
    const Canvas *canvas = data;
    LindenPainter whole = canvas->blank;
    float *to = whole.coverage + y * whole.stride;
    for (const LindenPainter *own = canvas->painters + 1;
         own < canvas->painters + canvas->job->threads; own++)
        for (int x = own->spans[y].from; x < own->spans[y].to; x++)
            to[x] = (float)linden_greater(own->coverage[y * whole.stride + (size_t)x], to[x]);
    whole.spans[y] = (LindenRange){0, whole.image->width};
    whole.dirty = (LindenRange){(int)y, (int)y + 1};
    linden_blend_layer(&whole);
}

static void paint_in_any_order(Canvas *canvas)
{
    const LindenFraming *framing = canvas->blank.framing;
    canvas->sink = (LindenSink){.take = take_on_own_layer, .unordered = true};
    linden_figure_play(framing->figure, &canvas->sink);
    for (unsigned i = 0; i < canvas->job->threads; i++)
        if (canvas->painters[i].color)
            canvas->blank.color = canvas->blank.bottom = canvas->painters[i].color;
    linden_parallel(canvas->job, (size_t)canvas->blank.image->height, merge_row, canvas);
    for (unsigned i = 1; i < canvas->job->threads; i++)
        if (canvas->painters[i].coverage != canvas->blank.coverage)
            linden_blank_painter_free(&canvas->painters[i]);
}

static void clear_row(void *data, size_t y, unsigned worker)
{
    (void)worker;
    const LindenPainter *blank = data;
    uint8_t pixel[4];
    for (unsigned c = 0; c < 4; c++)
        pixel[c] = (uint8_t)linden_channel(blank->framing->settings->background, c);
    size_t width = (size_t)blank->image->width;
    uint8_t *row = blank->image->pixels + y * width * 4;
    for (size_t x = 0; x < width; x++)
        memcpy(row + 4 * x, pixel, sizeof pixel);
    memset(blank->coverage + y * blank->stride, 0, blank->stride * sizeof(float));
}

void linden_draw_flat(const LindenFraming *framing, LindenImage *image)
{
    LindenJob *job = framing->figure->job;
    size_t height = (size_t)image->height;
    Canvas canvas = {.job = job, .blank = linden_blank_painter(framing, image)};
    for (unsigned i = 0; i < job->threads; i++)
        canvas.painters[i] = canvas.blank;
    linden_parallel(job, height, clear_row, &canvas.blank);
    if (framing->figure->count > 1 || framing->extent.colorful || framing->extent.broad ||
        framing->settings->line_width < 1 || linden_figure_is_shared(framing->figure) ||
        job->threads * canvas.blank.stride * height * sizeof(float) > OWN_LAYER_BYTES)
        paint_in_order(&canvas);
    else
        paint_in_any_order(&canvas);
    linden_blank_painter_free(&canvas.blank);
}
