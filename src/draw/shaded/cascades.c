#include "draw/shaded/cascades.h"

#include "core/world/sky.h"

enum {
    FEWEST_SKY_CELLS = 60000, /* between these, the sky has a cell for each pixel */
    MOST_SKY_CELLS = 400000,
    SMALLEST_MAP = 192, /* the longer side of a shadow map, in texels */
    LARGEST_MAP = 800,
    MAP_BORDER = 3,
    SKY_BORDER = 8 /* cells, in which a cropped grid fades */
};

static const double texels_per_pixel = 0.55;
static const double cascade_ratio = 5;

static LindenBox overlap(LindenBox a, LindenBox b)
{
    return (LindenBox){
        {fmax(a.low.x, b.low.x), fmax(a.low.y, b.low.y), fmax(a.low.z, b.low.z)},
        {fmin(a.high.x, b.high.x), fmin(a.high.y, b.high.y), fmin(a.high.z, b.high.z)}};
}

/* The bounds of BOX in CAMERA's axes, from its target. */
static LindenBox box_seen(const LindenCamera *camera, const LindenBox *box)
{
    LindenBox seen = LINDEN_NO_BOX;
    for (unsigned i = 0; i < 8; i++)
        linden_box_add(
            &seen,
            linden_into(&camera->axes, linden_minus(linden_box_corner(box, i), camera->target)), 0);
    return seen;
}

static LindenCamera sun_camera(LindenVector target, LindenVector sun)
{
    LindenVector x = linden_unit(
        linden_cross(fabs(sun.y) < 0.999 ? (LindenVector){0, 1, 0} : (LindenVector){0, 0, 1}, sun));
    return (LindenCamera){target, {x, linden_cross(sun, x), sun}, .scale = 1};
}

/* The scale at which SEEN, in the sun's axes, fills a map that suits a picture so many PIXELS long.
 */
static double map_scale(const LindenBox *seen, double pixels)
{
    double longer = fmax(seen->high.x - seen->low.x, seen->high.y - seen->low.y);
    return linden_clamp(texels_per_pixel * pixels, SMALLEST_MAP, LARGEST_MAP) /
           (longer > 1e-150 ? longer : 1);
}

/* Makes CAMERA's picture hold SEEN.  Its target lands on a corner of a texel, so texels stay put as
 * SEEN changes. */
static void cover(LindenCamera *camera, const LindenBox *seen)
{
    camera->x = ceil(-seen->low.x * camera->scale) + MAP_BORDER;
    camera->y = ceil(seen->high.y * camera->scale) + MAP_BORDER;
    camera->width = camera->x + ceil(seen->high.x * camera->scale) + MAP_BORDER;
    camera->height = camera->y + ceil(-seen->low.y * camera->scale) + MAP_BORDER;
}

/* How finely FRAMING's shadows are found, against those of a finished picture of its size. */
static double fineness(const LindenFraming *framing) { return framing->draft ? 0.6 : 1; }

static double sky_cells(const LindenFraming *framing)
{
    double pixels = framing->camera.width * framing->camera.height;
    return linden_clamp(pixels * fineness(framing) * fineness(framing), FEWEST_SKY_CELLS,
                        MOST_SKY_CELLS);
}

static LindenCascadePlan plan_whole(const LindenFraming *framing, LindenVector sun)
{
    const LindenCamera *eye = &framing->camera;
    LindenCascadePlan plan = {sun_camera(linden_box_center(&framing->extent.ink), sun),
                              framing->extent.ink, 0};
    LindenBox seen = box_seen(&plan.camera, &plan.box);
    plan.camera.scale = map_scale(&seen, fineness(framing) * fmax(eye->width, eye->height) *
                                             fmax(framing->settings->zoom, 1));
    cover(&plan.camera, &seen);
    LindenCluster ground = linden_ground(framing);
    double radius = ground.radius * (linden_ground_is_painted(framing->settings) ? 1.6 : 1);
    for (int side = -1; side < 2 && linden_has_ground(framing->settings); side += 2)
        linden_box_add(&plan.box,
                       linden_along(ground.center, (LindenVector){1, 0, 1}, side * radius), 0);
    plan.cell = linden_sky_cell(plan.box, sky_cells(framing));
    return plan;
}

/* Adds a cascade for what the eye sees between two depths, in its axes, unless the figure casts no
 * shadow there. */
static void add_cascade(LindenShadowPlan *plan, const LindenFraming *framing, double nearest,
                        double farthest)
{
    const LindenCamera *eye = &framing->camera;
    LindenCascadePlan own = {sun_camera(eye->target, plan->sun), LINDEN_NO_BOX, 0};
    LindenBox seen = LINDEN_NO_BOX;
    for (unsigned i = 0; i < 8; i++) {
        double depth = i & 4 ? nearest : farthest;
        LindenVector corner = linden_unproject(eye, i & 1 ? eye->width : 0, i & 2 ? eye->height : 0,
                                               depth * eye->scale / (1 - depth * eye->nearness));
        linden_box_add(&own.box, corner, 0);
        linden_box_add(&seen, linden_into(&own.camera.axes, linden_minus(corner, eye->target)), 0);
    }
    own.camera.scale = map_scale(&seen, 2 * fineness(framing) * fmax(eye->width, eye->height));
    own.cell = linden_sky_cell(own.box, sky_cells(framing));

    const LindenBox *figure = &framing->extent.ink;
    seen = overlap(seen, box_seen(&own.camera, figure));
    LindenVector border = linden_times((LindenVector){1, 0, 1}, SKY_BORDER * own.cell);
    LindenBox around = {linden_minus(figure->low, border), linden_plus(figure->high, border)};
    own.box = overlap(
        (LindenBox){linden_minus(own.box.low, border), linden_plus(own.box.high, border)}, around);
    if (!(seen.low.x <= seen.high.x && seen.low.y <= seen.high.y))
        return;
    /* The cells stay put, too. */
    LindenVector cells = linden_times(linden_minus(own.box.low, eye->target), 1 / own.cell);
    own.box.low = linden_along(
        eye->target, (LindenVector){floor(cells.x), floor(cells.y), floor(cells.z)}, own.cell);
    linden_box_add(&own.box, own.box.low, 0);
    cover(&own.camera, &seen);
    plan->cascades[plan->count++] = own;
}

LindenShadowPlan linden_plan_shadows(const LindenFraming *framing, LindenVector sun)
{
    const double most_cropped =
        3; /* a figure so many times as large as the view gets maps of the view */
    const LindenCamera *eye = &framing->camera;
    const LindenSettings *settings = framing->settings;
    LindenShadowPlan plan = {sun, .hairline = settings->line_width / eye->scale, .cropped = true};
    LindenBox seen = box_seen(eye, &framing->extent.ink);
    double beyond =
        linden_has_ground(settings) ? framing->extent.ink.high.y - framing->extent.ink.low.y : 0;
    bool among = settings->lens.given && seen.high.z * eye->nearness > 0.5;
    plan.outdoors = settings->shadows && (among || linden_ground_is_painted(settings));
    if (among) {
        double distance = 1 / eye->nearness;
        double last = distance - seen.low.z + beyond;
        double reach = 2 * distance;
        /* Things may stand much nearer than the target does. */
        double height =
            linden_along(eye->target, eye->axes.z, distance).y - linden_ground(framing).center.y;
        if (distance > 2 * cascade_ratio * fabs(height))
            reach /= cascade_ratio;
        for (size_t i = 0; i < LINDEN_MAX_CASCADES && reach < last * cascade_ratio; i++) {
            add_cascade(&plan, framing, distance * (1 - LINDEN_NEAREST_SEEN), distance - reach);
            reach *= cascade_ratio;
        }
    } else if (linden_box_size(&framing->extent.ink) * eye->scale >
               most_cropped * fmax(eye->width, eye->height)) {
        add_cascade(&plan, framing, fmin(seen.high.z, (1 - LINDEN_NEAREST_SEEN) / eye->nearness),
                    seen.low.z);
    } else {
        plan.cascades[plan.count++] = plan_whole(framing, sun);
        plan.cropped = linden_ground_is_painted(settings);
        plan.bare_ground = settings->ground && !plan.cropped;
    }
    return plan;
}

bool linden_same_shadows(const LindenShadowPlan *a, const LindenShadowPlan *b)
{
    bool same = a->count == b->count && a->hairline == b->hairline && a->cropped == b->cropped &&
                a->bare_ground == b->bare_ground;
    /* A cascade's plan is all doubles. */
    for (size_t i = 0; same && i < a->count * sizeof *a->cascades / sizeof(double); i++)
        same = ((const double *)a->cascades)[i] == ((const double *)b->cascades)[i];
    return same;
}
