#include "draw/shaded/light.h"

#include "core/base/threads.h"
#include "draw/shaded/tiles.h"

enum {
    SIDE = LINDEN_GROUND_TEXELS,
    FEWEST_SKY_CELLS = 60000, /* between these, the sky has a cell for each pixel */
    MOST_SKY_CELLS = 400000,
    SMALLEST_MAP = 192, /* the longer side of the shadow map, in texels */
    LARGEST_MAP = 800,
    MAP_BORDER = 3,
    DEFAULT_SUN_ASIDE = -38, /* degrees from the camera's azimuth */
    DEFAULT_SUN_ELEVATION = 56
};

static const double texels_per_pixel = 0.55;
static const float haze_density = 1.1F;

/* The shares of the ground's light that come from the sun and from the sky. */
static const double ground_sun = 0.44;
static const double ground_sky = 0.45;

/* The shares of their radius over which the sky's shade, and then all shade, fade from the ground.
 */
static const double sky_fade = 0.7;
static const double edge_fade = 0.1;

typedef struct {
    LindenTiles tiles;
    LindenLight *light;
    const LindenFraming *framing;
} ShadowPass;

static void begin_tile(LindenTiles *tiles, LindenScan *scan, int left, int top, unsigned worker)
{
    (void)worker;
    scan->depth = ((ShadowPass *)tiles)->light->map +
                  ((size_t)top * scan->stride + (size_t)left) * LINDEN_SAMPLES;
}

static void add_to_sky(LindenTiles *tiles, const LindenPrimitive *primitive, unsigned worker)
{
    linden_sky_add(&((ShadowPass *)tiles)->light->sky, primitive, worker);
}

static void clear_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const LindenLight *light = data;
    size_t count = (size_t)light->map_width * LINDEN_SAMPLES;
    float *depth = light->map + row * count;
    for (size_t i = 0; i < count; i++)
        depth[i] = -INFINITY;
}

/* Makes ROW give a place's distance along AXIS from ORIGIN, in the model, times SCALE, plus SHIFT.
 */
static void set_row(float row[4], const LindenCamera *camera, LindenVector axis,
                    LindenVector origin, double scale, double shift)
{
    linden_to_floats(row, linden_times(linden_into(&camera->axes, axis), scale / camera->scale));
    row[3] = (float)(linden_dot(linden_minus(camera->target, origin), axis) * scale + shift);
}

/* The sun's view of the whole figure. */
static LindenCamera sun_camera(const LindenFraming *framing, LindenVector sun)
{
    const LindenBox *box = &framing->extent.ink;
    LindenVector x = linden_unit(
        linden_cross(fabs(sun.y) < 0.999 ? (LindenVector){0, 1, 0} : (LindenVector){0, 0, 1}, sun));
    LindenCamera camera = {linden_box_center(box), {x, linden_cross(sun, x), sun}, .scale = 1};
    LindenBox seen = LINDEN_NO_BOX;
    for (unsigned i = 0; i < 8; i++)
        linden_box_add(
            &seen,
            linden_into(&camera.axes, linden_minus(linden_box_corner(box, i), camera.target)), 0);
    double pixels =
        fmax(framing->camera.width, framing->camera.height) * fmax(framing->settings->zoom, 1);
    double longer = 2 * fmax(seen.high.x, seen.high.y);
    camera.scale = linden_clamp(texels_per_pixel * pixels, SMALLEST_MAP, LARGEST_MAP) /
                   (longer > 1e-150 ? longer : 1);
    camera.width = ceil(2 * seen.high.x * camera.scale) + 2 * MAP_BORDER;
    camera.height = ceil(2 * seen.high.y * camera.scale) + 2 * MAP_BORDER;
    camera.x = camera.width / 2;
    camera.y = camera.height / 2;
    return camera;
}

static LindenShadowPlan plan_shadows(const LindenFraming *framing, LindenVector sun)
{
    const LindenCamera *eye = &framing->camera;
    LindenShadowPlan plan = {sun_camera(framing, sun), framing->extent.ink,
                             .ground = framing->settings->ground};
    LindenCluster ground = linden_ground(framing);
    for (int side = -1; side < 2 && framing->settings->ground; side += 2)
        linden_box_add(&plan.box,
                       linden_along(ground.center, (LindenVector){1, 0, 1}, side * ground.radius),
                       0);
    plan.cell = linden_sky_cell(
        plan.box, linden_clamp(eye->width * eye->height, FEWEST_SKY_CELLS, MOST_SKY_CELLS));
    plan.hairline = framing->settings->line_width / eye->scale;
    return plan;
}

/* One pass over the figure from the sun gives both the shadow map and the sky's haze. */
static void cast_shadows(LindenLight *light, const LindenFraming *framing)
{
    LindenJob *job = framing->figure->job;
    LindenCamera camera = light->plan.camera;
    double hairline = light->plan.hairline;
    light->sky = linden_sky(job, light->plan.box, light->plan.cell, hairline);
    light->map_width = (int)camera.width;
    light->map_height = (int)camera.height;
    light->map = linden_allocate(job, (size_t)light->map_width * (size_t)light->map_height,
                                 LINDEN_SAMPLES * sizeof(float));
    linden_parallel(job, (size_t)light->map_height, clear_row, light);
    ShadowPass pass = {{.figure = framing->figure,
                        .prototype = {job, framing->settings, camera, light->map_width,
                                      light->map_height, hairline, .grain = 1.5, .least_alpha = 128,
                                      .most_alpha = 255, .stride = (size_t)light->map_width},
                        .begin = begin_tile,
                        .visit = add_to_sky},
                       light,
                       framing};
    linden_scan_tiles(&pass.tiles);
    linden_sky_shine(&light->sky, haze_density, true);
}

/* Finds the way from the places that EYE sees to those of the map and the sky. */
static void relate_to_eye(LindenLight *light, const LindenCamera *eye)
{
    LindenCamera camera = light->plan.camera;
    const LindenVector map_axes[] = {camera.axes.x, linden_times(camera.axes.y, -1), camera.axes.z};
    const LindenVector world[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (size_t k = 0; k < 3; k++) {
        linden_to_floats(light->map_axes[k], linden_into(&eye->axes, map_axes[k]));
        set_row(light->to_map[k], eye, map_axes[k], camera.target, camera.scale,
                (const double[]){camera.x, camera.y, 0}[k]);
        set_row(light->to_sky[k], eye, world[k], light->sky.low, 1 / light->sky.cell, 0);
    }
}

static double ease(double x)
{
    x = linden_clamp(x, 0, 1);
    return x * x * (3 - 2 * x);
}

LINDEN_VECTORISED static void shade_ground_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const ShadowPass *pass = data;
    LindenLight *light = pass->light;
    const LindenCamera *camera = &pass->framing->camera;
    LindenCluster disc = linden_ground(pass->framing);
    for (size_t column = 0; column < SIDE; column++) {
        LindenVector out = {2 * (double)column / (SIDE - 1) - 1, 0,
                            2 * (double)row / (SIDE - 1) - 1};
        LindenVector point = linden_along(light->ground.center, out, light->ground.radius);
        float place[3];
        linden_to_floats(
            place, linden_times(linden_into(&camera->axes, linden_minus(point, camera->target)),
                                camera->scale));
        float open = 1;
        float lean = 0;
        linden_skylit(light, place, light->up, &open, &lean);
        double sun =
            linden_dot3(light->sun, light->up) > 0 ? 1 - linden_sunlit(light, place, light->up) : 0;
        double sky =
            (1 - open) * ease((1 - linden_distance(point, disc.center) / disc.radius) / sky_fade);
        light->shade[row][column] = (float)((1 - (1 - ground_sun * sun) * (1 - ground_sky * sky)) *
                                            ease((1 - fmax(fabs(out.x), fabs(out.z))) / edge_fade));
    }
}

static void shade_ground(LindenLight *light, const LindenFraming *framing, LindenVector sun)
{
    LindenJob *job = framing->figure->job;
    const LindenBox *box = &framing->extent.lines;
    LindenVector reach = linden_times((LindenVector){sun.x, 0, sun.z},
                                      -(box->high.y - box->low.y) / fmax(sun.y, 0.4) / 2);
    light->ground = linden_ground(framing);
    light->ground.center = linden_plus(light->ground.center, reach);
    light->ground.radius = 1.05 * light->ground.radius + fmax(fabs(reach.x), fabs(reach.z));
    light->shade = linden_allocate(job, SIDE, sizeof *light->shade);
    linden_parallel(job, SIDE, shade_ground_row, &(ShadowPass){.light = light, .framing = framing});
    /* Blurs by 1 2 1, along the rows and then the columns. */
    for (size_t pass = 0; pass < 2; pass++)
        for (size_t line = 0; line < SIDE; line++) {
            size_t step = pass ? SIDE : 1;
            float *at = (float *)light->shade + line * (pass ? 1 : SIDE);
            float before = 0;
            for (size_t i = 0; i + 1 < SIDE; i++, at += step) {
                float here = *at;
                *at = (before + 2 * here + at[step]) / 4;
                before = here;
            }
        }
}

float linden_ground_shade(const LindenLight *light, LindenVector point)
{
    LindenVector out =
        linden_times(linden_minus(point, light->ground.center), 1 / light->ground.radius);
    if (!(fabs(out.x) < 0.999 && fabs(out.z) < 0.999))
        return 0;
    double x = (out.x + 1) / 2 * (SIDE - 1);
    double z = (out.z + 1) / 2 * (SIDE - 1);
    const float *near = &light->shade[(int)z][(int)x];
    const float *far = &light->shade[(int)z + 1][(int)x];
    x -= (int)x;
    z -= (int)z;
    return (float)((near[0] * (1 - x) + near[1] * x) * (1 - z) +
                   (far[0] * (1 - x) + far[1] * x) * z);
}

LindenVector linden_sun_direction(const LindenFraming *framing)
{
    const LindenSettings *settings = framing->settings;
    const LindenFrame *axes = &framing->camera.axes;
    if (settings->sun.given)
        return linden_view_axes(settings->sun.at[0], settings->sun.at[1]).z;
    if (fabs(axes->z.y) > 0.6 || axes->z.y <= 0)
        return linden_unit(linden_out_of(axes, (LindenVector){-0.5, 0.6, 0.62}));
    return linden_view_axes(framing->azimuth + DEFAULT_SUN_ASIDE, DEFAULT_SUN_ELEVATION).z;
}

static void free_kept(void *data)
{
    LindenLight *light = data;
    linden_free(light->map);
    linden_free(light->shade);
    linden_free(light->sky.light);
    linden_free(light);
}

static void keep_shadows(LindenLight *light, LindenJob *job, LindenKept *kept)
{
    LindenLight *copy = memcpy(linden_allocate(job, 1, sizeof *copy), light, sizeof *copy);
    void *blocks[] = {copy, light->map, light->shade, light->sky.light};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        if (blocks[i])
            linden_keep(blocks[i]);
    linden_replace_kept(kept, (LindenKept){copy, free_kept});
    light->cached = true;
}

/* The shadows in FRAMING's cache, if they are those of PLAN or may stand for them. */
static const LindenLight *kept_shadows(const LindenFraming *framing, const LindenShadowPlan *plan)
{
    const LindenLight *kept = framing->cache ? framing->cache->shadows.data : NULL;
    if (!kept || !linden_same_point(kept->plan.camera.axes.z, plan->camera.axes.z))
        return NULL;
    const double *old = (const double *)&kept->plan;
    for (size_t i = 0; i < sizeof *plan / sizeof *old && !framing->draft; i++)
        if (old[i] != ((const double *)plan)[i])
            return NULL;
    return kept;
}

void linden_light_begin(LindenLight *light, const LindenFraming *framing)
{
    const LindenSettings *settings = framing->settings;
    const LindenFrame *axes = &framing->camera.axes;
    LindenVector sun = linden_sun_direction(framing);
    LindenShadowPlan plan = plan_shadows(framing, sun);
    const LindenLight *kept = settings->shadows ? kept_shadows(framing, &plan) : NULL;
    *light = kept ? *kept : (LindenLight){.plan = plan};
    light->cached = kept;
    linden_to_floats(light->sun, linden_into(axes, sun));
    linden_to_floats(light->halfway, linden_into(axes, linden_unit(linden_plus(sun, axes->z))));
    const LindenVector world[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (unsigned k = 0; k < 3; k++) {
        linden_to_floats(light->sky_axes[k], linden_into(axes, world[k]));
        light->up[k] =
            (float)linden_dot(world[1], (const LindenVector[]){axes->x, axes->y, axes->z}[k]);
        light->sunlight[k] = linden_to_linear(linden_channel(settings->sunlight, k));
        light->skylight[k] = linden_to_linear(linden_channel(settings->skylight, k));
    }
    if (!settings->shadows)
        return;
    if (!kept)
        cast_shadows(light, framing);
    relate_to_eye(light, &framing->camera);
    if (!kept && settings->ground)
        shade_ground(light, framing, sun);
    if (!kept && framing->cache)
        keep_shadows(light, framing->figure->job, &framing->cache->shadows);
}

void linden_light_free(LindenLight *light)
{
    if (light->cached)
        return;
    linden_free(light->map);
    linden_free(light->shade);
    linden_sky_free(&light->sky);
}
