#include "core/world/world.h"

#include "core/base/nearest.h"
#include "core/base/threads.h"
#include "core/shape/surface.h"
#include "core/world/sky.h"

enum { BATCH = 512 };

typedef struct QueryBatch QueryBatch;
struct QueryBatch {
    LindenJob *job;
    const LindenWorld *world;
    const LindenQueries *queries;
    LindenSites sites;
    void *notes;
    size_t count;
    void (*each)(const QueryBatch *asked, size_t index);
};

static void run_batch(void *data, size_t batch, unsigned worker)
{
    (void)worker;
    const QueryBatch *asked = data;
    for (size_t i = batch * BATCH; i < linden_min(asked->count, (batch + 1) * BATCH); i++)
        asked->each(asked, i);
}

static void for_each(QueryBatch asked, size_t count,
                     void (*each)(const QueryBatch *asked, size_t index))
{
    asked.count = count;
    asked.each = each;
    linden_parallel(asked.job, (count + BATCH - 1) / BATCH, run_batch, &asked);
}

static LindenVector direction_of(LindenVector v)
{
    return linden_length(v) > 0 ? linden_unit(v) : (LindenVector){0, 0, 0};
}

static void put_way(const LindenQuery *query, LindenVector way)
{
    linden_put_answer(query, 0, linden_real(linden_length(way)));
    linden_put_vector(query, 1, direction_of(way));
}

/* Neighbours */

static double vigor_of(const LindenQuery *query)
{
    return query->arity > 2
               ? linden_clamp(linden_number(linden_query_value(query, 2)), -1e308, 1e308)
               : 0;
}

static LindenSites sort_queries(const QueryBatch *asked, bool ranked)
{
    const LindenQueries *queries = asked->queries;
    LindenSite *sites = linden_allocate(asked->job, queries->count, sizeof *sites);
    for (size_t i = 0; i < queries->count; i++)
        sites[i] = (LindenSite){queries->at[i].position, ranked ? vigor_of(&queries->at[i]) : 0, i};
    return linden_sort_sites(asked->job, sites, queries->count);
}

/* These two go in the tree's order, so that one search warms the cache for the next. */
static void find_crowding(const QueryBatch *asked, size_t index)
{
    const LindenSite *site = &asked->sites.sites[index];
    const LindenQuery *query = &asked->queries->at[site->number];
    linden_put_answer(query, 0,
                      linden_boolean(linden_nearest(
                          &asked->sites, site->point, linden_number(linden_query_value(query, 1)),
                          nextafter(site->rank, -INFINITY), site->number)));
}

static void find_nearest(const QueryBatch *asked, size_t index)
{
    const LindenSite *site = &asked->sites.sites[index];
    const LindenQuery *query = &asked->queries->at[site->number];
    const LindenSite *other =
        linden_nearest(&asked->sites, site->point, INFINITY, -1, site->number);
    put_way(query, linden_minus(other ? other->point : site->point, site->point));
    if (!other)
        linden_put_answer(query, 0, linden_real(INFINITY));
}

static void answer_neighbours(QueryBatch asked, bool crowding)
{
    for (size_t i = 0; crowding && i < asked.queries->count; i++) {
        const LindenQuery *query = &asked.queries->at[i];
        if (query->arity < 2 || !linden_is_number(linden_query_value(query, 1)) ||
            !(linden_number(linden_query_value(query, 1)) >= 0) ||
            (query->arity > 2 && !linden_is_number(linden_query_value(query, 2))))
            linden_fail(asked.job, "write (query-crowding #f RADIUS) or (query-crowding #f RADIUS "
                                   "VIGOR), with numbers, and a radius of 0 or more");
    }
    asked.sites = sort_queries(&asked, crowding);
    for_each(asked, asked.queries->count, crowding ? find_crowding : find_nearest);
    linden_sites_free(&asked.sites);
}

/* Space, after Runions, Lane and Prusinkiewicz (2007) */

typedef struct {
    bool *used;
    const LindenSite **claims; /* by point */
} Claims;

static void claim_point(const QueryBatch *asked, size_t index)
{
    const Claims *claims = asked->notes;
    const LindenWorld *world = asked->world;
    const LindenSite *site = claims->used[index]
                                 ? NULL
                                 : linden_nearest(&asked->sites, world->points[index],
                                                  fmax(world->reach, world->kill), -1, SIZE_MAX);
    claims->used[index] |=
        site && linden_distance(site->point, world->points[index]) <= world->kill;
    claims->claims[index] = claims->used[index] ? NULL : site;
}

static void answer_space(QueryBatch asked, bool *used)
{
    typedef struct {
        int64_t count;
        LindenVector sum;
    } Pull;
    const LindenWorld *world = asked.world;
    if (!world->point_count)
        linden_fail(asked.job, "query-space needs points to seek; give make-world a #:space");
    Claims claims = {used, linden_allocate(asked.job, world->point_count, sizeof(LindenSite *))};
    asked.sites = sort_queries(&asked, false);
    linden_tighten_sites(asked.job, &asked.sites);
    asked.notes = &claims;
    for_each(asked, world->point_count, claim_point);
    Pull *pulls = linden_zeroed(asked.job, asked.queries->count, sizeof *pulls);
    for (size_t i = 0; i < world->point_count; i++)
        if (claims.claims[i]) {
            Pull *pull = &pulls[claims.claims[i]->number];
            pull->count++;
            pull->sum = linden_plus(
                pull->sum, direction_of(linden_minus(world->points[i], claims.claims[i]->point)));
        }
    for (size_t i = 0; i < asked.queries->count; i++) {
        linden_put_answer(&asked.queries->at[i], 0, linden_integer(pulls[i].count));
        linden_put_vector(&asked.queries->at[i], 1, direction_of(pulls[i].sum));
    }
    linden_free(pulls);
    linden_free((void *)claims.claims);
    linden_sites_free(&asked.sites);
}

/* Obstacles */

void linden_sort_obstacles(LindenJob *job, LindenWorld *world)
{
    size_t count = world->obstacle_count;
    LindenSite *centers = linden_allocate(job, count, sizeof *centers);
    LindenBox *boxes = linden_allocate(job, count, sizeof *boxes);
    world->order = linden_allocate(job, count, sizeof *world->order);
    size_t bounded = 0;
    for (size_t i = 0, end = count; i < count; i++) {
        boxes[i] = world->obstacles[i].box;
        if (world->obstacles[i].kind == LINDEN_GROUND)
            world->order[--end] = i;
        else
            centers[bounded++] = (LindenSite){linden_box_center(&boxes[i]), 0, i};
    }
    world->tree = linden_box_tree(job, centers, boxes, bounded);
    for (size_t i = 0; i < bounded; i++)
        world->order[i] = centers[i].number;
    linden_free(centers);
    linden_free(boxes);
}

typedef struct {
    const LindenWorld *world;
    const LindenQuery *query;
    double least; /* negative inside */
    size_t found;
} ObstacleSearch;

/* Of several, the one that the point is deepest in, or else the nearest, or else the first. */
static double offer_obstacle(void *data, size_t place)
{
    ObstacleSearch *search = data;
    size_t number = search->world->order[place];
    const LindenRegion *region = &search->world->obstacles[number];
    const LindenQuery *query = search->query;
    LindenVector way =
        linden_minus(linden_region_nearest(region, query->position), query->position);
    bool inside = linden_region_holds(region, query->position);
    double distance = inside ? -linden_length(way) : linden_length(way);
    if (distance < search->least || (distance == search->least && number < search->found)) {
        search->least = distance;
        search->found = number;
        put_way(query, way);
        linden_put_answer(query, 4, linden_boolean(inside));
    }
    /* A little over, so that ties are offered too. */
    return linden_greater(search->least, 0) * search->least * (1 + 1e-12) + 1e-300;
}

static void find_obstacle(const QueryBatch *asked, size_t index)
{
    const LindenWorld *world = asked->world;
    ObstacleSearch search = {world, &asked->queries->at[index], INFINITY, 0};
    double square = INFINITY;
    for (size_t i = world->tree.count; i < world->obstacle_count; i++)
        square = offer_obstacle(&search, i);
    linden_visit_near(&world->tree, search.query->position, square, offer_obstacle, &search);
}

typedef struct {
    const LindenWorld *world;
    LindenVector point, direction;
} SkyRay;

static bool shades(void *data, size_t place)
{
    const SkyRay *ray = data;
    return linden_region_shades(&ray->world->obstacles[ray->world->order[place]], ray->point,
                                ray->direction);
}

bool linden_is_shaded(const LindenWorld *world, LindenVector point, LindenVector direction)
{
    SkyRay ray = {world, point, direction};
    for (size_t i = world->tree.count; i < world->obstacle_count; i++)
        if (shades(&ray, i))
            return true;
    return linden_visit_along(&world->tree, point, direction, shades, &ray);
}

void linden_world_answer(LindenJob *job, const LindenWorld *world, const LindenSurvey *survey,
                         bool *used)
{
    const LindenQueries *queries = survey->queries;
    QueryBatch asked = {.job = job, .world = world};
    if ((asked.queries = &queries[LINDEN_QUERY_CROWDING])->count)
        answer_neighbours(asked, true);
    if ((asked.queries = &queries[LINDEN_QUERY_NEAREST])->count)
        answer_neighbours(asked, false);
    if ((asked.queries = &queries[LINDEN_QUERY_SPACE])->count)
        answer_space(asked, used);
    asked.queries = &queries[LINDEN_QUERY_OBSTACLE];
    if (asked.queries->count && !world->obstacle_count)
        linden_fail(job, "query-obstacle needs something to find; give make-world #:obstacles");
    for_each(asked, asked.queries->count, find_obstacle);
}
