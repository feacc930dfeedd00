/* The turtle's storage.  What its commands do is in command.c and outline.c. */
#include "core/turtle/turtle.h"

void linden_turtle_begin(LindenJob *job, LindenTurtle *turtle)
{
    *turtle = (LindenTurtle){
        .pose = {.frame = LINDEN_IDENTITY, .style = {linden_integer(0), 1, 0xFF, LINDEN_OWNS_ROW}},
        .job = job,
        .row_size = LINDEN_VARIABLE_SLOT};
    for (size_t i = 0; i < sizeof turtle->angles / sizeof *turtle->angles; i++)
        turtle->angles[i].cosine = 1;
    turtle->extras = linden_zeroed(job, LINDEN_VARIABLE_SLOT, sizeof(LindenValue));
}

void linden_turtle_declare(LindenTurtle *turtle, size_t count)
{
    LINDEN_RESERVE(turtle->job, turtle->extras, turtle->extra_capacity,
                   LINDEN_VARIABLE_SLOT + count);
    while (turtle->row_size < LINDEN_VARIABLE_SLOT + count)
        turtle->extras[turtle->row_size++] = LINDEN_FALSE;
}

void linden_turtle_copy(LindenTurtle *to, const LindenTurtle *from, size_t depth)
{
    size_t base = from->stack.count - depth;
    size_t first_row = depth ? from->stack.at[base].row : from->pose.row;
    size_t values = (from->pose.row - first_row + 1) * from->row_size;
    LINDEN_RESERVE(to->job, to->extras, to->extra_capacity, values);
    memcpy(to->extras, from->extras + first_row * from->row_size, values * sizeof(LindenValue));
    to->row_size = from->row_size;
    to->varying = from->varying;
    to->pose = from->pose;
    to->pose.row -= first_row;
    to->stack.count = to->out.count = 0;
    for (size_t i = 0; i < depth; i++) {
        LINDEN_PUSH(to->job, to->stack, from->stack.at[base + i]);
        to->stack.at[i].row -= first_row;
    }
}

LindenValue *linden_own_extras(LindenTurtle *turtle)
{
    LindenPose *pose = &turtle->pose;
    size_t size = turtle->row_size;
    if (!(pose->style.flags & LINDEN_OWNS_ROW)) {
        LINDEN_RESERVE(turtle->job, turtle->extras, turtle->extra_capacity, (pose->row + 2) * size);
        LindenValue *row = turtle->extras + pose->row * size;
        memcpy(row + size, row, size * sizeof *row);
        pose->row++;
        pose->style.flags |= LINDEN_OWNS_ROW;
    }
    return turtle->extras + pose->row * size;
}

void linden_turtle_flush(LindenTurtle *turtle)
{
    LindenPrimitives *out = &turtle->out;
    if (turtle->fills.open.count) {
        linden_fills_hold(turtle->job, &turtle->fills, out);
        turtle->pose.style.flags &= ~(uint32_t)LINDEN_TAPERING;
    }
    size_t ready = turtle->pose.style.flags & LINDEN_TAPERING
                       ? linden_min(turtle->tapering, out->count)
                       : out->count;
    if (turtle->sink && ready)
        turtle->sink->take(turtle->sink, out->at, ready, 0);
    out->count -= ready;
    if (out->count)
        memmove(out->at, out->at + ready, out->count * sizeof *out->at);
    turtle->tapering = 0;
}

void linden_turtle_free(LindenTurtle *turtle)
{
    linden_free(turtle->stack.at);
    linden_free(turtle->extras);
    linden_free(turtle->out.at);
    linden_free(turtle->vertices.at);
    linden_free(turtle->polygons.at);
    linden_fills_free(&turtle->fills);
}

/* Right angles come out exact, so that figures on a grid stay on it. */
LindenAngle linden_angle(double degrees)
{
    int quarter = 0;
    double radians = remquo(degrees, 90, &quarter) * (M_PI / 180);
    double c = cos(radians);
    double s = sin(radians);
    const double cosines[] = {c, 0 - s, -c, s};
    return (LindenAngle){degrees, cosines[quarter & 3], cosines[(quarter + 3) & 3]};
}
