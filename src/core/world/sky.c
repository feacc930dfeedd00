/* The haze is summed in integers, so it does not depend on the order of the tasks. */
#include "core/world/sky.h"

#include "core/base/threads.h"
#include "core/shape/group.h"

enum { UNIT = 1 << 20, PAD = 6, MOST_POINTS = 1 << 16, MOST_CELLS = 100000000 };

typedef struct LindenSkyWorker {
    LindenSky *sky;
    LindenScratch scratch;
    LindenMemberRoom room;
    char apart[64];
} Worker;

double linden_sky_cell(LindenBox box, double cells)
{
    LindenVector side = linden_minus(box.high, box.low);
    double longest = linden_box_size(&box) > 1e-150 ? linden_box_size(&box) : 1;
    const double shares[] = {side.x / longest, side.y / longest, side.z / longest};
    double across = 600;
    while (across > 4 &&
           (shares[0] * across + 4) * (shares[1] * across + 4) * (shares[2] * across + 4) > cells)
        across *= 0.97;
    return longest / across;
}

LINDEN_INLINE LindenVector in_cells(LindenVector v, LindenCellSize cell)
{
    return (LindenVector){v.x * (1 / cell.width), v.y * (1 / cell.height), v.z * (1 / cell.width)};
}

LindenSky linden_sky(LindenJob *job, LindenBox box, LindenCellSize cell, double hairline)
{
    LindenVector side = in_cells(linden_minus(box.high, box.low), cell);
    if ((side.x + 2 * PAD) * (side.y + 4) * (side.z + 2 * PAD) > MOST_CELLS)
        linden_exceed(job,
                      "a grid of light that is %.3g by %.3g by %.3g cells is over the limit of %d; "
                      "give a larger #:cell, or none",
                      side.x + 4, side.y + 4, side.z + 4, MOST_CELLS);
    LindenSky sky = {
        .job = job,
        .low = linden_along(box.low, (LindenVector){cell.width, cell.height, cell.width}, -1.5),
        .cell = cell,
        .size = {(size_t)side.x + 4, (size_t)side.y + 4, (size_t)side.z + 4},
        .hairline = hairline};
    sky.haze = linden_zeroed(job, sky.size[0] * sky.size[1] * sky.size[2], sizeof *sky.haze);
    sky.workers = linden_zeroed(job, job->threads, sizeof(Worker));
    return sky;
}

LINDEN_INLINE void add_at(LindenSky *sky, LindenVector point, double area)
{
    double per_cell = 1 / sky->cell.width;
    LindenVector p = in_cells(linden_minus(point, sky->low), sky->cell);
    if (sky->cropped && !(p.x >= 0 && p.y >= 0 && p.z >= 0 && p.x < (int)sky->size[0] &&
                          p.y < (int)sky->size[1] && p.z < (int)sky->size[2]))
        return;
    size_t x = (size_t)(int)linden_clamp(p.x, 0, (int)sky->size[0] - 1);
    size_t y = (size_t)(int)linden_clamp(p.y, 0, (int)sky->size[1] - 1);
    size_t z = (size_t)(int)linden_clamp(p.z, 0, (int)sky->size[2] - 1);
    atomic_fetch_add_explicit(
        &sky->haze[(y * sky->size[2] + z) * sky->size[0] + x],
        (uint64_t)(int64_t)(linden_clamp(area * per_cell * per_cell, 0, 1e3) * UNIT + 0.5),
        memory_order_relaxed);
}

static void add_surface(LindenSky *sky, LindenSurface surface, double share)
{
    const LindenMesh *mesh = surface.mesh;
    for (size_t i = 0; i < mesh->indices.count; i += 3) {
        LindenVector corners[3];
        for (size_t k = 0; k < 3; k++)
            corners[k] = linden_placed(&surface.placing,
                                       mesh->vertices.at[mesh->indices.at[i + k]].position);
        LindenVector u = linden_minus(corners[1], *corners);
        LindenVector v = linden_minus(corners[2], *corners);
        double area = linden_length(linden_cross(u, v)) / 2;
        int count = 1 + (int)linden_clamp(
                            (4 * area / sky->cell.width + linden_length(u) + linden_length(v)) /
                                sky->cell.height,
                            0, MOST_POINTS);
        /* It may be a ground, and so few points would lie on it as blots. */
        if (sky->cropped && count > MOST_POINTS)
            continue;
        /* Points by the plastic number, which lie evenly however many they are. */
        for (int k = 0; k < count; k++) {
            double s = 1.0 / 3 + k * 0.7548776662;
            double t = 1.0 / 3 + k * 0.5698402910;
            s -= (int)s;
            t -= (int)t;
            bool over = s + t > 1;
            add_at(sky,
                   linden_along(linden_along(*corners, u, over ? 1 - s : s), v, over ? 1 - t : t),
                   area * share / count);
        }
    }
}

static void add_primitive(void *data, const LindenPrimitive *p)
{
    Worker *worker = data;
    LindenSky *sky = worker->sky;
    if (!p->plain && linden_channel(p->color, 3) < 128)
        return;
    if (p->shape == LINDEN_STEM && p->width[0] + p->width[1] < 2 * sky->cell.width) {
        double length = linden_distance(p->origin, p->end);
        double width =
            p->width[0] + p->width[1] > 0 ? (p->width[0] + p->width[1]) / 2 : sky->hairline;
        int count = 1 + (int)linden_clamp(1.5 * length / sky->cell.height, 0, MOST_POINTS);
        for (int k = 0; k < count; k++)
            add_at(sky, linden_between(p->origin, p->end, (k + 0.5) / count),
                   M_PI / 4 * length * width / count);
        return;
    }
    LindenCluster ball = linden_ball_round(p);
    if (ball.radius < 1.5 * sky->cell.height)
        add_at(sky, ball.center, linden_shadow_area(p));
    else if (linden_is_group(p))
        linden_visit_members(sky->job, p, sky->cell.width / 2, &worker->room, add_primitive,
                             worker);
    else
        add_surface(sky, linden_surface(sky->job, p, sky->cell.width, 0, &worker->scratch),
                    sky->solid && p->shape != LINDEN_STEM
                        ? linden_clamp(ball.radius / sky->cell.width / 2 - 1, 0.5, 8)
                        : 0.5);
}

void linden_sky_add(LindenSky *sky, const LindenPrimitive *primitive, unsigned worker)
{
    sky->workers[worker].sky = sky;
    add_primitive(&sky->workers[worker], primitive);
}

/* The zenith and three rings, with the shares of an overcast sky. */
double linden_sky_direction(size_t number, LindenVector *direction)
{
    size_t ring = number == 0 ? 0 : number < 6 ? 1 : number < 12 ? 2 : 3;
    static const double counts[] = {1, 5, 6, 5};
    static const double slopes[] = {0, 0.72, 1.7, 4};
    static const double shares[] = {0.10, 0.37, 0.36, 0.17};
    double angle = 2 * M_PI * (double)number / counts[ring] + 0.9 * (double)ring;
    *direction =
        linden_unit((LindenVector){slopes[ring] * cos(angle), 1, slopes[ring] * sin(angle)});
    return shares[ring] / counts[ring];
}

LINDEN_VECTORISED static void blur(float *restrict to, const float *restrict from, size_t count,
                                   size_t step)
{
    memcpy(to, from, count * sizeof *to);
    for (size_t i = step; i + step < count; i++)
        to[i] = (from[i - step] + from[i + step]) / 4 + from[i] / 2;
}

static size_t padded_area(const LindenSky *sky)
{
    return (sky->size[0] + 2 * (size_t)PAD) * (sky->size[2] + 2 * (size_t)PAD);
}

/* Two padded slices for each of so many DIRECTIONS, full of light. */
static float *lit_slices(const LindenSky *sky, size_t directions)
{
    float *slices = linden_allocate(sky->job, 2 * directions * padded_area(sky), sizeof *slices);
    for (size_t i = 0, count = 2 * directions * padded_area(sky); i < count; i++)
        slices[i] = 1;
    return slices;
}

static float *haze_of(const LindenSky *sky, float density)
{
    size_t count = sky->size[0] * sky->size[1] * sky->size[2];
    float *haze = linden_allocate(sky->job, count, sizeof *haze);
    for (size_t i = 0; i < count; i++)
        haze[i] = (float)(int64_t)atomic_load_explicit(&sky->haze[i], memory_order_relaxed) *
                  (density / UNIT);
    return haze;
}

/* How many cells along x and z light from DIRECTION crosses in one slice. */
static LindenVector drift(const LindenSky *sky, LindenVector direction)
{
    double flatness = sky->cell.height / sky->cell.width;
    return (LindenVector){flatness * direction.x / direction.y, 0,
                          flatness * direction.z / direction.y};
}

/* Takes light that comes from direction NUMBER one slice down: from the padded slice ABOVE, through
   HAZE, into BELOW.  What arrives is added to the four SUMS, if there are any. */
LINDEN_VECTORISED static void descend(const LindenSky *sky, size_t number,
                                      const float *restrict above, const float *restrict haze,
                                      float *restrict below, float *restrict sums)
{
    LindenVector direction;
    double share = linden_sky_direction(number, &direction);
    size_t width = sky->size[0];
    size_t stride = width + 2 * (size_t)PAD;
    size_t area = width * sky->size[2];
    double dx = PAD + drift(sky, direction).x;
    double dz = PAD + drift(sky, direction).z;
    float right = (float)(dx - floor(dx));
    float back = (float)(dz - floor(dz));
    float path = (float)(1 / direction.y);
    const float weights[] = {(float)share, (float)(share * direction.x),
                             (float)(share * direction.y), (float)(share * direction.z)};
    for (size_t z = 0; z < sky->size[2]; z++, haze += width) {
        const float *from = above + (z + (size_t)dz) * stride + (size_t)dx;
        float *to = below + (z + PAD) * stride + PAD;
        for (size_t x = 0; x < width; x++)
            to[x] = (from[x] * (1 - right) + from[x + 1] * right) * (1 - back) +
                    (from[stride + x] * (1 - right) + from[stride + x + 1] * right) * back;
        for (size_t k = 0; sums && k < 4; k++)
            for (size_t x = 0; x < width; x++)
                sums[k * area + z * width + x] += weights[k] * to[x];
        for (size_t x = 0; x < width; x++) {
            float depth = haze[x] * path;
            float left = to[x] / (1 + depth * (1 + depth * (0.5F + depth * 0.2F)));
            to[x] = left > 1e-9F ? left : 0;
        }
    }
}

void linden_sky_shine(LindenSky *sky, float density, bool soft)
{
    LindenJob *job = sky->job;
    size_t area = sky->size[0] * sky->size[2];
    size_t count = area * sky->size[1];
    size_t padded = padded_area(sky);
    sky->light = linden_allocate(job, count, sizeof *sky->light);
    float *haze = haze_of(sky, density);
    if (soft) {
        float *spare = (float *)sky->light;
        blur(spare, haze, count, 1);
        blur(spare + count, spare, count, sky->size[0]);
        blur(haze, spare + count, count, area);
    }
    float *slices = lit_slices(sky, LINDEN_SKY_DIRECTIONS);
    float *sums = linden_allocate(job, 4 * area, sizeof *sums);
    for (size_t y = sky->size[1]; y-- > 0;) {
        memset(sums, 0, 4 * area * sizeof *sums);
        for (size_t d = 0; d < LINDEN_SKY_DIRECTIONS; d++)
            descend(sky, d, slices + (2 * d + y % 2) * padded, haze + y * area,
                    slices + (2 * d + 1 - y % 2) * padded, sums);
        for (size_t i = 0; i < area; i++)
            for (size_t k = 0; k < 4; k++)
                sky->light[y * area + i][k] = sums[k * area + i];
    }
    linden_free(sums);
    linden_free(slices);
    linden_free(haze);
}

/* A point, in cells. */
typedef struct {
    float x, z;
    size_t number;
} Probe;

typedef struct {
    const LindenSky *sky;
    float *haze, *seen;
    Probe *probes;  /* by slice */
    size_t *firsts; /* of each slice's probes, and then their number */
} Probing;

/* A point takes its light from where its ray leaves the slice above, so its own cell does not shade
 * it. */
static void probe_direction(void *data, size_t number, unsigned worker)
{
    (void)worker;
    const Probing *probing = data;
    const LindenSky *sky = probing->sky;
    LindenVector direction;
    linden_sky_direction(number, &direction);
    float dx = (float)(PAD - 0.5 + drift(sky, direction).x);
    float dz = (float)(PAD - 0.5 + drift(sky, direction).z);
    size_t stride = sky->size[0] + 2 * (size_t)PAD;
    float *seen = probing->seen + number * probing->firsts[sky->size[1]];
    float *slices = lit_slices(sky, 1);
    for (size_t y = sky->size[1]; y-- > 0 && probing->firsts[y + 1];) {
        const float *above = slices + y % 2 * padded_area(sky);
        for (const Probe *p = probing->probes + probing->firsts[y];
             p < probing->probes + probing->firsts[y + 1]; p++) {
            int x = (int)(p->x + dx);
            int z = (int)(p->z + dz);
            float right = p->x + dx - (float)x;
            float back = p->z + dz - (float)z;
            const float *at = above + (size_t)z * stride + (size_t)x;
            seen[p->number] = (at[0] * (1 - right) + at[1] * right) * (1 - back) +
                              (at[stride] * (1 - right) + at[stride + 1] * right) * back;
        }
        descend(sky, number, above, probing->haze + y * sky->size[0] * sky->size[2],
                slices + (1 - y % 2) * padded_area(sky), NULL);
    }
    linden_free(slices);
}

static double cells_along(const LindenSky *sky, double distance, size_t axis)
{
    return linden_clamp(distance / (axis == 1 ? sky->cell.height : sky->cell.width), 0,
                        (double)sky->size[axis] - 1);
}

float *linden_sky_seen(const LindenSky *sky, const LindenVector *points, size_t count)
{
    LindenJob *job = sky->job;
    Probing probing = {sky, haze_of(sky, 1),
                       linden_allocate(job, count, LINDEN_SKY_DIRECTIONS * sizeof(float)),
                       linden_allocate(job, count, sizeof(Probe)),
                       linden_zeroed(job, sky->size[1] + 1, sizeof(size_t))};
    for (size_t i = 0; i < count; i++)
        probing.firsts[(size_t)cells_along(sky, points[i].y - sky->low.y, 1)]++;
    for (size_t y = 0; y < sky->size[1]; y++)
        probing.firsts[y + 1] += probing.firsts[y];
    for (size_t i = count; i-- > 0;) {
        LindenVector p = linden_minus(points[i], sky->low);
        probing.probes[--probing.firsts[(size_t)cells_along(sky, p.y, 1)]] =
            (Probe){(float)cells_along(sky, p.x, 0), (float)cells_along(sky, p.z, 2), i};
    }
    linden_parallel(job, LINDEN_SKY_DIRECTIONS, probe_direction, &probing);
    linden_free(probing.haze);
    linden_free(probing.probes);
    linden_free(probing.firsts);
    return probing.seen;
}

void linden_sky_keep_light(LindenSky *sky)
{
    for (unsigned w = 0; sky->workers && w < sky->job->threads; w++) {
        linden_scratch_free(&sky->workers[w].scratch);
        linden_member_room_free(&sky->workers[w].room);
    }
    linden_free(sky->workers);
    linden_free((void *)sky->haze);
    sky->workers = NULL;
    sky->haze = NULL;
}

void linden_sky_free(LindenSky *sky)
{
    linden_sky_keep_light(sky);
    linden_free(sky->light);
}
