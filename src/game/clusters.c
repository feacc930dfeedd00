/* The variance cut of color quantisation.  The clusters are kept as a heap, with the loosest first.
 */
#include "game/clusters.h"

static LindenSampleCluster measured(const LindenSample *samples, size_t first, size_t count)
{
    LindenSampleCluster cluster = {.first = first, .count = count};
    /* Sums are taken from the first sample, so that equal ones have no error at all. */
    const LindenSample *base = samples + first;
    double weight = 0;
    double sums[LINDEN_DIMENSIONS] = {0};
    double squares[LINDEN_DIMENSIONS] = {0};
    for (const LindenSample *sample = base; sample < base + count; sample++) {
        weight += sample->weight;
        for (size_t k = 0; k < LINDEN_DIMENSIONS; k++) {
            double offset = (double)sample->at[k] - base->at[k];
            sums[k] += sample->weight * offset;
            squares[k] += sample->weight * offset * offset;
        }
    }
    for (size_t k = 0; k < LINDEN_DIMENSIONS; k++) {
        cluster.mean[k] = base->at[k] + sums[k] / weight;
        squares[k] -= sums[k] * sums[k] / weight;
        cluster.error += squares[k];
        cluster.widest = squares[k] > squares[cluster.widest] ? k : cluster.widest;
    }
    return cluster;
}

static void push(LindenJob *job, LindenSampleClusters *heap, LindenSampleCluster cluster)
{
    size_t place = heap->count;
    LINDEN_PUSH(job, *heap, cluster);
    for (; place > 0 && heap->at[(place - 1) / 2].error < cluster.error; place = (place - 1) / 2)
        heap->at[place] = heap->at[(place - 1) / 2];
    heap->at[place] = cluster;
}

static void replace_loosest(LindenSampleClusters *heap, LindenSampleCluster cluster)
{
    size_t place = 0;
    for (size_t child = 1; child < heap->count; child = 2 * place + 1) {
        child += child + 1 < heap->count && heap->at[child + 1].error > heap->at[child].error;
        if (heap->at[child].error <= cluster.error)
            break;
        heap->at[place] = heap->at[child];
        place = child;
    }
    heap->at[place] = cluster;
}

void linden_add_cluster(LindenJob *job, LindenSampleClusters *clusters, const LindenSample *samples,
                        size_t first, size_t count)
{
    push(job, clusters, measured(samples, first, count));
}

/* Moves CLUSTER's samples that are below its mean to its front, and returns how many they are. */
static size_t partition(const LindenSampleCluster *cluster, LindenSample *samples)
{
    LindenSample *own = samples + cluster->first;
    size_t below = 0;
    for (size_t i = 0; i < cluster->count; i++) {
        LindenSample sample = own[i];
        if (sample.at[cluster->widest] < cluster->mean[cluster->widest]) {
            own[i] = own[below];
            own[below++] = sample;
        }
    }
    return below;
}

void linden_split_clusters(LindenJob *job, LindenSampleClusters *clusters, LindenSample *samples,
                           size_t wanted)
{
    while (clusters->count && clusters->count < wanted && clusters->at->error > 0) {
        LindenSampleCluster loosest = *clusters->at;
        size_t below = partition(&loosest, samples);
        if (below == 0 || below == loosest.count) {
            loosest.error = 0;
            replace_loosest(clusters, loosest);
        } else {
            replace_loosest(clusters, measured(samples, loosest.first, below));
            push(job, clusters, measured(samples, loosest.first + below, loosest.count - below));
        }
    }
}

uint32_t linden_typical_sample(const LindenSampleCluster *cluster, const LindenSample *samples)
{
    const LindenSample *first = samples + cluster->first;
    const LindenSample *best = first;
    double least = -1;
    for (const LindenSample *sample = first; sample < first + cluster->count; sample++) {
        double square = 0;
        for (size_t k = 0; k < LINDEN_DIMENSIONS; k++)
            square += (sample->at[k] - cluster->mean[k]) * (sample->at[k] - cluster->mean[k]);
        if (least < 0 || square < least) {
            least = square;
            best = sample;
        }
    }
    return best->number;
}
