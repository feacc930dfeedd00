#include "draw/shaded/tiles.h"

#include "core/base/threads.h"

enum {
    MOST_RECORDS = 1200000, /* copies that a round may hold */
    MOST_WORK = 1 << 24,    /* blocks of 8 by 8 pixels scanned between two looks for an interrupt */
    LARGEST_WHOLE_GROUP = 24, /* its radius in pixels; a larger one is binned member by member */
    SLABS = 32, /* of depth.  Within one, primitives are scanned in the order drawn. */
    PREFETCH_AHEAD = 4
};

typedef struct {
    const LindenPrimitive *lasting; /* or else they are copies, from FIRST_COPY */
    size_t first_copy, count;
    size_t first_footprint, footprints;
    uint64_t work;
    float farthest, nearest; /* of its footprints' finite depths */
} Batch;

/* A primitive in a batch, and the tiles that it touches: left, top, and past the right and
   bottom. */
typedef struct {
    uint32_t record;
    uint16_t range[4];
    float depth;
} Footprint;

typedef struct LindenBins {
    int columns, rows;
    bool last;
    LINDEN_ARRAY(Batch) batches;
    size_t records;
    LindenPrimitives copies;
    LINDEN_ARRAY(Footprint) footprints;
    LINDEN_ARRAY(const LindenPrimitive *) entries; /* of all the bins, tile after tile */
    size_t *starts; /* of each slab of each tile, and then their end */
    struct {
        LindenScan scan;
        char apart[64]; /* keeps workers off each other's cache lines */
    } workers[LINDEN_MAX_THREADS];
} Bins;

static const LindenPrimitive *records_of(const Bins *bins, const Batch *batch)
{
    return batch->lasting ? batch->lasting : bins->copies.at + batch->first_copy;
}

static void find_footprints(void *data, size_t index, unsigned worker)
{
    LindenTiles *tiles = data;
    const Bins *bins = tiles->bins;
    const LindenScan *prototype = &tiles->prototype;
    Batch batch = bins->batches.at[index];
    const LindenPrimitive *records = records_of(bins, &batch);
    for (size_t i = 0; i < batch.count; i += linden_records(&records[i])) {
        if (tiles->visit)
            tiles->visit(tiles, &records[i], worker);
        LindenFootprint seen =
            linden_footprint(&prototype->camera, &records[i], prototype->hairline);
        if (!linden_is_in_picture(&seen, prototype->width, prototype->height))
            continue;
        Footprint *footprint = &bins->footprints.at[batch.first_footprint + batch.footprints++];
        footprint->record = (uint32_t)i;
        footprint->depth = seen.nearest;
        if (isfinite(seen.nearest)) {
            batch.farthest = (float)linden_lesser(batch.farthest, seen.nearest);
            batch.nearest = (float)linden_greater(batch.nearest, seen.nearest);
        }
        const float box[] = {seen.left, seen.top, seen.right, seen.bottom};
        int pixels[4];
        for (size_t k = 0; k < 4; k++) {
            pixels[k] =
                (int)linden_clamp(box[k], 0, (k % 2 ? prototype->height : prototype->width) - 1);
            footprint->range[k] = (uint16_t)(pixels[k] / LINDEN_TILE + (k >= 2));
        }
        batch.work += (uint64_t)((pixels[2] - pixels[0]) / 8 + 1) *
                      (uint64_t)((pixels[3] - pixels[1]) / 8 + 1);
    }
    bins->batches.at[index] = batch;
}

static void scan_tile(void *data, size_t index, unsigned worker)
{
    LindenTiles *tiles = data;
    Bins *bins = tiles->bins;
    const LindenPrimitive *const *bin = bins->entries.at + bins->starts[index * SLABS];
    size_t count = bins->starts[(index + 1) * SLABS] - bins->starts[index * SLABS];
    LindenScan *scan = &bins->workers[worker].scan;
    int left = (int)index % bins->columns * LINDEN_TILE;
    int top = (int)index / bins->columns * LINDEN_TILE;
    scan->camera = tiles->prototype.camera;
    scan->camera.x -= left;
    scan->camera.y -= top;
    scan->camera.width = scan->width =
        (int)linden_lesser(LINDEN_TILE, tiles->prototype.width - left);
    scan->camera.height = scan->height =
        (int)linden_lesser(LINDEN_TILE, tiles->prototype.height - top);
    if (count)
        tiles->begin(tiles, scan, left, top, worker);
    for (size_t i = 0; i < count; i++) {
        if (i + PREFETCH_AHEAD < count) {
            __builtin_prefetch(bin[i + PREFETCH_AHEAD]);
            __builtin_prefetch(bin[i + PREFETCH_AHEAD] + 1);
        }
        linden_scan(scan, bin[i]);
    }
    if (tiles->end && (count || bins->last))
        tiles->end(tiles, scan, left, top, !count, bins->last, worker);
}

/* The two passes of a counting sort.  The first counts each slab's primitives two places on in
   STARTS.  Once those are summed, the second, PLACING, fills each slab from one place on, and so
   leaves its start in its own place. */
LINDEN_INLINE void bin_footprints(Bins *bins, const Batch *batches, size_t count, bool placing)
{
    double farthest = INFINITY;
    double nearest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        farthest = linden_lesser(farthest, batches[i].farthest);
        nearest = linden_greater(nearest, batches[i].nearest);
    }
    double per_slab = nearest > farthest ? SLABS / (nearest - farthest) : 0;
    for (const Batch *batch = batches; count--; batch++) {
        const LindenPrimitive *records = records_of(bins, batch);
        const Footprint *footprints = bins->footprints.at + batch->first_footprint;
        for (const Footprint *footprint = footprints; footprint < footprints + batch->footprints;
             footprint++) {
            size_t slab =
                (size_t)linden_clamp((nearest - footprint->depth) * per_slab, 0, SLABS - 1);
            size_t *starts = bins->starts + slab + 2 - placing;
            for (size_t y = footprint->range[1]; y < footprint->range[3]; y++)
                for (size_t x = footprint->range[0]; x < footprint->range[2]; x++) {
                    size_t place = starts[(y * (size_t)bins->columns + x) * SLABS]++;
                    if (placing)
                        bins->entries.at[place] = records + footprint->record;
                }
        }
    }
}

static void play_round(LindenTiles *tiles, bool last)
{
    LindenJob *job = tiles->prototype.job;
    Bins *bins = tiles->bins;
    size_t count = (size_t)bins->columns * (size_t)bins->rows;
    LINDEN_RESERVE(job, bins->footprints.at, bins->footprints.capacity, bins->records);
    LINDEN_RESERVE(job, bins->batches.at, bins->batches.capacity, 0);
    linden_parallel(job, bins->batches.count, find_footprints, tiles);
    size_t end = 0;
    do {
        size_t start = end;
        for (uint64_t work = 0; end < bins->batches.count && work < MOST_WORK; end++)
            work += bins->batches.at[end].work;
        memset(bins->starts, 0, (count * SLABS + 2) * sizeof *bins->starts);
        bin_footprints(bins, bins->batches.at + start, end - start, false);
        for (size_t i = 2; i < count * SLABS + 2; i++)
            bins->starts[i] += bins->starts[i - 1];
        LINDEN_RESERVE(job, bins->entries.at, bins->entries.capacity,
                       bins->starts[count * SLABS + 1]);
        bin_footprints(bins, bins->batches.at + start, end - start, true);
        bins->last = last && end == bins->batches.count;
        linden_parallel(job, count, scan_tile, tiles);
        job->poll(job);
    } while (end < bins->batches.count);
    bins->batches.count = bins->copies.count = bins->records = 0;
}

static void add_batch(LindenTiles *tiles, const LindenPrimitive *records, size_t count,
                      bool lasting)
{
    Bins *bins = tiles->bins;
    if (bins->copies.count + bins->records / 8 > MOST_RECORDS)
        play_round(tiles, false);
    LINDEN_PUSH(tiles->prototype.job, bins->batches,
                (Batch){lasting ? records : NULL, bins->copies.count, count, bins->records,
                        .farthest = INFINITY, .nearest = -INFINITY});
    if (!lasting)
        linden_append_records(tiles->prototype.job, &bins->copies, records, count);
    bins->records += count;
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    add_batch((LindenTiles *)sink, records, count, false);
}

static void take_lasting(LindenSink *sink, const LindenPrimitive *records, size_t count)
{
    add_batch((LindenTiles *)sink, records, count, true);
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    const LindenScan *prototype = &((LindenTiles *)sink)->prototype;
    return linden_detail_seen(&prototype->camera, cluster,
                              prototype->hairline * prototype->camera.scale,
                              0.4 * prototype->grain);
}

/* A small group is opened by each tile that it touches, on all cores. */
static double grain(LindenSink *sink, const LindenCluster *ball)
{
    const LindenScan *prototype = &((LindenTiles *)sink)->prototype;
    double scale = linden_project(&prototype->camera, ball->center).scale;
    if (detail(sink, ball) == LINDEN_SKIP)
        return -1;
    return ball->radius * scale < LARGEST_WHOLE_GROUP ? INFINITY : 1.5 * prototype->grain / scale;
}

void linden_scan_tiles(LindenTiles *tiles)
{
    LindenJob *job = tiles->prototype.job;
    Bins *bins = tiles->bins = linden_zeroed(job, 1, sizeof *bins);
    bins->columns = (tiles->prototype.width + LINDEN_TILE - 1) / LINDEN_TILE;
    bins->rows = (tiles->prototype.height + LINDEN_TILE - 1) / LINDEN_TILE;
    bins->starts = linden_allocate(job, (size_t)bins->columns * (size_t)bins->rows * SLABS + 2,
                                   sizeof *bins->starts);
    for (unsigned w = 0; w < job->threads; w++)
        bins->workers[w].scan = tiles->prototype;
    tiles->sink =
        (LindenSink){.take = take, .take_lasting = take_lasting, .detail = detail, .grain = grain};
    linden_figure_play(tiles->figure, &tiles->sink);
    play_round(tiles, true);
    for (unsigned w = 0; w < job->threads; w++)
        linden_scan_free(&bins->workers[w].scan);
    LINDEN_FREE_EACH(bins->batches.at, bins->copies.at, bins->footprints.at,
                     (void *)bins->entries.at, bins->starts, bins);
}
