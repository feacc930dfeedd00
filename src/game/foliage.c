#include "game/foliage.h"

#include "core/base/random.h"
#include "core/shape/group.h"
#include "core/shape/thinning.h"
#include "view/albedo.h"

/* More primitives than this are thinned as they come, which bounds the memory that they take. */
static const double most_sprigs = 500000;

typedef struct {
    LindenMeshSink sink;
    LindenJob *job;
    const LindenSettings *settings;
    LindenFoliage foliage;
    double grain;
    LINDEN_ARRAY(LindenThinner) thinners; /* by part */
    LindenMemberRoom room;
    LindenVector color_sum; /* of the sprig in hand, weighted by area */
    double color_weight;
} Gatherer;

static void add_color(void *data, const LindenPrimitive *p)
{
    Gatherer *gatherer = data;
    if (linden_is_group(p)) {
        linden_visit_members(gatherer->job, p, INFINITY, &gatherer->room, add_color, gatherer);
        return;
    }
    LindenColor color = linden_color_of(gatherer->settings, p, true);
    LindenVector light = {linden_linear[linden_channel(color, 0)],
                          linden_linear[linden_channel(color, 1)],
                          linden_linear[linden_channel(color, 2)]};
    gatherer->color_sum = linden_along(gatherer->color_sum, light, linden_shadow_area(p));
    gatherer->color_weight += linden_shadow_area(p);
}

static LindenVector mean_color(Gatherer *gatherer, const LindenPrimitive *p)
{
    gatherer->color_sum = (LindenVector){0, 0, 0};
    gatherer->color_weight = 1e-300;
    add_color(gatherer, p);
    return linden_times(gatherer->color_sum, 1 / gatherer->color_weight);
}

static void box_organ(LindenSprig *sprig, const LindenPrimitive *p)
{
    const double flattest_solid = 0.3; /* its depth over its width */
    const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < organ->tips.count; i++)
        linden_box_add(&box, organ->tips.at[i].point, organ->tips.at[i].girth);
    LindenPlacing placing = linden_placing_of(p);
    LindenVector half = linden_times(linden_minus(box.high, box.low), 0.5);
    sprig->center = linden_placed(&placing, linden_box_center(&box));
    sprig->reach =
        (LindenFrame){linden_times(placing.frame.x, half.x), linden_times(placing.frame.y, half.y),
                      linden_times(placing.frame.z, half.z)};
    sprig->flat = organ->sheet && half.z < flattest_solid * fmin(half.x, half.y);
    sprig->form = linden_draw(linden_real(organ->area), p->material ? p->material->color : 0);
}

/* A box that is as wide as it is deep, about the unit vector AXIS. */
static LindenFrame square_box(LindenVector axis, double length, double width)
{
    LindenVector across = linden_times(linden_across(axis), width);
    return (LindenFrame){across, linden_times(axis, length), linden_cross(across, axis)};
}

static void box_primitive(LindenSprig *sprig, const LindenPrimitive *p)
{
    LindenCluster ball = linden_ball_round(p);
    sprig->center = ball.center;
    if (p->shape == LINDEN_ORGAN) {
        box_organ(sprig, p);
    } else if (p->shape == LINDEN_STEM) {
        sprig->reach = square_box(linden_unit(linden_minus(p->end, p->origin)), ball.radius,
                                  linden_reach(p) * fmax(p->width[0], p->width[1]));
    } else if (p->shape == LINDEN_BLADE) {
        LindenVector across = LINDEN_BLADE_TAIL(p)->half_width;
        double stray = ball.radius - linden_length(across) - linden_length(p->axis) / 2;
        sprig->reach =
            (LindenFrame){across, linden_times(p->axis, 0.5),
                          linden_times(linden_unit(linden_cross(across, p->axis)), stray)};
        sprig->flat = true;
    } else {
        sprig->reach = square_box((LindenVector){0, 1, 0}, ball.radius, ball.radius);
    }
}

static size_t part_number(Gatherer *gatherer, const char *name)
{
    LindenFoliage *foliage = &gatherer->foliage;
    for (size_t i = 0; i < foliage->parts.count; i++)
        if (strcmp(foliage->parts.at[i], name) == 0)
            return i;
    LINDEN_PUSH(gatherer->job, foliage->parts, name);
    LINDEN_PUSH(gatherer->job, gatherer->thinners,
                (LindenThinner){.job = gatherer->job, .grain = gatherer->grain});
    return foliage->parts.count - 1;
}

static void take_foliage(LindenMeshSink *sink, const LindenPrimitive *primitive,
                         const LindenPartStyle *style)
{
    Gatherer *gatherer = (Gatherer *)sink;
    LindenFoliage *foliage = &gatherer->foliage;
    size_t known = foliage->parts.count;
    LindenSprig sprig = {.record = foliage->records.count,
                         .part = part_number(gatherer, style->part)};
    /* The first of each part is kept, so that none is lost. */
    if (sprig.part == known)
        linden_append_records(gatherer->job, &foliage->records, primitive,
                              linden_records(primitive));
    else
        linden_thin(&gatherer->thinners.at[sprig.part], primitive, linden_records(primitive),
                    &foliage->records);
    if (sprig.record == foliage->records.count)
        return;
    const LindenPrimitive *kept = &foliage->records.at[sprig.record];
    sprig.area = linden_shadow_area(kept);
    sprig.color = mean_color(gatherer, kept);
    box_primitive(&sprig, kept);
    if (sprig.area > 0)
        LINDEN_PUSH(gatherer->job, foliage->sprigs, sprig);
}

static void ignore_piece(LindenMeshSink *sink, const LindenMesh *piece,
                         const LindenPartStyle *style)
{
    (void)sink;
    (void)piece;
    (void)style;
}

static void put_twigs_with_leaves(LindenJob *job, LindenFoliage *foliage)
{
    double *areas = linden_zeroed(job, foliage->parts.count, sizeof *areas);
    LindenSprig *end = foliage->sprigs.at + foliage->sprigs.count;
    size_t largest = 0;
    for (const LindenSprig *sprig = foliage->sprigs.at; sprig != end; sprig++) {
        areas[sprig->part] += foliage->parts.at[sprig->part] == linden_wood ? 0 : sprig->area;
        largest = areas[sprig->part] > areas[largest] ? sprig->part : largest;
    }
    for (LindenSprig *sprig = foliage->sprigs.at; sprig != end; sprig++)
        if (foliage->parts.at[sprig->part] == linden_wood)
            sprig->part = largest;
    linden_free(areas);
}

LindenFoliage linden_gather_foliage(const LindenFraming *framing, const LindenFit *fit)
{
    linden_prepare_albedo();
    Gatherer gatherer = {.sink = {.take = ignore_piece, .take_foliage = take_foliage},
                         .job = framing->figure->job,
                         .settings = framing->settings,
                         .grain = (double)fit->foliage_count > most_sprigs
                                      ? sqrt(2 * fit->foliage_area / most_sprigs)
                                      : 0};
    linden_mesh_figure(framing->figure, framing->settings, &fit->fineness, &gatherer.sink);
    put_twigs_with_leaves(gatherer.job, &gatherer.foliage);
    linden_member_room_free(&gatherer.room);
    linden_free(gatherer.thinners.at);
    return gatherer.foliage;
}

void linden_foliage_free(LindenFoliage *foliage)
{
    LINDEN_FREE_EACH(foliage->records.at, foliage->sprigs.at, (void *)foliage->parts.at);
}
