#include "draw/ink/visible.h"

#include "core/base/threads.h"

enum { CELLS_PER_PIXEL = 2, LONGEST_SIDE = 4096, ROWS_AT_A_TIME = 128 };

typedef struct {
    const LindenVisible *visible;
    LindenVector sun;
    size_t first_row;
} Caster;

/* Mostly the sun's, with some from the eye, so that a form still turns in the shade. */
static double light_at(const Caster *caster, const LindenHit *hit, LindenVector normal,
                       LindenVector to_eye)
{
    const double from_eye = 0.3;
    const double through_sheet = 0.45;
    double facing = linden_dot(normal, caster->sun);
    double sun = facing > 0 ? sqrt(facing) : hit->piece.sheet ? -facing * through_sheet : 0;
    double side = linden_dot(hit->normal, caster->sun) < 0 ? -1 : 1;
    if (caster->visible->framing->settings->shadows &&
        linden_occluded(caster->visible->scene,
                        (LindenRay){linden_along(hit->point, hit->normal, side * hit->clearance),
                                    caster->sun, INFINITY}))
        sun = 0;
    return (1 - from_eye) * sun + from_eye * fabs(linden_dot(normal, to_eye));
}

static bool is_fine(const LindenVisible *visible, const LindenHit *hit)
{
    const double largest = 9; /* a radius, in line widths */
    const LindenFraming *framing = visible->framing;
    return !hit->piece.of_stem && hit->piece.radius * visible->scene->unit *
                                          linden_project(&framing->camera, hit->point).scale <
                                      largest * framing->settings->line_width;
}

static void cast_row(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const Caster *caster = data;
    const LindenVisible *visible = caster->visible;
    const LindenCamera *camera = &visible->framing->camera;
    size_t y = caster->first_row + index;
    LindenSeen *seen = visible->cells + y * (size_t)visible->width;
    for (int x = 0; x < visible->width; x++, seen++) {
        LindenRay ray = linden_eye_ray(visible->framing, (x + 0.5) / visible->cells_per_pixel,
                                       ((double)y + 0.5) / visible->cells_per_pixel);
        LindenHit hit;
        *seen = (LindenSeen){.depth = -INFINITY};
        if (!linden_intersect(visible->scene, ray, &hit))
            continue;
        LindenVector normal =
            hit.piece.kind == LINDEN_CONE ? hit.normal : linden_smooth_normal(&hit);
        LindenVector own = linden_times(linden_into(&camera->axes, normal), 127);
        *seen = (LindenSeen){(float)linden_project(camera, hit.point).z,
                             (uint32_t)linden_mix(hit.identity),
                             hit.piece.color,
                             {(int8_t)own.x, (int8_t)own.y, (int8_t)own.z},
                             255,
                             hit.piece.of_stem,
                             hit.back,
                             is_fine(visible, &hit)};
        if (visible->framing->settings->shading != LINDEN_NONE)
            seen->light =
                (uint8_t)(255 * linden_clamp(light_at(caster, &hit, normal, ray.direction), 0, 1));
    }
}

LindenVisible linden_find_visible(const LindenFraming *framing, LindenRayScene *scene)
{
    const LindenCamera *camera = &framing->camera;
    LindenJob *job = scene->job;
    double density = fmin(framing->draft ? 1 : CELLS_PER_PIXEL,
                          LONGEST_SIDE / fmax(camera->width, camera->height));
    LindenVisible visible = {framing,
                             scene,
                             density,
                             (int)ceil(camera->width * density),
                             (int)ceil(camera->height * density),
                             NULL};
    size_t height = (size_t)visible.height;
    visible.cells = linden_allocate(job, (size_t)visible.width * height, sizeof *visible.cells);
    Caster caster = {&visible, linden_sun_direction(framing), 0};
    for (; caster.first_row < height; caster.first_row += ROWS_AT_A_TIME, job->poll(job))
        linden_parallel(job, linden_min(ROWS_AT_A_TIME, height - caster.first_row), cast_row,
                        &caster);
    return visible;
}
