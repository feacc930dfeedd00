/* A trail must end at each junction with an odd number of lines, and need end nowhere else.  Trails
   between such junctions are walked first; then the loops that are left are spliced into them, as
   Hierholzer did.  The pen always goes on to the nearest end of a trail. */
#include "draw/pen/route.h"

#include "core/base/index.h"
#include "core/base/nearest.h"
#include "core/word/value.h"

enum { CHOICES = 12 };

/* Ends 2N and 2N + 1 are line N - 1's, so that end 0 is none. */
typedef struct {
    size_t junction, next;
    bool used;
} End;

typedef struct {
    uint64_t key[2];
    LindenVector point;
    size_t first, left;
} Junction;

typedef LINDEN_ARRAY(size_t) Numbers;

typedef struct {
    LindenJob *job;
    End *ends;
    LINDEN_ARRAY(Junction) junctions;
    Numbers walks, trails; /* of junctions, each ended by SIZE_MAX */
} Router;

static void join_ends(Router *router, const LindenLine *lines, size_t count, double tolerance)
{
    LindenIndex index = {0};
    for (size_t end = 2; end < 2 * count + 2; end++) {
        LindenVector p = lines[end / 2 - 1].ends[end % 2];
        Junction like = {{linden_real(floor(p.x / tolerance / 4 + 0.3719)),
                          linden_real(floor(p.y / tolerance / 4 + 0.3719))},
                         p,
                         0,
                         0};
        size_t number = LINDEN_FIND_KEY(router->job, index, router->junctions, like);
        LINDEN_CERTAIN(router->junctions.at);
        Junction *junction = &router->junctions.at[number];
        router->ends[end] = (End){number, junction->first, false};
        junction->first = end;
        junction->left++;
    }
    linden_free(index.slots);
}

/* Takes the line from junction HERE that goes on straightest from BEFORE, and returns its far
 * junction. */
static size_t go_on(const Router *router, size_t before, size_t here)
{
    Junction *junctions = router->junctions.at;
    End *ends = router->ends;
    LindenVector heading = linden_minus(junctions[here].point, junctions[before].point);
    size_t best = 0;
    double straightest = -INFINITY;
    size_t *link = &junctions[here].first;
    for (size_t seen = 0; *link && seen < CHOICES;) {
        if (ends[*link].used) {
            *link = ends[*link].next;
            continue;
        }
        double straightness =
            linden_dot(heading, linden_unit(linden_minus(junctions[ends[*link ^ 1].junction].point,
                                                         junctions[here].point)));
        if (!best || straightness > straightest) {
            straightest = straightness;
            best = *link;
        }
        link = &ends[*link].next;
        seen++;
    }
    ends[best].used = ends[best ^ 1].used = true;
    junctions[here].left--;
    junctions[ends[best ^ 1].junction].left--;
    return ends[best ^ 1].junction;
}

static void walk(const Router *router, size_t here, Numbers *path)
{
    LINDEN_PUSH(router->job, *path, here);
    for (size_t before = here; router->junctions.at[here].left;) {
        size_t next = go_on(router, before, here);
        before = here;
        LINDEN_PUSH(router->job, *path, here = next);
    }
}

/* Moves the walk on STACK to the trails, backwards, with every loop that it touches. */
static void splice(Router *router, Numbers *stack)
{
    while (stack->count) {
        size_t here = stack->at[--stack->count];
        if (router->junctions.at[here].left)
            walk(router, here, stack);
        else
            LINDEN_PUSH(router->job, router->trails, here);
    }
    LINDEN_PUSH(router->job, router->trails, SIZE_MAX);
}

static void find_trails(Router *router)
{
    for (size_t i = 0; i < router->junctions.count; i++)
        if (router->junctions.at[i].left % 2) {
            walk(router, i, &router->walks);
            LINDEN_PUSH(router->job, router->walks, SIZE_MAX);
        }
    Numbers stack = {0};
    for (size_t i = 0; i < router->walks.count; i++)
        if (router->walks.at[i] == SIZE_MAX)
            splice(router, &stack);
        else
            LINDEN_PUSH(router->job, stack, router->walks.at[i]);
    for (size_t i = 0; i < router->junctions.count; i++)
        if (router->junctions.at[i].left) {
            LINDEN_PUSH(router->job, stack, i);
            splice(router, &stack);
        }
    linden_free(stack.at);
}

static bool goes_straight(LindenVector a, LindenVector b, LindenVector c)
{
    return linden_distance(linden_unit(linden_minus(b, a)), linden_unit(linden_minus(c, b))) < 1e-9;
}

void linden_route(LindenJob *job, const LindenLine *lines, size_t count, double tolerance,
                  LindenVector *pen, LindenTrailReader *read, void *data)
{
    Router router = {.job = job, .ends = linden_allocate(job, 2 * count + 2, sizeof(End))};
    join_ends(&router, lines, count, tolerance);
    find_trails(&router);
    job->poll(job);
    const size_t *trails = router.trails.at;
    LINDEN_ARRAY(LindenSite) ends = {0};
    for (size_t i = 0; i + 1 < router.trails.count; i++)
        if (trails[i] != SIZE_MAX && (!i || trails[i - 1] == SIZE_MAX || trails[i + 1] == SIZE_MAX))
            LINDEN_PUSH(job, ends, (LindenSite){router.junctions.at[trails[i]].point, 0, i});
    LindenSites tree = linden_sort_sites(job, ends.at, ends.count);
    size_t *places = linden_allocate(job, router.trails.count, sizeof *places);
    for (size_t i = 0; i < tree.count; i++)
        places[tree.sites[i].number] = i;
    LINDEN_ARRAY(LindenVector) points = {0};
    for (size_t left = tree.count / 2; left--; points.count = 0) {
        const LindenSite *start = linden_nearest(&tree, *pen, INFINITY, -1, SIZE_MAX);
        LINDEN_CERTAIN(trails);
        size_t step = trails[start->number + 1] == SIZE_MAX ? SIZE_MAX : 1;
        size_t i = start->number;
        for (; i != SIZE_MAX && trails[i] != SIZE_MAX; i += step) {
            *pen = router.junctions.at[trails[i]].point;
            points.count -= points.count > 1 && goes_straight(points.at[points.count - 2],
                                                              points.at[points.count - 1], *pen);
            LINDEN_PUSH(job, points, *pen);
        }
        linden_remove_site(&tree, start);
        linden_remove_site(&tree, tree.sites + places[i - step]);
        read(data, points.at, points.count, lines->color);
        if (left % 4096 == 0)
            job->poll(job);
    }
    linden_sites_free(&tree);
    LINDEN_FREE_EACH(points.at, places, router.ends, router.junctions.at, router.walks.at,
                     router.trails.at);
}
