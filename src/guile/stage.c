#include "guile/stage.h"

#include "core/shape/group.h"
#include "core/shape/thinning.h"
#include "draw/image.h"
#include "draw/shaded/pick.h"
#include "formats/formats.h"
#include "guile/asset.h"
#include "guile/figure.h"
#include "guile/model/system.h"
#include "guile/model/values.h"
#include "guile/settings.h"
#include "organ/texture.h"

enum {
    MOST_HELD = 4000000,   /* modules; a larger figure is grown again for each picture */
    WORTH_THINNING = 10000 /* primitives */
};

/* In a draft, what is smaller than so many of its pixels is thinned out. */
static const double draft_pixels = 2.2;

typedef struct {
    LindenFigure figure;
    LindenExtent extent;
    LindenCache cache;
    LindenPart draft; /* whose records belong to no job */
    double draft_grain;
} Stage;

static void end_stage(void *data)
{
    Stage *stage = data;
    linden_replace_kept(&stage->cache.shadows, (LindenKept){0});
    linden_free((void *)stage->draft.records);
}

/* Calls PROCEDURE with a stage for the list PARTS, or with #f if they draw nothing. */
static SCM call_with_stage(SCM parts, SCM alist, SCM procedure)
{
    LindenCallFrame *call = linden_begin_call();
    LindenSettings settings = linden_settings_from_scm(alist);
    Stage *stage = linden_zeroed(&call->job, 1, sizeof *stage);
    scm_dynwind_unwind_handler(end_stage, stage, SCM_F_WIND_EXPLICITLY);
    stage->figure =
        linden_figure_from_scm(call, parts, settings.lens.given || settings.exact, settings.stems);
    linden_figure_hold(&stage->figure, MOST_HELD);
    stage->extent = linden_extent_of(&stage->figure);
    if (stage->extent.textured)
        linden_bake_textures(&stage->figure);
    SCM result =
        scm_call_1(procedure, stage->extent.drawn ? scm_from_pointer(stage, NULL) : SCM_BOOL_F);
    linden_end_call();
    return result;
}

/* One picture of a stage, in a call of its own. */
typedef struct {
    LindenCallFrame *call;
    Stage *stage;
    LindenSettings settings;
    LindenFigure figure;
    LindenFraming framing;
} Shot;

static void begin_shot(Shot *shot, SCM stage, SCM alist)
{
    *shot = (Shot){.call = linden_begin_call(),
                   .stage = scm_to_pointer(stage),
                   .settings = linden_settings_from_scm(alist)};
    linden_keep_object(shot->call, alist);
    shot->figure = shot->stage->figure;
    shot->figure.job = &shot->call->job;
    shot->framing = (LindenFraming){&shot->figure, &shot->settings, shot->stage->extent,
                                    .cache = &shot->stage->cache};
    linden_frame_measured(&shot->framing);
    shot->figure.pixel = shot->settings.line_width / shot->framing.camera.scale;
}

/* Returns a list: whether the picture is solid; the point in its middle; its span; one over the
   eye's distance; and the ways to the eye and to the sun. */
static SCM stage_camera(SCM stage, SCM alist)
{
    Shot shot;
    begin_shot(&shot, stage, alist);
    const LindenCamera *camera = &shot.framing.camera;
    SCM result = scm_list_n(
        scm_from_bool(shot.framing.solid),
        linden_vector_to_scm(linden_unproject(camera, camera->width / 2, camera->height / 2, 0)),
        scm_from_double(fmin(camera->width, camera->height) / camera->scale),
        scm_from_double(camera->nearness), linden_vector_to_scm(camera->axes.z),
        linden_vector_to_scm(linden_sun_direction(&shot.framing)), SCM_UNDEFINED);
    linden_end_call();
    return result;
}

/* Has SHOT show fewer primitives, if its stage holds them all and has many. */
static void thin_out(Shot *shot)
{
    Stage *stage = shot->stage;
    for (size_t i = 0; i < stage->figure.count; i++)
        if (stage->figure.parts[i].stream.grammar)
            return;
    if (!shot->framing.shaded || stage->extent.count < WORTH_THINNING || stage->figure.stems ||
        shot->settings.lens.given)
        return;
    double grain = draft_pixels / shot->framing.camera.scale;
    if (!(grain < 1.3 * stage->draft_grain && grain > stage->draft_grain / 1.3)) {
        LindenThinner thinner = {.job = shot->figure.job, .grain = grain};
        LindenPrimitives fewer = {0};
        LINDEN_RESERVE(thinner.job, fewer.at, fewer.capacity, 1);
        for (size_t i = 0; i < stage->figure.count; i++)
            linden_thin(&thinner, stage->figure.parts[i].records,
                        stage->figure.parts[i].record_count, &fewer);
        linden_keep(fewer.at);
        linden_free((void *)stage->draft.records);
        stage->draft = (LindenPart){.records = fewer.at, .record_count = fewer.count};
        stage->draft_grain = grain;
    }
    shot->figure.parts = &stage->draft;
    shot->figure.count = 1;
}

/* Returns a pair of the picture's width and its bytes: a PNG, or if RAW four for each pixel.  A
   DRAFT is quicker, and not quite what saving would give. */
static SCM draw_stage(SCM stage, SCM alist, SCM draft, SCM raw)
{
    Shot shot;
    begin_shot(&shot, stage, alist);
    shot.framing.draft = scm_is_true(draft);
    if (shot.framing.draft)
        thin_out(&shot);
    linden_expect_garbage();
    SCM bytes = SCM_BOOL_F;
    if (scm_is_true(raw)) {
        LindenImage image = linden_draw_image(&shot.framing);
        bytes = linden_to_bytevector(image.pixels, 4 * (size_t)image.width * (size_t)image.height);
    } else {
        LindenBytes file = {0};
        linden_output_memory(&shot.call->job, &shot.call->output, &file);
        linden_write_png(
            &(LindenExport){.framings = &shot.framing, .count = 1, .output = &shot.call->output});
        linden_output_commit(&shot.call->output);
        bytes = linden_to_bytevector(file.at, file.count);
    }
    linden_end_call();
    return scm_cons(scm_from_long(lround(fmax(shot.framing.camera.width, 1))), bytes);
}

/* Asking about a module */

typedef struct {
    LindenJob *job;
    size_t position;
    LINDEN_ARRAY(LindenVector) path; /* from the root to the turtle */
    LINDEN_ARRAY(size_t) forks;
    SCM found;
} Trail;

static void follow_trail(void *data, const LindenVisit *visit)
{
    Trail *trail = data;
    if (visit->position > trail->position)
        return;
    if (visit->id == LINDEN_OPEN)
        LINDEN_PUSH(trail->job, trail->forks, trail->path.count);
    else if (visit->id == LINDEN_CLOSE && trail->forks.count)
        trail->path.count = trail->forks.at[--trail->forks.count];
    else if (!trail->path.count ||
             !linden_same_point(visit->end, trail->path.at[trail->path.count - 1]))
        LINDEN_PUSH(trail->job, trail->path, visit->end);
    if (visit->position == trail->position)
        trail->found = scm_list_2(linden_module_to_scm(visit->id, visit->parameters),
                                  scm_from_size_t(trail->forks.count));
}

/* Returns #f, or a list about what the stored stream DESCRIPTION shows at PLACE, a list of x and y
   in the picture: its depth, its position, its path from the root, its module and its order. */
static SCM pick(SCM stage, SCM alist, SCM description, SCM place)
{
    enum { MOST_POINTS = 2000 };
    Shot shot;
    begin_shot(&shot, stage, alist);
    LindenStream plant;
    linden_stream_from_scm(shot.call, description, &plant);
    LindenPick found = linden_pick(&shot.framing, &plant, scm_to_double(scm_car(place)),
                                   scm_to_double(scm_cadr(place)));
    SCM result = SCM_BOOL_F;
    if (found.depth > -INFINITY) {
        Trail trail = {.job = &shot.call->job, .position = found.position, .found = SCM_EOL};
        LINDEN_PUSH(trail.job, trail.path, plant.start.pose.position);
        linden_traverse_stream(trail.job, &plant, follow_trail, &trail);
        SCM path = SCM_EOL;
        for (size_t i = 0; i < trail.path.count; i += 1 + trail.path.count / MOST_POINTS)
            path = scm_cons(linden_vector_to_scm(trail.path.at[trail.path.count - 1 - i]), path);
        result = scm_cons(scm_from_double(found.depth),
                          scm_cons2(scm_from_size_t(found.position), path, trail.found));
    }
    linden_end_call();
    return result;
}

/* The module at POSITION in SYSTEM came by TRACE from one in OLD.  Returns a list of that one's
   position, its name, and whether it is the same module living on. */
static SCM predecessor(SCM old, SCM starts, SCM system, SCM position)
{
    linden_begin_call();
    LindenTrace trace = linden_trace_from_scm(starts);
    LindenSpan from = linden_system_span(old);
    size_t at = 0;
    while (at + 1 < trace.length && trace.starts[at + 1] <= scm_to_size_t(position))
        at++;
    SCM result =
        scm_list_3(scm_from_size_t(at), linden_name_to_scm(linden_kinds[from.ids[at]].name),
                   scm_from_bool(linden_survivor(&trace, from, linden_system_span(system), at) ==
                                 scm_to_size_t(position)));
    scm_remember_upto_here(old, starts, system);
    linden_end_call();
    return result;
}

/* Coloring modules */

typedef struct {
    LindenJob *job;
    const LindenColor *colors; /* of the modules still to come */
    LindenPrimitives records;
    LindenMemberRoom room;
} Painter;

static void paint_primitive(void *data, const LindenPrimitive *p)
{
    Painter *painter = data;
    if (linden_is_group(p)) {
        linden_visit_members(painter->job, p, 0, &painter->room, paint_primitive, painter);
        return;
    }
    linden_append_records(painter->job, &painter->records, p, linden_records(p));
    LindenPrimitive *copy = painter->records.at + painter->records.count - linden_records(p);
    copy->material = linden_is_in_limb(p) ? &linden_bare : NULL;
    copy->color = *painter->colors;
    copy->plain = false;
    if (copy->shape == LINDEN_POLYGON)
        copy->bottom = copy->color;
}

static void paint_module(void *data, const LindenVisit *visit)
{
    Painter *painter = data;
    for (size_t i = 0; i < visit->record_count; i += linden_records(&visit->records[i]))
        paint_primitive(painter, &visit->records[i]);
    painter->colors += visit->id >= LINDEN_FIRST_KIND;
}

/* Returns what the stored stream DESCRIPTION draws, as a part, with one of COLORS for each module.
 */
static SCM paint(SCM description, SCM colors)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream plant;
    linden_stream_from_scm(call, description, &plant);
    Painter painter = {&call->job, LINDEN_CONTENTS(LindenColor, colors),
                       .room = {.as_drawn = true}};
    linden_traverse_stream(&call->job, &plant, paint_module, &painter);
    SCM part = scm_cons(
        linden_to_bytevector(painter.records.at, painter.records.count * sizeof(LindenPrimitive)),
        linden_assets_among(&painter.records));
    scm_remember_upto_here_1(colors);
    linden_end_call();
    return part;
}

void linden_init_stages(void)
{
    LINDEN_DEFINE("%call-with-stage", 3, 0, call_with_stage);
    LINDEN_DEFINE("%stage-camera", 2, 0, stage_camera);
    LINDEN_DEFINE("%draw-stage", 4, 0, draw_stage);
    LINDEN_DEFINE("%pick", 4, 0, pick);
    LINDEN_DEFINE("%predecessor", 4, 0, predecessor);
    LINDEN_DEFINE("%paint", 2, 0, paint);
}
