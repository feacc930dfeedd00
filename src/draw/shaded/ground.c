#include "draw/shaded/ground.h"

#include "core/base/threads.h"

enum { SIDE = LINDEN_GROUND_TEXELS };

/* The shares of the ground's light that come from the sun and from the sky. */
static const double ground_sun = 0.44;
static const double ground_sky = 0.45;

/* The shares of its radius over which the sky's shade, and then all shade, fade from the map. */
static const double sky_fade = 0.7;
static const double edge_fade = 0.1;

LINDEN_VECTORISED void linden_ground_depths(const LindenScenery *scenery,
                                            const LindenCamera *camera, int y,
                                            float depths[restrict LINDEN_TILE])
{
    double level = scenery->level - camera->target.y;
    double slope = camera->axes.z.y - level * camera->nearness;
    bool from_above = scenery->has_ground && slope > 1e-6;
    double first = (level * camera->scale - (camera->y - (y + 0.5)) * camera->axes.y.y -
                    (0.5 - camera->x) * camera->axes.x.y) /
                   slope;
    double step = -camera->axes.x.y / slope;
    for (int x = 0; x < LINDEN_TILE; x++) {
        double depth = first + x * step;
        bool before_eye = camera->scale + depth * camera->nearness > 0;
        depths[x] = from_above && before_eye ? (float)depth : -INFINITY;
    }
}

/* How dark the ground is with irradiance number I, if so much of the sky's shade counts. */
static float darkness(const LindenLight *light, const LindenIrradiance *found, size_t i,
                      double sky_share)
{
    double sun = linden_dot3(light->sun, light->up) > 0 ? 1 - found->sun[i] : 0;
    return (float)(1 -
                   (1 - ground_sun * sun) * (1 - ground_sky * (1 - found->open[i]) * sky_share));
}

/* The way from the map's centre to a texel, in its radius. */
static LindenVector way_to_texel(size_t row, size_t column)
{
    return (LindenVector){2 * (double)column / (SIDE - 1) - 1, 0, 2 * (double)row / (SIDE - 1) - 1};
}

typedef struct {
    LindenLight *light;
    const LindenFraming *framing;
} MapMaker;

static void map_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    LindenLight *light = ((MapMaker *)data)->light;
    const LindenFraming *framing = ((MapMaker *)data)->framing;
    const LindenCamera *camera = &framing->camera;
    LindenCluster disc = linden_ground(framing);
    for (size_t first = 0; first < SIDE; first += LINDEN_RECEIVERS) {
        LindenReceivers batch;
        LindenVector points[LINDEN_RECEIVERS];
        batch.count = 0;
        for (size_t i = 0; i < linden_min(LINDEN_RECEIVERS, SIDE - first); i++) {
            points[i] = linden_along(light->ground.center, way_to_texel(row, first + i),
                                     light->ground.radius);
            LindenVector seen = linden_into(&camera->axes, linden_minus(points[i], camera->target));
            float place[3];
            linden_to_floats(place, linden_times(seen, camera->scale));
            linden_add_receiver(&batch, place, light->up, 0);
        }
        LindenIrradiance found;
        linden_find_irradiance(light, &batch, &found);
        for (size_t i = 0; i < batch.count; i++) {
            LindenVector way = way_to_texel(row, first + i);
            double inside = 1 - linden_distance(points[i], disc.center) / disc.radius;
            light->shade[row][first + i] =
                darkness(light, &found, i, linden_ease((float)(inside / sky_fade))) *
                linden_ease((float)((1 - linden_greater(fabs(way.x), fabs(way.z))) / edge_fade));
        }
    }
}

/* Blurs a row or a column of the map by 1 2 1.  Its texels are STEP apart. */
static void blur_line(float *at, size_t step)
{
    float before = 0;
    for (size_t i = 0; i + 1 < SIDE; i++, at += step) {
        float here = *at;
        *at = (before + 2 * here + at[step]) / 4;
        before = here;
    }
}

void linden_map_ground_shade(LindenLight *light, const LindenFraming *framing)
{
    const double lowest_sun = 0.4; /* the shadow of a lower one is cut short */
    LindenJob *job = framing->figure->job;
    const LindenBox *box = &framing->extent.lines;
    LindenVector sun = light->plan.sun;
    LindenVector reach = linden_times((LindenVector){sun.x, 0, sun.z},
                                      -(box->high.y - box->low.y) / fmax(sun.y, lowest_sun) / 2);
    light->ground = linden_ground(framing);
    light->ground.center = linden_plus(light->ground.center, reach);
    light->ground.radius = 1.05 * light->ground.radius + fmax(fabs(reach.x), fabs(reach.z));
    light->shade = linden_allocate(job, SIDE, sizeof *light->shade);
    linden_parallel(job, SIDE, map_row, &(MapMaker){light, framing});
    for (size_t row = 0; row < SIDE; row++)
        blur_line((float *)light->shade + row * SIDE, 1);
    for (size_t column = 0; column < SIDE; column++)
        blur_line((float *)light->shade + column, SIDE);
}

LINDEN_VECTORISED static void read_map(const LindenLight *light, const LindenCamera *camera, int y,
                                       const float depths[LINDEN_TILE],
                                       float shade[restrict LINDEN_TILE])
{
    double per_texel = (SIDE - 1) / (2 * light->ground.radius);
    float columns[LINDEN_TILE];
    float rows[LINDEN_TILE];
    for (int x = 0; x < LINDEN_TILE; x++) {
        LindenVector way = linden_minus(linden_unproject(camera, x + 0.5, y + 0.5, depths[x]),
                                        light->ground.center);
        columns[x] = (float)(way.x * per_texel + (SIDE - 1) / 2.0);
        rows[x] = (float)(way.z * per_texel + (SIDE - 1) / 2.0);
    }
    for (int x = 0; x < LINDEN_TILE; x++) {
        /* A pixel that misses the ground has no number for its place, and fails this too. */
        if (!(columns[x] > 0 && rows[x] > 0 && columns[x] < SIDE - 1 && rows[x] < SIDE - 1))
            continue;
        const float *near = &light->shade[(int)rows[x]][(int)columns[x]];
        const float *far = &light->shade[(int)rows[x] + 1][(int)columns[x]];
        float right = columns[x] - (float)(int)columns[x];
        float down = rows[x] - (float)(int)rows[x];
        shade[x] = (near[0] * (1 - right) + near[1] * right) * (1 - down) +
                   (far[0] * (1 - right) + far[1] * right) * down;
    }
}

static void read_shadows(const LindenLight *light, const LindenCamera *camera, int y,
                         const float depths[LINDEN_TILE], float shade[LINDEN_TILE])
{
    LindenReceivers batch;
    batch.count = 0;
    for (int x = 0; x < LINDEN_TILE; x++)
        if (depths[x] > -INFINITY) {
            float place[3];
            linden_place_seen(camera, (const float[]){(float)x + 0.5F, (float)y + 0.5F, depths[x]},
                              depths[x], place);
            linden_add_receiver(&batch, place, light->up, 0);
        }
    LindenIrradiance found;
    linden_find_irradiance(light, &batch, &found);
    for (size_t x = 0, i = 0; x < LINDEN_TILE; x++)
        if (depths[x] > -INFINITY)
            shade[x] = darkness(light, &found, i++, 1);
}

void linden_ground_shade(const LindenLight *light, const LindenCamera *camera, int y,
                         const float depths[LINDEN_TILE], float shade[LINDEN_TILE])
{
    memset(shade, 0, LINDEN_TILE * sizeof *shade);
    (light->shade ? read_map : read_shadows)(light, camera, y, depths, shade);
}
