#include "draw/ink/ink.h"

#include "draw/ink/borders.h"
#include "draw/ink/marks.h"
#include "draw/ink/shading.h"
#include "draw/pen/route.h"

static const double nib_widths[LINDEN_NIBS] = {0.45, 0.8, 1.25}; /* in line widths */
static const LindenColor india_ink = 0x1A1714FF;
static const double smallest_detail = 2.5; /* in pixels: what is finer in a group is thinned out */

/* Sorts a figure into what hides things and what is only marked. */
typedef struct {
    LindenSink sink;
    const LindenCamera *camera;
    LindenRayScene *scene;
    LindenPrimitives marks;
} Sorter;

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Sorter *sorter = (Sorter *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (!linden_channel(linden_color_of(sorter->scene->settings, p, true), 3))
            continue;
        bool one_line = linden_is_one_line(sorter->camera, p);
        if (one_line || linden_shows_veins(sorter->camera, p))
            linden_append_records(sorter->scene->job, &sorter->marks, p, linden_records(p));
        if (!one_line)
            linden_add_to_scene(
                sorter->scene, p,
                0.5 / linden_project(sorter->camera, linden_ball_round(p).center).scale);
    }
}

static double grain(LindenSink *sink, const LindenCluster *ball)
{
    return smallest_detail * linden_grain_seen(((Sorter *)sink)->camera, ball);
}

static LindenDetail detail(LindenSink *sink, const LindenCluster *cluster)
{
    return linden_detail_seen(((Sorter *)sink)->camera, cluster, 1, 1);
}

static LindenInkDrawing draw(const LindenFraming *framing)
{
    const LindenSettings *settings = framing->settings;
    Sorter sorter = {{.take = take, .detail = detail, .grain = grain},
                     &framing->camera,
                     .scene = linden_begin_scene_for(framing)};
    LindenFigure figure = linden_figure_seen(framing);
    figure.near.keeps_meshes = true;
    linden_figure_play(&figure, &sorter.sink);
    linden_commit_scene(sorter.scene);
    LindenInkDrawing drawing = {figure.job, .visible = linden_find_visible(framing, sorter.scene)};
    linden_end_scene(sorter.scene);
    linden_ink_outlines(&drawing);
    linden_ink_marks(&drawing, &sorter.marks);
    if (settings->shading == LINDEN_HATCH)
        linden_ink_hatching(&drawing);
    if (settings->shading == LINDEN_STIPPLE)
        linden_ink_stipple(&drawing);
    if (settings->wash && !settings->plotter)
        linden_ink_washes(&drawing);
    LINDEN_FREE_EACH(sorter.marks.at, drawing.visible.cells);
    return drawing;
}

typedef struct {
    LindenJob *job;
    const LindenCamera *camera;
    LindenPrimitives records;
    double width;
    LindenColor color;
} Page;

static void add_trail(void *data, const LindenVector *points, size_t count, LindenColor color)
{
    (void)color;
    Page *page = data;
    for (size_t i = 1; i < count; i++)
        LINDEN_PUSH(
            page->job, page->records,
            (LindenPrimitive){
                .origin = linden_unproject(page->camera, points[i - 1].x, points[i - 1].y, 0),
                .end = linden_unproject(page->camera, points[i].x, points[i].y, 0),
                .width = {page->width, page->width},
                .color = page->color});
}

const LindenFraming *linden_begin_ink(LindenInk *ink, const LindenFraming *framing)
{
    const double meeting = 1e-3; /* ends that are so many pixels apart are joined */
    *ink = (LindenInk){.framing = *framing, .settings = *framing->settings};
    if (framing->settings->look != LINDEN_INK)
        return framing;
    LindenInkDrawing drawing = draw(framing);
    LindenCamera *camera = &ink->framing.camera;
    camera->target = (LindenVector){0, 0, 0};
    camera->axes = LINDEN_IDENTITY;
    camera->nearness = 0;

    Page page = {drawing.job, camera, drawing.washes, 0,
                 framing->settings->ink ? framing->settings->ink : india_ink};
    for (LindenPrimitive *wash = page.records.at; wash < page.records.at + page.records.count;
         wash += linden_records(wash))
        for (LindenVector *at = linden_writable_corners(wash);
             at < linden_corners(wash) + wash->corner_count; at++)
            *at = linden_is_gap(*at) ? *at : linden_unproject(camera, at->x, at->y, 0);
    LindenVector pen = {0, 0, 0};
    for (size_t nib = 0; nib < LINDEN_NIBS; nib++) {
        page.width = nib_widths[nib] * ink->settings.line_width / camera->scale;
        if (drawing.lines[nib].count)
            linden_route(page.job, drawing.lines[nib].at, drawing.lines[nib].count, meeting, &pen,
                         add_trail, &page);
        linden_free(drawing.lines[nib].at);
    }

    ink->settings.look = LINDEN_FLAT;
    ink->settings.lens.given = false;
    ink->part =
        (LindenPart){.records = page.records.at, .record_count = page.records.count, .plain = true};
    ink->figure = (LindenFigure){.job = page.job, .parts = &ink->part, .count = 1};
    ink->framing = (LindenFraming){&ink->figure, &ink->settings, linden_extent_of(&ink->figure),
                                   .camera = *camera, .pixel = framing->pixel};
    return &ink->framing;
}

void linden_end_ink(LindenInk *ink) { linden_free((void *)ink->part.records); }
