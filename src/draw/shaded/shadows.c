#include "draw/shaded/shadows.h"

#include "core/base/threads.h"
#include "draw/shaded/ground.h"
#include "draw/shaded/tiles.h"

static const float haze_density = 1.1F;

typedef struct {
    LindenTiles tiles;
    LindenCascade *cascade;
} ShadowPass;

static void begin_tile(LindenTiles *tiles, LindenScan *scan, int left, int top, unsigned worker)
{
    (void)worker;
    scan->depth = ((ShadowPass *)tiles)->cascade->map +
                  ((size_t)top * scan->stride + (size_t)left) * LINDEN_SAMPLES;
}

static void add_to_sky(LindenTiles *tiles, const LindenPrimitive *primitive, unsigned worker)
{
    linden_sky_add(&((ShadowPass *)tiles)->cascade->sky, primitive, worker);
}

static void clear_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const LindenCascade *cascade = data;
    size_t count = (size_t)cascade->map_width * LINDEN_SAMPLES;
    float *depth = cascade->map + row * count;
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

/* One pass over the figure from the sun gives both the shadow map and the sky's haze. */
static void cast_shadows(LindenCascade *cascade, const LindenCascadePlan *plan,
                         const LindenShadowPlan *all, const LindenFraming *framing)
{
    LindenJob *job = framing->figure->job;
    LindenFigure figure = *framing->figure;
    figure.near = (LindenNearPlane){0};
    cascade->sky =
        linden_sky(job, plan->box, (LindenCellSize){plan->cell, plan->cell}, all->hairline);
    cascade->sky.cropped = all->cropped;
    int width = cascade->map_width = (int)plan->camera.width;
    int height = cascade->map_height = (int)plan->camera.height;
    cascade->map =
        linden_allocate(job, (size_t)width * (size_t)height, LINDEN_SAMPLES * sizeof(float));
    linden_parallel(job, (size_t)height, clear_row, cascade);
    ShadowPass pass = {{.figure = &figure,
                        .prototype = {job, framing->settings, plan->camera, width, height,
                                      all->hairline, .grain = 1.5, .least_alpha = 128,
                                      .most_alpha = 255, .stride = (size_t)width},
                        .begin = begin_tile,
                        .visit = add_to_sky},
                       cascade};
    linden_scan_tiles(&pass.tiles);
    linden_sky_shine(&cascade->sky, haze_density, true);
    linden_sky_keep_light(&cascade->sky);
}

/* Finds the way from the places that EYE sees to those of each map and sky. */
static void relate_to_eye(LindenLight *light, const LindenCamera *eye)
{
    const LindenVector world[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (size_t i = 0; i < light->cascade_count; i++) {
        LindenCascade *own = &light->cascades[i];
        LindenCamera camera = light->plan.cascades[i].camera;
        const LindenVector map_axes[] = {camera.axes.x, linden_times(camera.axes.y, -1),
                                         camera.axes.z};
        for (size_t k = 0; k < 3; k++) {
            linden_to_floats(light->map_axes[k], linden_into(&eye->axes, map_axes[k]));
            set_row(own->to_map[k], eye, map_axes[k], camera.target, camera.scale,
                    (const double[]){camera.x, camera.y, 0}[k]);
            set_row(own->to_sky[k], eye, world[k], own->sky.low, 1 / own->sky.cell.width, 0);
        }
    }
}

/* Calls DEAL on each of LIGHT's blocks. */
static void each_block(LindenLight *light, void (*deal)(void *block))
{
    for (size_t i = 0; i < light->cascade_count; i++) {
        deal(light->cascades[i].map);
        deal(light->cascades[i].sky.light);
    }
    if (light->shade)
        deal(light->shade);
}

static void free_kept(void *data)
{
    each_block(data, linden_free);
    linden_free(data);
}

static void keep_shadows(LindenLight *light, LindenJob *job, LindenKept *kept)
{
    LindenLight *copy = memcpy(linden_allocate(job, 1, sizeof *copy), light, sizeof *copy);
    linden_keep(copy);
    each_block(light, linden_keep);
    linden_replace_kept(kept, (LindenKept){copy, free_kept});
    light->cached = true;
}

/* The shadows in FRAMING's cache, if they are those of PLAN or may stand for them. */
static const LindenLight *kept_shadows(const LindenFraming *framing, const LindenShadowPlan *plan)
{
    const LindenLight *kept = framing->cache ? framing->cache->shadows.data : NULL;
    return kept && linden_same_point(kept->plan.sun, plan->sun) &&
                   (framing->draft || linden_same_shadows(&kept->plan, plan))
               ? kept
               : NULL;
}

void linden_light_begin(LindenLight *light, const LindenFraming *framing)
{
    const LindenSettings *settings = framing->settings;
    const LindenFrame *axes = &framing->camera.axes;
    LindenVector sun = linden_sun_direction(framing);
    LindenShadowPlan plan = linden_plan_shadows(framing, sun);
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
    /* A plant on a page is lit gently, but a landscape needs the deep shadows of a sunny day. */
    const float landscape_sun = 1.4F;
    const float landscape_sky = 0.62F;
    float sunshine = fmaxf(light->sunlight[0], fmaxf(light->sunlight[1], light->sunlight[2]));
    for (size_t c = 0; c < 3 && plan.outdoors; c++) {
        light->sunlight[c] *= landscape_sun;
        light->skylight[c] *= 1 + sunshine * (landscape_sky - 1);
    }
    light->glow = plan.outdoors ? landscape_sky / landscape_sun : 1;
    if (!settings->shadows)
        return;
    for (; !kept && light->cascade_count < plan.count; light->cascade_count++)
        cast_shadows(&light->cascades[light->cascade_count], &plan.cascades[light->cascade_count],
                     &plan, framing);
    relate_to_eye(light, &framing->camera);
    if (!kept && plan.bare_ground)
        linden_map_ground_shade(light, framing);
    if (!kept && framing->cache)
        keep_shadows(light, framing->figure->job, &framing->cache->shadows);
}

void linden_light_free(LindenLight *light)
{
    if (!light->cached)
        each_block(light, linden_free);
}
