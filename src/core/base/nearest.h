/* A k-d tree of points, each with a rank, that finds the nearest of those above some rank. */
#ifndef LINDEN_NEAREST_H
#define LINDEN_NEAREST_H

#include "core/base/memory.h"
#include "core/base/vector.h"

typedef struct {
    LindenVector point;
    double rank;
    size_t number; /* the caller's */
} LindenSite;

typedef struct {
    LindenSite *sites;
    size_t count;
    struct LindenCell *cells;
    struct LindenTiltedBox *tilted; /* by cell, or null */
} LindenSites;

/* Takes over SITES, a block of JOB's, and reorders them. */
LindenSites linden_sort_sites(LindenJob *job, LindenSite *sites, size_t count);

/* Readies TREE for searches from afar, to which sites on a ring or a shell are all about as near.
   No answer changes. */
void linden_tighten_sites(LindenJob *job, LindenSites *tree);

/* The nearest site to POINT, within REACH, whose rank is over RANK and whose number is not EXCEPT;
   or null.  Tasks may call this at once. */
const LindenSite *linden_nearest(const LindenSites *tree, LindenVector point, double reach,
                                 double rank, size_t except);

typedef LINDEN_ARRAY(size_t) LindenSiteNumbers;

/* Adds to FOUND the number of every site within REACH of POINT. */
void linden_sites_within(LindenJob *job, const LindenSites *tree, LindenVector point, double reach,
                         LindenSiteNumbers *found);

/* Gives SITE a rank of minus infinity, so that it is not found again. */
void linden_remove_site(LindenSites *tree, const LindenSite *site);

void linden_sites_free(LindenSites *tree);

#endif
