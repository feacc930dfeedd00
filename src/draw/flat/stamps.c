#include "draw/flat/stamps.h"

#include "core/base/threads.h"
#include "core/figure/shared_play.h"

enum {
    FINE = LINDEN_STAMP_TEXELS,
    /* Making a stamp is painting its part FINE * FINE times, and with finer detail. */
    FEWEST_PLACES = 64 * FINE * FINE,
    LARGEST_RADIUS = 16,   /* in pixels */
    MOST_TEXELS = 1 << 22, /* in all the stamps of a picture */
    MOST_STEMS = 1 << 16   /* likewise */
};

/* With fewer stems than this for each pixel of its square, a part is painted as quickly. */
static const double least_density = 0.1;

/* Half of linden_dot_radius: a stamp is made only once, so it can afford more detail. */
static const double stamp_dot_radius = 0.3;

/* What an entry comes to, in the picture at hand. */
typedef struct {
    double stems;  /* that its stamp would be made from */
    double places; /* where it lies, and is not inside a stamp */
    LindenColor color;
    bool thin;
    bool mixed; /* its primitives are not all stems with that COLOR and THIN */
} Census;

static double pixel_radius(const LindenFraming *framing, const LindenEntry *entry)
{
    return entry->bounds.drawing.cluster.radius * framing->camera.scale;
}

static void add_to_census(Census *whole, Census part)
{
    whole->mixed |= part.mixed ||
                    (whole->stems > 0 && (part.color != whole->color || part.thin != whole->thin));
    whole->stems += part.stems;
    whole->color = part.color;
    whole->thin = part.thin;
}

static Census census_of_primitive(const LindenFraming *framing, const LindenPrimitive *p)
{
    return (Census){1, .color = linden_color_of(framing->settings, p, false),
                    .thin = linden_is_thin(framing, p),
                    .mixed = p->shape != LINDEN_STEM || p->material};
}

/* Counts what each entry paints, from the smallest up. */
static void take_census(const LindenFraming *framing, const LindenShared *shared, Census *census)
{
    for (size_t i = 0; i < shared->bottom_up.count; i++) {
        const LindenEntry *entry = &shared->entries.at[shared->bottom_up.at[i]];
        Census *own = &census[shared->bottom_up.at[i]];
        if (pixel_radius(framing, entry) < stamp_dot_radius) {
            LindenPrimitive sketch = linden_sketch(&entry->bounds.drawing);
            *own = census_of_primitive(framing, &sketch);
            continue;
        }
        for (size_t m = 0; m < entry->move_count; m++) {
            const LindenMove *move = &shared->moves.at[entry->first_move + m];
            if (move->child)
                add_to_census(own, census[move->child]);
            const LindenPrimitive *records = shared->records.at + move->first_record;
            for (size_t k = 0; k < move->records; k += linden_records(&records[k]))
                add_to_census(own, census_of_primitive(framing, &records[k]));
        }
    }
}

/* How far from its centre ENTRY can leave ink, in pixels. */
static double reach_of(const LindenFraming *framing, const LindenEntry *entry)
{
    return pixel_radius(framing, entry) + 1 +
           linden_greater(entry->bounds.drawing.cluster.girth * framing->camera.scale,
                          framing->settings->line_width / 2);
}

/* From the whole figure down, chooses the first entries that are worth a stamp. */
static void choose(const LindenFraming *framing, const LindenShared *shared, Census *census,
                   bool *chosen)
{
    double texels = 0;
    double stems = 0;
    census[0].places = 1;
    for (size_t i = shared->bottom_up.count; i--;) {
        uint32_t number = shared->bottom_up.at[i];
        const LindenEntry *entry = &shared->entries.at[number];
        const Census *own = &census[number];
        double reach = reach_of(framing, entry);
        double square = 4 * reach * reach;
        chosen[number] = !own->mixed && own->places >= FEWEST_PLACES && reach <= LARGEST_RADIUS &&
                         own->stems > linden_greater(least_density * square, 1) &&
                         texels + square * FINE * FINE <= MOST_TEXELS &&
                         stems + own->stems <= MOST_STEMS;
        if (chosen[number]) {
            texels += square * FINE * FINE;
            stems += own->stems;
            continue;
        }
        for (size_t m = 0; m < entry->move_count; m++)
            if (shared->moves.at[entry->first_move + m].child)
                census[shared->moves.at[entry->first_move + m].child].places += own->places;
    }
}

typedef struct {
    LindenRecorder recorder;
    const LindenFraming *framing;
    LindenStamp *stamp;
} Maker;

static LindenDetail down_to_dots(LindenSink *sink, const LindenCluster *cluster)
{
    double scale = ((Maker *)sink)->framing->camera.scale;
    return cluster->radius * scale < stamp_dot_radius ? LINDEN_SKETCH : LINDEN_DESCEND;
}

/* A stamp's texels are the pixels of FINE by FINE small pictures, each a texel aside from the last.
   This paints those of one ROW. */
static void paint_shifts(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const Maker *maker = data;
    const LindenStamp *stamp = maker->stamp;
    LindenImage image = {NULL, stamp->width / FINE, stamp->height / FINE};
    LindenFraming own = *maker->framing;
    LindenPainter painter = linden_blank_painter(&own, &image);
    for (size_t column = 0; column < FINE; column++) {
        own.camera = (LindenCamera){stamp->corner,
                                    LINDEN_IDENTITY,
                                    .scale = own.camera.scale,
                                    .x = 0.5 - (double)column / FINE,
                                    .y = 0.5 - (double)row / FINE,
                                    .width = image.width,
                                    .height = image.height};
        memset(painter.coverage, 0, painter.stride * (size_t)image.height * sizeof(float));
        linden_paint(&painter, maker->recorder.records.at, maker->recorder.records.count);
        for (size_t y = 0; y < (size_t)image.height; y++)
            for (size_t x = 0; x < (size_t)image.width; x++)
                stamp->coverage[(y * FINE + row) * (size_t)stamp->width + x * FINE + column] =
                    painter.coverage[y * painter.stride + x];
    }
    linden_blank_painter_free(&painter);
}

static void make_stamp(const LindenFraming *framing, const LindenShared *shared, uint32_t entry,
                       LindenStamp *stamp)
{
    LindenJob *job = framing->figure->job;
    Maker maker = {linden_recorder(job), framing, stamp};
    maker.recorder.sink.detail = down_to_dots;
    LindenShared part = *shared;
    part.root = entry;
    part.start = (LindenPlacing){.frame = LINDEN_IDENTITY};
    linden_play_shared(&part, (LindenSink *[]){&maker.recorder.sink}, 1);

    double scale = framing->camera.scale;
    double margin = reach_of(framing, &shared->entries.at[entry]) / scale -
                    shared->entries.at[entry].bounds.drawing.cluster.radius;
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < maker.recorder.records.count; i++) {
        linden_box_add(&box, maker.recorder.records.at[i].origin, margin);
        linden_box_add(&box, maker.recorder.records.at[i].end, margin);
    }
    stamp->corner = (LindenVector){box.low.x, box.high.y, 0};
    stamp->width = FINE * (int)ceil((box.high.x - box.low.x) * scale);
    stamp->height = FINE * (int)ceil((box.high.y - box.low.y) * scale);
    stamp->coverage =
        linden_allocate(job, (size_t)stamp->width * (size_t)stamp->height, sizeof(float));
    linden_parallel(job, FINE, paint_shifts, &maker);
    linden_free(maker.recorder.records.at);
}

LindenStamps linden_make_stamps(const LindenFraming *framing, const LindenShared *shared)
{
    const LindenCamera *camera = &framing->camera;
    bool square_on = shared->entries.at[0].bounds.drawing.cluster.flat && camera->nearness == 0 &&
                     fabs(linden_dot(shared->start.frame.z, camera->axes.z)) > 1 - 1e-12;
    if (!square_on)
        return (LindenStamps){0};
    LindenJob *job = framing->figure->job;
    size_t count = shared->entries.count;
    Census *census = linden_zeroed(job, count, sizeof *census);
    LindenStamps stamps = {linden_zeroed(job, count, sizeof(bool)),
                           linden_zeroed(job, count, sizeof(LindenStamp)), count};
    take_census(framing, shared, census);
    choose(framing, shared, census, stamps.chosen);
    for (uint32_t i = 0; i < stamps.count; i++)
        if (stamps.chosen[i]) {
            stamps.at[i] = (LindenStamp){.color = census[i].color, .thin = census[i].thin};
            make_stamp(framing, shared, i, &stamps.at[i]);
        }
    linden_free(census);
    return stamps;
}

void linden_stamps_free(LindenStamps *stamps)
{
    for (size_t i = 0; i < stamps->count; i++)
        linden_free(stamps->at[i].coverage);
    LINDEN_FREE_EACH(stamps->chosen, stamps->at);
}
