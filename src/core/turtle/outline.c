#include "core/turtle/outline.h"

#include "core/turtle/contour.h"

static const char no_polygon[] = "no polygon is open";
static const char no_fill[] = "no fill is open";

const char *linden_add_vertex(LindenTurtle *turtle)
{
    if (!turtle->polygons.count)
        return no_polygon;
    LINDEN_PUSH(turtle->job, turtle->vertices, turtle->pose.position);
    return NULL;
}

static LindenPrimitive in_current_style(const LindenTurtle *turtle)
{
    const LindenStyle *style = &turtle->pose.style;
    return (LindenPrimitive){.bottom = style->color,
                             .color = style->color,
                             .plain = !(style->flags & LINDEN_COLORED),
                             .material = linden_asset_in(turtle, LINDEN_MATERIAL_SLOT)};
}

const char *linden_end_polygon(LindenTurtle *turtle)
{
    if (!turtle->polygons.count)
        return no_polygon;
    size_t first = turtle->polygons.at[--turtle->polygons.count];
    LindenContours contours =
        linden_begin_contours(turtle->job, &turtle->out, in_current_style(turtle));
    for (size_t i = first; i < turtle->vertices.count; i++)
        linden_add_corner(&contours, turtle->vertices.at[i]);
    linden_end_contours(&contours);
    turtle->vertices.count = first;
    return NULL;
}

void linden_begin_fill(LindenTurtle *turtle)
{
    linden_turtle_flush(turtle);
    linden_fills_begin(turtle->job, &turtle->fills);
}

const char *linden_end_fill(LindenTurtle *turtle, const LindenColor *top, const LindenColor *bottom)
{
    if (!turtle->fills.open.count)
        return no_fill;
    LindenPrimitive header =
        top ? (LindenPrimitive){.color = *top, .bottom = *bottom} : in_current_style(turtle);
    linden_turtle_flush(turtle);
    linden_fills_end(&turtle->fills, header);
    if (!turtle->fills.open.count)
        linden_fills_release(turtle->job, &turtle->fills, &turtle->out, turtle->sink);
    return NULL;
}

const char *linden_repaint_path(LindenTurtle *turtle)
{
    if (!turtle->fills.open.count)
        return no_fill;
    LindenPrimitive like = in_current_style(turtle);
    like.width[0] = linden_width(turtle);
    linden_turtle_flush(turtle);
    linden_fills_repaint(&turtle->fills, &like);
    return NULL;
}

const char *linden_path_start(LindenTurtle *turtle, LindenVector pen, LindenVector *start)
{
    if (!turtle->fills.open.count)
        return no_fill;
    linden_turtle_flush(turtle);
    *start = linden_fills_run_start(&turtle->fills, pen);
    return NULL;
}
