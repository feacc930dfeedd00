/* The k-d tree against a search of every site. */
#include "core/base/nearest.h"

#include "check.h"
#include "core/base/random.h"

#include <string.h>

enum { SITES = 3000, PROBES = 400 };

/* Many lie on a coarse grid or in a plane, so that there are ties. */
static LindenVector some_point(uint64_t number)
{
    uint64_t seed = linden_mix(number + 1);
    LindenVector p = {linden_draw(seed, 0) * 9, linden_draw(seed, 1) * 9, linden_draw(seed, 2) * 9};
    return number % 3 ? p : (LindenVector){floor(p.x), floor(p.y), 0};
}

static double nearest_of_all(const LindenSite *sites, LindenVector point, double reach, double rank,
                             size_t except)
{
    double best = INFINITY;
    for (size_t i = 0; i < SITES; i++)
        if (sites[i].rank > rank && i != except)
            best = fmin(best, linden_distance(sites[i].point, point));
    return best <= reach ? best : INFINITY;
}

static bool agrees(const LindenSites *tree, const LindenSite *sites, double reach, double rank)
{
    size_t found = 0;
    for (size_t i = 0; i < PROBES; i++) {
        LindenVector point = i % 2 ? sites[i].point : some_point(SITES + i);
        const LindenSite *site = linden_nearest(tree, point, reach, rank, i);
        if ((site ? linden_distance(site->point, point) : INFINITY) !=
            nearest_of_all(sites, point, reach, rank, i))
            return false;
        found += site != NULL;
    }
    return found > 0;
}

static bool finds_all_within(LindenJob *job, const LindenSites *tree, const LindenSite *sites)
{
    const double reach = 1.3;
    for (size_t probe = 0; probe < PROBES; probe++) {
        LindenSiteNumbers found = {0};
        linden_sites_within(job, tree, sites[probe].point, reach, &found);
        size_t sum = 0;
        for (size_t i = 0; i < found.count; i++)
            sum += found.at[i] + 1;
        for (size_t i = 0; i < SITES; i++)
            sum -= linden_distance(sites[i].point, sites[probe].point) <= reach ? i + 1 : 0;
        if (sum != 0)
            return false;
    }
    return true;
}

void test_nearest(LindenJob *job)
{
    LindenSite *sites = linden_allocate(job, SITES, sizeof *sites);
    for (size_t i = 0; i < SITES; i++)
        sites[i] = (LindenSite){some_point(i), (double)(i % 10), i};
    LindenSite *copy =
        memcpy(linden_allocate(job, SITES, sizeof *sites), sites, SITES * sizeof *sites);
    LindenSites tree = linden_sort_sites(job, copy, SITES);
    check("the nearest other site", agrees(&tree, sites, INFINITY, -1));
    check("the nearest within a reach", agrees(&tree, sites, 0.3, -1));
    check("the nearest above a rank", agrees(&tree, sites, INFINITY, 8));
    check("all the sites within a reach", finds_all_within(job, &tree, sites));
    for (size_t i = 0; i < SITES / 2; i++) {
        const LindenSite *site =
            linden_nearest(&tree, (LindenVector){4, 4, 4}, INFINITY, -1, SITES);
        sites[site->number].rank = -INFINITY;
        linden_remove_site(&tree, site);
    }
    check("the nearest once half are removed", agrees(&tree, sites, INFINITY, -1));
    LindenSites empty = linden_sort_sites(job, linden_allocate(job, 0, sizeof *sites), 0);
    check("none is nearest among none", !linden_nearest(&empty, sites->point, INFINITY, -1, 0));
}
