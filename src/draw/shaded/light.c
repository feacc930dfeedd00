/* Sun and sky are both sampled as lamps infinitely far away, each with a depth
   map of the figure.  The sun's few lamps lie close together, which softens its
   shadows with distance; the sky's many coarse ones give ambient occlusion. */
#include "draw/shaded/light.h"

#include "core/base/threads.h"
#include "draw/shaded/scan.h"

enum { SUNS = 6, SKIES = 30, LAMPS = SUNS + SKIES, SKY_TEXELS = 288, GROUND_TEXELS = 160 };
static const double golden_angle = 2.399963229728653;

typedef struct {
    LindenScan scan;
    float power;
    char apart[64];
} Lamp;

struct LindenLight {
    LindenSink sink;
    const LindenFraming *framing;
    const LindenPrimitive *records;
    size_t count;
    Lamp lamps[LAMPS];
    LindenVector halfway; /* between the sun and the eye */
    LindenCluster ground;
    float shade[GROUND_TEXELS][GROUND_TEXELS];
};

/* A stem thinner than a texel darkens each one it crosses with the chance that it covers it. */
static void scatter(LindenScan *scan, LindenSpot a, LindenSpot b, double width)
{
    double length = sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
    int pieces = (int)linden_lesser(length, 4.0 * scan->width) + 1;
    double chance = width * (length + width) / pieces;
    uint64_t seed = linden_real(a.x + 3 * a.y + 5 * b.z);
    for (int i = 0; i < pieces; i++) {
        if (linden_draw(seed, (uint64_t)i) >= chance)
            continue;
        double t = (i + 0.5) / pieces;
        size_t x = (size_t)linden_clamp(a.x + (b.x - a.x) * t, 0, scan->width - 1);
        size_t y = (size_t)linden_clamp(a.y + (b.y - a.y) * t, 0, scan->width - 1);
        float *depth = &scan->depth[y * (size_t)scan->width + x];
        *depth = (float)linden_greater(a.z + (b.z - a.z) * t, *depth);
    }
}

static void cast(void *data, size_t index, unsigned worker)
{
    (void)worker;
    LindenLight *light = data;
    const LindenFraming *framing = light->framing;
    LindenScan *scan = &light->lamps[index].scan;
    double hairline = framing->settings->line_width / framing->camera.scale;
    for (const LindenPrimitive *p = light->records; p < light->records + light->count;
         p += linden_records(p)) {
        if (linden_channel(linden_color_of(framing->settings, p, true), 3) < 128)
            continue;
        LindenSpot ends[2];
        if (p->shape <= LINDEN_SPHERE) {
            linden_project_stem(&scan->camera, p, hairline, ends);
            if (ends[0].scale + ends[1].scale < 1)
                scatter(scan, ends[0], ends[1], ends[0].scale + ends[1].scale);
            else
                linden_scan_stem(scan, ends[0], ends[1]);
            continue;
        }
        double radius = linden_ball_round(p).radius * scan->camera.scale;
        if (p->shape == LINDEN_BLADE && radius < 4)
            scatter(scan, linden_project(&scan->camera, p->a),
                    linden_project(&scan->camera, linden_plus(p->a, p->b)),
                    0.8 * linden_length(p[1].a) * scan->camera.scale);
        else
            linden_scan_sheet(scan, p, radius);
    }
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    LindenLight *light = (LindenLight *)sink;
    light->records = records;
    light->count = count;
    linden_parallel(light->framing->figure->job, LAMPS, cast, light);
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    return linden_detail_seen(&((LindenLight *)sink)->lamps[0].scan.camera, cluster, 0, 1.5);
}

/* The share of LAMP that reaches POINT, which is first lifted along NORMAL clear of its surface. */
LINDEN_INLINE float visibility(const Lamp *lamp, LindenVector point, LindenVector normal)
{
    const LindenScan *scan = &lamp->scan;
    if (!scan->depth)
        return 1;
    LindenSpot spot =
        linden_project(&scan->camera, linden_along(point, normal, 1.3 / scan->camera.scale));
    double x = spot.x - 0.5;
    double y = spot.y - 0.5;
    if (!(x >= 0 && y >= 0 && x < scan->width - 1 && y < scan->width - 1))
        return 1;
    const float *above = scan->depth + (size_t)y * (size_t)scan->width + (size_t)x;
    const float *below = above + scan->width;
    float z = (float)spot.z + 0.8F;
    float right = (float)(x - (int)x);
    float down = (float)(y - (int)y);
    return ((float)(z > above[0]) * (1 - right) + (float)(z > above[1]) * right) * (1 - down) +
           ((float)(z > below[0]) * (1 - right) + (float)(z > below[1]) * right) * down;
}

LindenGlow linden_glow(const LindenLight *light, LindenVector point, LindenVector normal,
                       bool sheet)
{
    float direct[2] = {0}; /* from the sun, and the sky */
    float through = 0;
    for (size_t i = 0; i < LAMPS; i++) {
        const Lamp *lamp = &light->lamps[i];
        float facing = (float)linden_dot(normal, lamp->scan.camera.axes.z);
        if (facing > 0)
            direct[i >= SUNS] += facing * lamp->power * visibility(lamp, point, normal);
        else if (sheet)
            through -= facing * lamp->power * visibility(lamp, point, linden_times(normal, -1));
    }
    static const float sun[] = {0.80F, 0.74F, 0.62F};
    static const float sky[] = {0.62F, 0.66F, 0.72F};
    static const float filtered[] = {0.46F, 0.46F, 0.30F};
    const float bounced = 0.13F;
    float mirror = (float)linden_greater(linden_dot(normal, light->halfway), 0);
    LindenGlow glow = {.gloss = 0.07F * direct[0] * powf(mirror, 24)};
    for (size_t c = 0; c < 3; c++)
        glow.diffuse[c] = bounced + direct[0] * sun[c] + direct[1] * sky[c] + through * filtered[c];
    return glow;
}

static void shade_ground_row(void *data, size_t row, unsigned worker)
{
    (void)worker;
    LindenLight *light = data;
    for (size_t column = 0; column < GROUND_TEXELS; column++) {
        LindenVector out = {2 * (double)column / (GROUND_TEXELS - 1) - 1, 0,
                            2 * (double)row / (GROUND_TEXELS - 1) - 1};
        LindenVector point = linden_along(light->ground.center, out, light->ground.radius);
        float lost = 0;
        for (const Lamp *lamp = light->lamps; lamp < light->lamps + LAMPS; lamp++) {
            float facing = (float)lamp->scan.camera.axes.z.y;
            if (facing > 0)
                lost += (lamp < light->lamps + SUNS ? 0.3F : 0.9F) * facing * lamp->power *
                        (1 - visibility(lamp, point, (LindenVector){0, 1, 0}));
        }
        /* The shadow fades out within its disc, so the picture's edge never cuts it. */
        double fade = linden_clamp((1 - linden_length(out)) / 0.6, 0, 1);
        light->shade[row][column] =
            (float)(linden_lesser(lost, 0.8) * fade * fade * (3 - 2 * fade));
    }
}

static void blur_ground(LindenLight *light)
{
    for (size_t pass = 0; pass < 64; pass++)
        for (size_t line = 0; line < GROUND_TEXELS; line++) {
            size_t step = pass % 2 ? GROUND_TEXELS : 1;
            float *at = (float *)light->shade + line * (pass % 2 ? 1 : GROUND_TEXELS);
            float before = 0;
            for (size_t i = 0; i + 1 < GROUND_TEXELS; i++, at += step) {
                float here = *at;
                *at = (before + here + at[step]) / 3;
                before = here;
            }
        }
}

float linden_ground_shade(const LindenLight *light, LindenVector point)
{
    LindenVector out =
        linden_times(linden_minus(point, light->ground.center), 1 / light->ground.radius);
    if (!(out.x * out.x + out.z * out.z < 0.999))
        return 0;
    double x = (out.x + 1) / 2 * (GROUND_TEXELS - 1);
    double z = (out.z + 1) / 2 * (GROUND_TEXELS - 1);
    const float *near = &light->shade[(size_t)z][(size_t)x];
    const float *far = &light->shade[(size_t)z + 1][(size_t)x];
    x -= floor(x);
    z -= floor(z);
    return (float)((near[0] * (1 - x) + near[1] * x) * (1 - z) +
                   (far[0] * (1 - x) + far[1] * x) * z);
}

static void place_lamp(LindenLight *light, size_t index, LindenVector direction, int texels,
                       double power)
{
    const LindenFraming *framing = light->framing;
    const LindenBox *box = &framing->extent.ink;
    double diameter = linden_distance(box->low, box->high);
    LindenVector x = linden_across(direction);
    LindenScan *scan = &light->lamps[index].scan;
    light->lamps[index].power = (float)power;
    *scan = (LindenScan){.job = framing->figure->job,
                         .camera = {linden_box_center(box),
                                    {x, linden_cross(direction, x), direction},
                                    0,
                                    (texels - 4) / (diameter > 1e-150 ? diameter : 1),
                                    texels / 2.0,
                                    texels / 2.0,
                                    texels,
                                    texels},
                         .rows = linden_rows(0, texels, 0, 1, LINDEN_STRIPE),
                         .width = texels};
    if (!framing->settings->shadows)
        return;
    size_t count = (size_t)texels * (size_t)texels;
    scan->depth = linden_allocate(scan->job, count, sizeof(float));
    for (size_t i = 0; i < count; i++)
        scan->depth[i] = -INFINITY;
}

/* The lamps turn with the camera: the sun is over the viewer's left shoulder. */
static void place_lamps(LindenLight *light)
{
    const LindenCamera *camera = &light->framing->camera;
    LindenVector sun = linden_unit(linden_out_of(&camera->axes, (LindenVector){-0.55, 0.62, 0.6}));
    light->halfway = linden_unit(linden_plus(sun, camera->axes.z));
    int texels = (int)linden_clamp(fmax(camera->width, camera->height), 384, 1280);
    LindenVector u = linden_across(sun);
    for (size_t i = 0; i < SUNS; i++) {
        double spread = 0.05 * sqrt(((double)i + 0.5) / SUNS);
        LindenVector off = linden_along(linden_times(u, cos(golden_angle * (double)i)),
                                        linden_cross(sun, u), sin(golden_angle * (double)i));
        place_lamp(light, i, linden_unit(linden_along(sun, off, spread)), texels, 1.0 / SUNS);
    }
    /* The sky reaches below the horizon, dimly, for the light that the ground throws back. */
    LindenFrame level = {
        camera->axes.x, {0, 1, 0}, linden_cross(camera->axes.x, (LindenVector){0, 1, 0})};
    for (size_t i = 0; i < SKIES; i++) {
        double height = 1 - 1.7 * ((double)i + 0.5) / SKIES;
        double round = sqrt(1 - height * height);
        LindenVector direction = {round * sin(golden_angle * (double)i), height,
                                  round * cos(golden_angle * (double)i)};
        place_lamp(light, SUNS + i, linden_out_of(&level, direction), SKY_TEXELS,
                   (0.72 + 0.4 * height) * 3.4 / SKIES);
    }
}

LindenLight *linden_light(const LindenFraming *framing)
{
    LindenJob *job = framing->figure->job;
    LindenLight *light = linden_zeroed(job, 1, sizeof *light);
    light->sink = (LindenSink){.take = take, .detail = detail};
    light->framing = framing;
    light->ground = linden_ground(framing);
    place_lamps(light);
    if (framing->settings->shadows)
        linden_figure_play(framing->figure, &light->sink);
    if (framing->settings->ground) {
        linden_parallel(job, GROUND_TEXELS, shade_ground_row, light);
        blur_ground(light);
    }
    return light;
}

void linden_light_free(LindenLight *light)
{
    for (size_t i = 0; i < LAMPS; i++) {
        linden_free(light->lamps[i].scan.depth);
        linden_mesh_free(&light->lamps[i].scan.mesh);
    }
    linden_free(light);
}
