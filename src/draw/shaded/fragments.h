/* A fragment is what one pixel sees of one surface.  Fragments are shaded in batches, which hold an
   array for each of their properties. */
#ifndef LINDEN_FRAGMENTS_H
#define LINDEN_FRAGMENTS_H

#include "draw/shaded/light.h"
#include "view/scenery.h"

/* It is empty if the count of its receivers is 0. */
typedef struct {
    LindenReceivers receivers;
    float normal[3][LINDEN_RECEIVERS]; /* the receiver's, tilted by any relief */
    float albedo[3][LINDEN_RECEIVERS];
    float gloss[LINDEN_RECEIVERS], translucency[LINDEN_RECEIVERS];
} LindenFragments;

/* A sample in a tile, and the facet that it sees. */
typedef struct {
    const LindenFacet *facet;
    float at[3]; /* x, y and depth */
} LindenSample;

/* Makes BATCH hold a fragment for each of COUNT SAMPLES of SCAN. */
void linden_sample_facets(LindenFragments *batch, const LindenLight *light, const LindenScan *scan,
                          const LindenSample *samples, size_t count);

/* Adds a fragment of the painted ground, which CAMERA sees AT an x, a y and a depth. */
void linden_sample_ground(LindenFragments *batch, const LindenLight *light,
                          const LindenScenery *scenery, const LindenCamera *camera,
                          const float at[3]);

#endif
