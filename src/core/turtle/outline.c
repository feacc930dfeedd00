#include "core/turtle/outline.h"

static const char no_polygon[] = "no polygon is open";
static const char no_fill[] = "no fill is open";
static const char too_large[] = "a polygon is over the limit of 2^28 vertices";

const char *linden_add_vertex(LindenTurtle *turtle)
{
    if (!turtle->polygons.count)
        return no_polygon;
    LINDEN_PUSH(turtle->job, turtle->vertices, turtle->pose.position);
    return NULL;
}

static void emit_point(LindenTurtle *turtle, LindenVector point, bool first)
{
    linden_emit(turtle, LINDEN_POINT, point, point, 0, 0, first);
}

static size_t emit_header(LindenTurtle *turtle)
{
    linden_emit(turtle, LINDEN_POLYGON, turtle->pose.position, turtle->pose.position, 0, 0, 0);
    turtle->out.at[turtle->out.count - 1].bottom = turtle->pose.style.color;
    return turtle->out.count - 1;
}

/* A polygon of fewer than three points is dropped. */
static const char *seal(LindenTurtle *turtle, size_t header)
{
    size_t points = turtle->out.count - header - 1;
    turtle->out.at[header].number = points & LINDEN_MAX_NUMBER;
    if (points < 3 || points > LINDEN_MAX_NUMBER)
        turtle->out.count = header;
    return points > LINDEN_MAX_NUMBER ? too_large : NULL;
}

const char *linden_end_polygon(LindenTurtle *turtle)
{
    if (!turtle->polygons.count)
        return no_polygon;
    size_t first = turtle->polygons.at[turtle->polygons.count - 1];
    size_t header = emit_header(turtle);
    const LindenVector *vertices = turtle->vertices.at;
    for (size_t i = first; i < turtle->vertices.count; i++)
        if (i == first || !linden_same_point(vertices[i], vertices[i - 1]))
            emit_point(turtle, vertices[i], i == first);
    const char *problem = seal(turtle, header);
    if (!problem) {
        turtle->vertices.count = first;
        turtle->polygons.count--;
    }
    return problem;
}

static void reverse(LindenPrimitive *records, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        LindenPrimitive swapped = records[i];
        records[i] = records[count - 1 - i];
        records[count - 1 - i] = swapped;
    }
}

const char *linden_end_fill(LindenTurtle *turtle, const LindenColor *top, const LindenColor *bottom)
{
    if (!turtle->fills.count)
        return no_fill;
    LindenPrimitives *out = &turtle->out;
    size_t first = turtle->fills.at[turtle->fills.count - 1];
    size_t header = emit_header(turtle);
    if (top) {
        out->at[header].color = *top;
        out->at[header].bottom = *bottom;
        out->at[header].plain = false;
    }
    bool visible = linden_channel(out->at[header].color | out->at[header].bottom, 3) != 0;
    for (size_t i = first; visible && i < header; i++) {
        LindenPrimitive stem = out->at[i];
        if (stem.shape != LINDEN_STEM)
            continue;
        if (out->count == header + 1 || !linden_same_point(stem.a, out->at[out->count - 1].a))
            emit_point(turtle, stem.a, true);
        emit_point(turtle, stem.b, false);
    }
    const char *problem = seal(turtle, header);
    if (problem)
        return problem;

    /* Move the polygon ahead of the stems, and drop those that only traced it. */
    size_t added = out->count - header;
    reverse(out->at + first, out->count - first);
    reverse(out->at + first, added);
    reverse(out->at + first + added, header - first);
    size_t kept = first + added;
    for (size_t i = kept; i < out->count; i++)
        if (out->at[i].shape != LINDEN_STEM || linden_channel(out->at[i].color, 3))
            out->at[kept++] = out->at[i];
    out->count = kept;
    turtle->fills.count--;
    return NULL;
}

const char *linden_repaint_path(LindenTurtle *turtle)
{
    if (!turtle->fills.count)
        return no_fill;
    for (size_t i = turtle->fills.at[turtle->fills.count - 1]; i < turtle->out.count; i++) {
        LindenPrimitive *stem = &turtle->out.at[i];
        if (stem->shape != LINDEN_STEM)
            continue;
        stem->color = turtle->pose.style.color;
        stem->plain = !(turtle->pose.style.flags & LINDEN_COLORED);
        stem->width[0] = stem->width[1] = linden_width(turtle);
    }
    return NULL;
}

const char *linden_path_start(const LindenTurtle *turtle, LindenVector pen, LindenVector *start)
{
    if (!turtle->fills.count)
        return no_fill;
    size_t first = turtle->fills.at[turtle->fills.count - 1];
    *start = pen;
    for (size_t i = turtle->out.count; i-- > first;) {
        const LindenPrimitive *stem = &turtle->out.at[i];
        if (stem->shape != LINDEN_STEM || !linden_same_point(stem->b, *start))
            break;
        *start = stem->a;
        /* An earlier closed loop ends at its own start; do not go round it. */
        if (linden_same_point(*start, pen))
            break;
    }
    return NULL;
}
