/* Sorting weighted points into clusters that are each as tight as can be. */
#ifndef LINDEN_CLUSTERS_H
#define LINDEN_CLUSTERS_H

#include "core/base/memory.h"

enum { LINDEN_DIMENSIONS = 7 };

typedef struct {
    float at[LINDEN_DIMENSIONS]; /* those that are not needed are 0 */
    float weight;                /* over 0 */
    uint32_t number;             /* the caller's */
} LindenSample;

/* COUNT samples from FIRST. */
typedef struct {
    size_t first, count;
    double mean[LINDEN_DIMENSIONS];
    double error;  /* the weighted sum of their squared distances from the mean */
    size_t widest; /* the dimension that adds most to that */
} LindenSampleCluster;

typedef LINDEN_ARRAY(LindenSampleCluster) LindenSampleClusters;

/* Adds the COUNT SAMPLES from FIRST to CLUSTERS as one. */
void linden_add_cluster(LindenJob *job, LindenSampleClusters *clusters, const LindenSample *samples,
                        size_t first, size_t count);

/* Halves the loosest of CLUSTERS, again and again, until there are WANTED or each is one point.
   This reorders SAMPLES. */
void linden_split_clusters(LindenJob *job, LindenSampleClusters *clusters, LindenSample *samples,
                           size_t wanted);

/* The number of CLUSTER's sample that is nearest its mean. */
uint32_t linden_typical_sample(const LindenSampleCluster *cluster, const LindenSample *samples);

#endif
