/* The haze is summed in integers, so it does not depend on the order of the tasks. */
#include "core/world/sky.h"

#include "core/base/threads.h"
#include "core/shape/group.h"

enum { UNIT = 1 << 20, PAD = 6, MOST_POINTS = 1 << 16 };

typedef struct LindenSkyWorker {
    LindenSky *sky;
    LindenScratch scratch;
    LindenMemberRoom room;
    char apart[64];
} Worker;

LindenSky linden_sky(LindenJob *job, LindenBox box, double cells, double hairline)
{
    LindenVector side = linden_minus(box.high, box.low);
    double longest = linden_box_size(&box) > 1e-150 ? linden_box_size(&box) : 1;
    const double shares[] = {side.x / longest, side.y / longest, side.z / longest};
    double across = 600;
    while (across > 4 &&
           (shares[0] * across + 4) * (shares[1] * across + 4) * (shares[2] * across + 4) > cells)
        across *= 0.97;
    LindenSky sky = {.job = job, .cell = longest / across, .hairline = hairline};
    sky.low = linden_along(box.low, (LindenVector){1, 1, 1}, -1.5 * sky.cell);
    for (size_t k = 0; k < 3; k++)
        sky.size[k] = (size_t)(shares[k] * across) + 4;
    sky.haze = linden_zeroed(job, sky.size[0] * sky.size[1] * sky.size[2], sizeof *sky.haze);
    sky.workers = linden_zeroed(job, job->threads, sizeof(Worker));
    return sky;
}

LINDEN_INLINE void add_at(LindenSky *sky, LindenVector point, double area)
{
    double per_cell = 1 / sky->cell;
    LindenVector p = linden_times(linden_minus(point, sky->low), per_cell);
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
        int count =
            1 + (int)linden_clamp((4 * area / sky->cell + linden_length(u) + linden_length(v)) /
                                      sky->cell,
                                  0, MOST_POINTS);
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
    if (p->shape == LINDEN_STEM && p->width[0] + p->width[1] < 2 * sky->cell) {
        double length = linden_distance(p->a, p->b);
        double width =
            p->width[0] + p->width[1] > 0 ? (p->width[0] + p->width[1]) / 2 : sky->hairline;
        int count = 1 + (int)linden_clamp(1.5 * length / sky->cell, 0, MOST_POINTS);
        for (int k = 0; k < count; k++)
            add_at(sky, linden_between(p->a, p->b, (k + 0.5) / count),
                   M_PI / 4 * length * width / count);
        return;
    }
    LindenCluster ball = linden_ball_round(p);
    if (ball.radius < 1.5 * sky->cell)
        add_at(sky, ball.center, linden_shadow_area(p));
    else if (linden_is_group(p))
        linden_visit_members(sky->job, p, sky->cell / 2, &worker->room, add_primitive, worker);
    else
        add_surface(sky, linden_surface(sky->job, p, sky->cell, 0, &worker->scratch), 0.5);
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

/* Takes light that comes from DIRECTION one slice down: from the padded slice ABOVE, through
   HAZE, into BELOW.  What arrives is added to the four SUMS. */
LINDEN_VECTORISED static void descend(const LindenSky *sky, size_t number,
                                      const float *restrict above, const float *restrict haze,
                                      float *restrict below, float *restrict sums)
{
    LindenVector direction;
    double share = linden_sky_direction(number, &direction);
    size_t width = sky->size[0];
    size_t stride = width + 2 * (size_t)PAD;
    size_t area = width * sky->size[2];
    double dx = PAD + direction.x / direction.y;
    double dz = PAD + direction.z / direction.y;
    float right = (float)(dx - floor(dx));
    float back = (float)(dz - floor(dz));
    float path = (float)(1 / direction.y);
    const float weights[] = {(float)share, (float)(share * direction.x),
                             (float)(share * direction.y), (float)(share * direction.z)};
    for (size_t z = 0; z < sky->size[2]; z++, haze += width, sums += width) {
        const float *from = above + (z + (size_t)dz) * stride + (size_t)dx;
        float *to = below + (z + PAD) * stride + PAD;
        for (size_t x = 0; x < width; x++)
            to[x] = (from[x] * (1 - right) + from[x + 1] * right) * (1 - back) +
                    (from[stride + x] * (1 - right) + from[stride + x + 1] * right) * back;
        for (size_t k = 0; k < 4; k++)
            for (size_t x = 0; x < width; x++)
                sums[k * area + x] += weights[k] * to[x];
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
    size_t padded = (sky->size[0] + 2 * (size_t)PAD) * (sky->size[2] + 2 * (size_t)PAD);
    sky->light = linden_allocate(job, count, sizeof *sky->light);
    float *haze = linden_allocate(job, count, sizeof *haze);
    for (size_t i = 0; i < count; i++)
        haze[i] = (float)(int64_t)atomic_load_explicit(&sky->haze[i], memory_order_relaxed) *
                  (density / UNIT);
    if (soft) {
        float *spare = (float *)sky->light;
        blur(spare, haze, count, 1);
        blur(spare + count, spare, count, sky->size[0]);
        blur(haze, spare + count, count, area);
    }
    float *slices = linden_allocate(job, 2 * padded * LINDEN_SKY_DIRECTIONS, sizeof *slices);
    for (size_t i = 0; i < 2 * padded * LINDEN_SKY_DIRECTIONS; i++)
        slices[i] = 1;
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

void linden_sky_free(LindenSky *sky)
{
    for (unsigned w = 0; sky->workers && w < sky->job->threads; w++) {
        linden_scratch_free(&sky->workers[w].scratch);
        linden_member_room_free(&sky->workers[w].room);
    }
    linden_free(sky->workers);
    linden_free((void *)sky->haze);
    linden_free(sky->light);
}
