#include "draw/shaded/tiles.h"

#include "core/base/threads.h"

/* A round ends at so many records, or when its footprints come to so many blocks of 64 pixels. */
enum { MOST_RECORDS = 1200000, MOST_WORK = 1 << 24, LARGEST_WHOLE_GROUP = 24 };

typedef struct {
    const LindenPrimitive *lasting; /* or else they are copies, from FIRST_COPY */
    size_t first_copy, count;
    size_t first_card, cards;
    uint64_t work;
} Batch;

/* A primitive in a batch, and the tiles from the first two numbers up to the last two. */
typedef struct {
    uint32_t record;
    uint16_t range[4];
} Card;

typedef struct LindenDeal {
    int columns, rows;
    bool last;
    LINDEN_ARRAY(Batch) batches;
    size_t records;
    LindenPrimitives copies;
    LINDEN_ARRAY(Card) cards;
    LINDEN_ARRAY(const LindenPrimitive *) hands;
    size_t *starts; /* of each tile's hand, and then their end */
    struct {
        LindenScan scan;
        char apart[64];
    } workers[LINDEN_MAX_THREADS];
} Deal;

static const LindenPrimitive *records_of(const Deal *deal, const Batch *batch)
{
    return batch->lasting ? batch->lasting : deal->copies.at + batch->first_copy;
}

static void make_cards(void *data, size_t index, unsigned worker)
{
    LindenTiles *tiles = data;
    const Deal *deal = tiles->deal;
    const LindenScan *like = &tiles->like;
    Batch batch = deal->batches.at[index];
    const LindenPrimitive *records = records_of(deal, &batch);
    for (size_t i = 0; i < batch.count; i += linden_records(&records[i])) {
        if (tiles->meet)
            tiles->meet(tiles, &records[i], worker);
        double box[4];
        linden_footprint(&like->camera, &records[i], like->hairline, box);
        if (!(box[2] > 0 && box[3] > 0 && box[0] < like->width && box[1] < like->height))
            continue;
        Card *card = &deal->cards.at[batch.first_card + batch.cards++];
        card->record = (uint32_t)i;
        int pixels[4];
        for (size_t k = 0; k < 4; k++) {
            pixels[k] = (int)linden_clamp(box[k], 0, (k % 2 ? like->height : like->width) - 1);
            card->range[k] = (uint16_t)(pixels[k] / LINDEN_TILE + (k >= 2));
        }
        batch.work += (uint64_t)((pixels[2] - pixels[0]) / 8 + 1) *
                      (uint64_t)((pixels[3] - pixels[1]) / 8 + 1);
    }
    deal->batches.at[index] = batch;
}

static void scan_tile(void *data, size_t index, unsigned worker)
{
    LindenTiles *tiles = data;
    Deal *deal = tiles->deal;
    const LindenPrimitive *const *hand = deal->hands.at + deal->starts[index];
    size_t count = deal->starts[index + 1] - deal->starts[index];
    LindenScan *scan = &deal->workers[worker].scan;
    int left = (int)index % deal->columns * LINDEN_TILE;
    int top = (int)index / deal->columns * LINDEN_TILE;
    scan->camera = tiles->like.camera;
    scan->camera.x -= left;
    scan->camera.y -= top;
    scan->camera.width = scan->width = (int)linden_lesser(LINDEN_TILE, tiles->like.width - left);
    scan->camera.height = scan->height = (int)linden_lesser(LINDEN_TILE, tiles->like.height - top);
    if (count)
        tiles->begin(tiles, scan, left, top, worker);
    for (size_t i = 0; i < count; i++) {
        if (i + 4 < count) {
            __builtin_prefetch(hand[i + 4]);
            __builtin_prefetch(hand[i + 4] + 1);
        }
        linden_scan(scan, hand[i]);
    }
    if (tiles->end && (count || deal->last))
        tiles->end(tiles, scan, left, top, !count, deal->last, worker);
}

/* Counts the cards of COUNT BATCHES into the tiles' starts or, if PLACING, puts them there. */
LINDEN_INLINE void sort_cards(Deal *deal, const Batch *batches, size_t count, bool placing)
{
    for (const Batch *batch = batches; count--; batch++) {
        const LindenPrimitive *records = records_of(deal, batch);
        const Card *cards = deal->cards.at + batch->first_card;
        for (const Card *card = cards; card < cards + batch->cards; card++)
            for (size_t y = card->range[1]; y < card->range[3]; y++)
                for (size_t x = card->range[0]; x < card->range[2]; x++) {
                    size_t place = deal->starts[y * (size_t)deal->columns + x + 2 - placing]++;
                    if (placing)
                        deal->hands.at[place] = records + card->record;
                }
    }
}

static void play_round(LindenTiles *tiles, bool last)
{
    LindenJob *job = tiles->like.job;
    Deal *deal = tiles->deal;
    size_t count = (size_t)deal->columns * (size_t)deal->rows;
    LINDEN_RESERVE(job, deal->cards.at, deal->cards.capacity, deal->records);
    LINDEN_RESERVE(job, deal->batches.at, deal->batches.capacity, 0);
    linden_parallel(job, deal->batches.count, make_cards, tiles);
    size_t end = 0;
    do {
        size_t start = end;
        for (uint64_t work = 0; end < deal->batches.count && work < MOST_WORK; end++)
            work += deal->batches.at[end].work;
        memset(deal->starts, 0, (count + 2) * sizeof *deal->starts);
        sort_cards(deal, deal->batches.at + start, end - start, false);
        for (size_t i = 2; i < count + 2; i++)
            deal->starts[i] += deal->starts[i - 1];
        LINDEN_RESERVE(job, deal->hands.at, deal->hands.capacity, deal->starts[count + 1]);
        sort_cards(deal, deal->batches.at + start, end - start, true);
        deal->last = last && end == deal->batches.count;
        linden_parallel(job, count, scan_tile, tiles);
        job->poll(job);
    } while (end < deal->batches.count);
    deal->batches.count = deal->copies.count = deal->records = 0;
}

static void add_batch(LindenTiles *tiles, const LindenPrimitive *records, size_t count,
                      bool lasting)
{
    Deal *deal = tiles->deal;
    if (deal->copies.count + deal->records / 8 > MOST_RECORDS)
        play_round(tiles, false);
    LINDEN_PUSH(tiles->like.job, deal->batches,
                (Batch){lasting ? records : NULL, deal->copies.count, count, deal->records, 0, 0});
    if (!lasting)
        linden_append_records(tiles->like.job, &deal->copies, records, count);
    deal->records += count;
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
    const LindenScan *like = &((LindenTiles *)sink)->like;
    return linden_detail_seen(&like->camera, cluster, like->hairline * like->camera.scale,
                              0.4 * like->grain);
}

/* A small group is opened by each tile that it touches, on all cores. */
static double grain(LindenSink *sink, const LindenCluster *ball)
{
    const LindenScan *like = &((LindenTiles *)sink)->like;
    double scale = linden_project(&like->camera, ball->center).scale;
    if (detail(sink, ball) == LINDEN_SKIP)
        return -1;
    return ball->radius * scale < LARGEST_WHOLE_GROUP ? INFINITY : 1.5 * like->grain / scale;
}

void linden_scan_tiles(LindenTiles *tiles)
{
    LindenJob *job = tiles->like.job;
    Deal *deal = tiles->deal = linden_zeroed(job, 1, sizeof *deal);
    deal->columns = (tiles->like.width + LINDEN_TILE - 1) / LINDEN_TILE;
    deal->rows = (tiles->like.height + LINDEN_TILE - 1) / LINDEN_TILE;
    deal->starts =
        linden_allocate(job, (size_t)deal->columns * (size_t)deal->rows + 2, sizeof *deal->starts);
    for (unsigned w = 0; w < job->threads; w++)
        deal->workers[w].scan = tiles->like;
    tiles->sink =
        (LindenSink){.take = take, .take_lasting = take_lasting, .detail = detail, .grain = grain};
    linden_figure_play(tiles->figure, &tiles->sink);
    play_round(tiles, true);
    for (unsigned w = 0; w < job->threads; w++)
        linden_scan_free(&deal->workers[w].scan);
    void *blocks[] = {deal->batches.at,       deal->copies.at, deal->cards.at,
                      (void *)deal->hands.at, deal->starts,    deal};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        linden_free(blocks[i]);
}
