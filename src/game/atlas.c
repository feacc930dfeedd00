#include "game/atlas.h"

#include "core/base/threads.h"
#include "ray/hit.h"

enum {
    MOST_TILES = 1024, /* with no more cards than this, each has its own */
    SHARED_TILES =
        400, /* for more; these are fewer and finer, since such a level is seen from near */
    LARGEST_TILE = 256,
    LARGEST_ORDER = 11,
    PIXELS_ACROSS = 500, /* a plant, as it is mostly seen */
    GUTTER = 3,          /* clear texels round a picture, so that its neighbours do not bleed in */
    SAMPLES = 4          /* rays to a texel */
};

typedef struct {
    const LindenCard *card;
    const LindenRayScene *scene;
    LindenTexel *corner;
    size_t side, stride; /* of the picture, and of the atlas */
} Tile;

static void bake_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const Tile *tile = data;
    const LindenCard *card = tile->card;
    double footprint = 2 * sqrt(card->extent.x * card->extent.y) / (double)tile->side;
    for (size_t column = 0; column < tile->side; column++) {
        float sums[3] = {0, 0, 0};
        unsigned hits = 0;
        for (unsigned i = 0; i < SAMPLES; i++) {
            /* A turned grid, so that each ray has a row and a column of its own. */
            static const unsigned rows[SAMPLES] = {1, 3, 0, 2};
            double u = ((double)column + (i + 0.5) / SAMPLES) / (double)tile->side;
            double v = ((double)row + (rows[i] + 0.5) / SAMPLES) / (double)tile->side;
            LindenVector from = {(2 * u - 1) * card->extent.x, (2 * v - 1) * card->extent.y,
                                 2 * card->spray.radius};
            LindenRay ray = {linden_plus(card->center, linden_out_of(&card->axes, from)),
                             linden_times(card->axes.z, -1), INFINITY};
            LindenHit hit;
            if (!linden_intersect(tile->scene, ray, &hit))
                continue;
            hit.back = false; /* since a meshed leaf has no underside either */
            LindenShadingPoint point = linden_surface_at(tile->scene, &hit, footprint);
            for (size_t c = 0; c < 3; c++)
                sums[c] += point.albedo[c];
            hits++;
        }
        uint8_t *color = tile->corner[(GUTTER + row) * tile->stride + GUTTER + column].color;
        for (size_t c = 0; c < 3 && hits; c++)
            color[c] = (uint8_t)lroundf(linden_from_linear(sums[c] / (float)hits));
        color[3] = (uint8_t)(255 * hits / SAMPLES);
    }
}

/* Gives the clear texels the tile's mean color, since filtering mixes them into the edges. */
static void fill_background(const Tile *tile)
{
    size_t side = tile->side + 2 * (size_t)GUTTER;
    uint64_t sums[4] = {0, 0, 0, 1};
    for (size_t i = 0; i < side * side; i++) {
        const uint8_t *color = tile->corner[i / side * tile->stride + i % side].color;
        for (size_t c = 0; c < 4; c++)
            sums[c] += (uint64_t)(c < 3 ? color[c] : 1) * color[3];
    }
    for (size_t i = 0; i < side * side; i++) {
        uint8_t *color = tile->corner[i / side * tile->stride + i % side].color;
        for (size_t c = 0; c < 3 && !color[3]; c++)
            color[c] = (uint8_t)(sums[c] / sums[3]);
    }
}

static void bake_tile(const LindenFraming *framing, Tile tile, const LindenCards *cards,
                      const LindenFoliage *foliage)
{
    const LindenCard *card = tile.card;
    double texel = 2 * sqrt(card->extent.x * card->extent.y) / (double)tile.side;
    LindenRayScene *scene =
        linden_begin_scene((LindenRayScene){.job = framing->figure->job,
                                            .settings = framing->settings,
                                            .origin = card->center,
                                            .unit = card->spray.radius,
                                            .hairline = linden_fineness(framing).hairline});
    for (size_t i = card->first; i < card->first + card->count; i++)
        linden_add_to_scene(
            scene, &foliage->records.at[foliage->sprigs.at[cards->members[i].number].record],
            texel);
    linden_commit_scene(scene);
    tile.scene = scene;
    linden_parallel(scene->job, tile.side, bake_row, &tile);
    linden_end_scene(scene);
    fill_background(&tile);
}

/* Cards that can share a picture. */
typedef struct {
    LindenSample *samples;
    LindenSampleClusters clusters;
} Likes;

static Likes find_likes(LindenJob *job, const LindenCards *cards, size_t levels)
{
    size_t count = cards->cards.count;
    Likes likes = {.samples = linden_allocate(job, count, sizeof(LindenSample))};
    if (!count)
        return likes;
    double crown = pow(linden_box_size(&cards->crown), 2);
    for (size_t i = 0; i < count; i++) {
        const LindenCard *card = &cards->cards.at[i];
        likes.samples[i] =
            (LindenSample){.weight = (float)fmax(card->extent.x * card->extent.y / crown, 1e-9),
                           .number = (uint32_t)i};
        memcpy(likes.samples[i].at, card->features, sizeof card->features);
    }
    linden_add_cluster(job, &likes.clusters, likes.samples, 0, count);
    linden_split_clusters(job, &likes.clusters, likes.samples,
                          count <= MOST_TILES / levels ? count : SHARED_TILES / levels);
    return likes;
}

/* The area of cards by the opacity that a reader sees there.  From afar that is the mean of several
   texels, in a mipmap, so at a cutoff of a half thin needles would vanish. */
typedef struct {
    double at[256];
} Opacities;

/* Adds TILE, which serves for an AREA, as it is seen when a PIXEL is so wide. */
static void add_opacities(Opacities *opacities, const Tile *tile, double area, double pixel)
{
    const double slant = 1.5; /* a card is seldom seen square on */
    size_t side = tile->side + 2 * (size_t)GUTTER;
    double texel = 2 * fmin(tile->card->extent.x, tile->card->extent.y) / (double)tile->side;
    size_t block =
        (size_t)exp2(round(log2(linden_clamp(slant * pixel / texel, 1, (double)side / 4))));
    for (size_t y = 0; y + block <= side; y += block)
        for (size_t x = 0; x + block <= side; x += block) {
            double texels = (double)(block * block);
            double sum = 0;
            for (size_t row = y; row < y + block; row++)
                for (size_t column = x; column < x + block; column++)
                    sum += tile->corner[row * tile->stride + column].color[3];
            opacities->at[(size_t)(sum / texels)] += area * texels;
        }
}

/* The cutoff at which the cards cover what their sprays truly do. */
static float fair_cutoff(const Opacities *opacities)
{
    const float lowest = 0.08F;
    const float highest = 0.5F;
    double uncovered = 0;
    for (size_t level = 0; level < 256; level++)
        uncovered += opacities->at[level] * (double)level / 255;
    size_t level = 256;
    while (level > 0 && uncovered > 0)
        uncovered -= opacities->at[--level];
    return linden_clampf((float)level / 255, lowest, highest);
}

/* Has CLUSTER's cards show the tile at CORNER, of an atlas of that SIDE.  Returns their area. */
static double give_window(LindenCards *cards, const Likes *likes,
                          const LindenSampleCluster *cluster, const size_t corner[2],
                          size_t tile_side, size_t side)
{
    double area = 0;
    for (size_t i = cluster->first; i < cluster->first + cluster->count; i++) {
        LindenCard *card = &cards->cards.at[likes->samples[i].number];
        area += likes->samples[i].weight;
        for (size_t k = 0; k < 2; k++) {
            card->window[0][k] = (float)(corner[k] + GUTTER) / (float)side;
            card->window[1][k] = (float)(corner[k] + tile_side - GUTTER) / (float)side;
        }
    }
    return area;
}

void linden_bake_atlas(const LindenFraming *framing, LindenMaterial *atlas, LindenCards *cards,
                       const LindenFoliage *foliage, size_t count)
{
    LindenJob *job = framing->figure->job;
    Likes likes[LINDEN_MOST_BUDGETS];
    size_t tiles = 0;
    for (size_t level = 0; level < count; level++) {
        likes[level] = find_likes(job, &cards[level], count);
        tiles += likes[level].clusters.count;
    }
    size_t across = (size_t)ceil(sqrt((double)tiles));
    unsigned order = LARGEST_ORDER;
    while (((size_t)1 << order) / across > LARGEST_TILE)
        order--;
    size_t side = (size_t)1 << order;
    size_t tile_side = side / across;
    LindenTexel *texels = linden_zeroed(job, side * side, sizeof *texels);

    const LindenColor white = 0xFFFFFFFF;
    *atlas = (LindenMaterial){.texels = texels, .order = order, .color = white};

    double pixel = linden_box_size(&framing->extent.ink) / PIXELS_ACROSS;
    for (size_t level = 0, number = 0; level < count; level++) {
        const Likes *own = &likes[level];
        Opacities opacities = {{0}};
        for (size_t i = 0; i < own->clusters.count; i++, number++) {
            const LindenSampleCluster *cluster = &own->clusters.at[i];
            const size_t corner[] = {number % across * tile_side, number / across * tile_side};
            Tile tile = {.card =
                             &cards[level].cards.at[linden_typical_sample(cluster, own->samples)],
                         .corner = texels + corner[1] * side + corner[0],
                         .side = tile_side - 2 * (size_t)GUTTER,
                         .stride = side};
            bake_tile(framing, tile, &cards[level], &foliage[level]);
            add_opacities(&opacities, &tile,
                          give_window(&cards[level], own, cluster, corner, tile_side, side), pixel);
        }
        cards[level].cutoff = fair_cutoff(&opacities);
        LINDEN_FREE_EACH(own->samples, own->clusters.at);
    }
}
