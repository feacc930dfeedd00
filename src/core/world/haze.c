#include "core/world/haze.h"

#include "core/base/threads.h"
#include "core/shape/surface.h"

enum { BATCH = 512 }; /* primitives, or queries, in one task */

typedef struct {
    LindenJob *job;
    const LindenWorld *world;
    const LindenQueries *queries;
    const LindenPrimitives *drawn;
    LindenSky sky;
    LINDEN_ARRAY(const LindenPrimitive *) starts; /* of batches, and then the end */
    LindenVector directions[LINDEN_SKY_DIRECTIONS];
    double shares[LINDEN_SKY_DIRECTIONS];
    float *seen;
} Haze;

static void add_batch(void *data, size_t index, unsigned worker)
{
    Haze *haze = data;
    for (const LindenPrimitive *p = haze->starts.at[index]; p < haze->starts.at[index + 1];
         p += linden_records(p))
        linden_sky_add(&haze->sky, p, worker);
}

static void fill_sky(Haze *haze)
{
    enum { CELLS_EACH = 4, FEWEST_CELLS = 1 << 17, MOST_CELLS = 1 << 23 };
    const LindenPrimitives *drawn = haze->drawn;
    LindenBox box = LINDEN_NO_BOX;
    size_t count = 0;
    for (size_t i = 0; i < haze->queries->count; i++)
        linden_box_add(&box, haze->queries->at[i].position, 0);
    for (size_t i = 0; i < drawn->count; i += linden_records(&drawn->at[i])) {
        const LindenPrimitive *p = &drawn->at[i];
        if (p->shape == LINDEN_STEM) {
            linden_box_add(&box, p->origin, p->width[0] / 2);
            linden_box_add(&box, p->end, p->width[1] / 2);
        } else {
            LindenCluster ball = linden_ball_round(p);
            linden_box_add(&box, ball.center, ball.radius);
        }
        if (count++ % BATCH == 0)
            LINDEN_PUSH(haze->job, haze->starts, p);
    }
    if (!(linden_box_size(&box) < 1e150))
        linden_exceed(haze->job,
                      "the plant's coordinates are over the limit of 1e150, or not finite");
    LindenCellSize cell = haze->world->cell;
    if (!(cell.width > 0))
        cell.width = cell.height = linden_sky_cell(
            box, linden_clamp(CELLS_EACH * (double)count, FEWEST_CELLS, MOST_CELLS));
    haze->sky = linden_sky(haze->job, box, cell, linden_box_size(&box) / 1000);
    haze->sky.solid = true;
    if (count) {
        LINDEN_PUSH(haze->job, haze->starts, drawn->at + drawn->count);
        linden_parallel(haze->job, haze->starts.count - 1, add_batch, haze);
    }
}

static void gather_light(void *data, size_t batch, unsigned worker)
{
    (void)worker;
    const Haze *haze = data;
    size_t count = haze->queries->count;
    for (size_t i = batch * BATCH; i < linden_min(count, (batch + 1) * BATCH); i++) {
        const LindenQuery *query = &haze->queries->at[i];
        double total = 0;
        LindenVector sum = {0, 0, 0};
        for (size_t d = 0; d < LINDEN_SKY_DIRECTIONS; d++) {
            double share = haze->shares[d] * haze->seen[d * count + i];
            if (share > 0 && linden_is_shaded(haze->world, query->position, haze->directions[d]))
                continue;
            total += share;
            sum = linden_along(sum, haze->directions[d], share);
        }
        linden_put_answer(query, 0, linden_real(fmin(total, 1)));
        linden_put_vector(query, 1, total > 0 ? linden_unit(sum) : (LindenVector){0, 1, 0});
    }
}

/* A cell does not shade what is in it, so a wide sheet just above a query is missed. */
static bool has_close_cover(const Haze *haze)
{
    const double wide = 10; /* a radius, in cells */
    const double close = 2; /* likewise */
    LindenCellSize cell = haze->sky.cell;
    LindenScratch scratch = {0};
    LINDEN_ARRAY(LindenTriangle) triangles = {0};
    for (const LindenPrimitive *p = haze->drawn->at; p < haze->drawn->at + haze->drawn->count;
         p += linden_records(p)) {
        if (p->shape == LINDEN_STEM || !linden_is_sheet(p) || linden_is_group(p) ||
            !(linden_ball_round(p).radius > wide * cell.width))
            continue;
        LindenSurface surface = linden_surface(haze->job, p, cell.width, 0, &scratch);
        for (size_t i = 0; i < surface.mesh->indices.count; i++) {
            if (i % 3 == 0)
                LINDEN_PUSH(haze->job, triangles, (LindenTriangle){0});
            triangles.at[triangles.count - 1].corners[i % 3] = linden_placed(
                &surface.placing, surface.mesh->vertices.at[surface.mesh->indices.at[i]].position);
        }
    }
    linden_scratch_free(&scratch);
    if (!triangles.count)
        return false;
    LindenTriangleTree tree = linden_triangle_tree(haze->job, triangles.at, triangles.count);
    bool found = false;
    for (size_t i = 0; i < haze->queries->count && !found; i++) {
        LindenVector point = haze->queries->at[i].position;
        LindenVector way = linden_minus(linden_nearest_on_triangles(&tree, point), point);
        bool overhead = way.y > 0.9 * linden_length(way) + 1e-3 * cell.height;
        found = overhead && way.y < close * cell.height;
    }
    LINDEN_FREE_EACH(tree.triangles, tree.tree.boxes);
    return found;
}

/* The grid is judged by the primitives that cast most of the shade. */
static LindenDoubt find_doubt(const Haze *haze)
{
    const double most_cover = 0.9; /* the share of a cell that one leaf may shade */
    double cell = haze->sky.cell.width;
    double total = 0;
    double clumped = 0;
    LindenVector sum = {0, 0, 0};
    for (const LindenPrimitive *p = haze->drawn->at; p < haze->drawn->at + haze->drawn->count;
         p += linden_records(p)) {
        LindenCluster ball = linden_ball_round(p);
        double area = linden_shadow_area(p);
        total += area;
        sum = linden_along(sum, ball.center, area);
        if (p->shape != LINDEN_STEM && ball.radius < 3 * cell && area > most_cover * cell * cell)
            clumped += area;
    }
    if (!(total > 0))
        return LINDEN_NO_DOUBT;
    double spread = 0; /* their mean reach from their middle */
    for (const LindenPrimitive *p = haze->drawn->at; p < haze->drawn->at + haze->drawn->count;
         p += linden_records(p)) {
        LindenCluster ball = linden_ball_round(p);
        spread += linden_shadow_area(p) / total *
                  (linden_distance(ball.center, linden_times(sum, 1 / total)) + ball.radius);
    }
    bool chosen = haze->world->cell.width > 0;
    if (spread < haze->sky.cell.height && !chosen)
        return LINDEN_COARSE_GRID;
    if (chosen && clumped > total / 2)
        return LINDEN_FINE_GRID;
    return has_close_cover(haze) ? LINDEN_CLOSE_COVER : LINDEN_NO_DOUBT;
}

LindenDoubt linden_answer_by_haze(LindenJob *job, const LindenWorld *world,
                                  const LindenSurvey *survey)
{
    if (survey->queries[LINDEN_QUERY_ABSORBED].count ||
        survey->queries[LINDEN_QUERY_WAVEBANDS].count)
        linden_fail(job, "query-absorbed and query-wavebands need true light; give make-world "
                         "#:lights, such as '((overcast-sky 1))");
    Haze haze = {.job = job,
                 .world = world,
                 .queries = &survey->queries[LINDEN_QUERY_LIGHT],
                 .drawn = &survey->drawn.records};
    size_t count = haze.queries->count;
    if (!count)
        return LINDEN_NO_DOUBT;
    fill_sky(&haze);
    LindenVector *points = linden_allocate(job, count, sizeof *points);
    for (size_t i = 0; i < count; i++)
        points[i] = haze.queries->at[i].position;
    haze.seen = linden_sky_seen(&haze.sky, points, count);
    for (size_t d = 0; d < LINDEN_SKY_DIRECTIONS; d++)
        haze.shares[d] = linden_sky_direction(d, &haze.directions[d]);
    linden_parallel(job, (count + BATCH - 1) / BATCH, gather_light, &haze);
    LindenDoubt doubt = find_doubt(&haze);
    LINDEN_FREE_EACH(haze.seen, points, (void *)haze.starts.at);
    linden_sky_free(&haze.sky);
    return doubt;
}
