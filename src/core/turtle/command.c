/* What each turtle command does.  Arguments are checked before anything changes. */
#include "core/turtle/command.h"

#include "core/base/bezier.h"
#include "core/base/random.h"
#include "core/turtle/dress.h"
#include "core/turtle/outline.h"
#include "core/word/arithmetic.h"

enum { CURVE_PIECES = 24, MAX_ARC_DEGREES = 36000 };
static const double arc_piece_degrees = 4;

static LindenValue refuse(LindenTurtle *turtle, const char *problem)
{
    turtle->problem = problem;
    return problem ? LINDEN_BEYOND : LINDEN_VOID;
}

static LindenAngle recall_angle(LindenTurtle *turtle, double degrees)
{
    LindenAngle *slot = &turtle->angles[linden_mix(linden_real(degrees)) >> 61];
    if (slot->degrees != degrees)
        *slot = linden_angle(degrees);
    return *slot;
}

static LindenVector vector_in(const double *x) { return (LindenVector){x[0], x[1], x[2]}; }

static LindenVector load_vector(const LindenValue *slots)
{
    return (LindenVector){linden_real_of(slots[0]), linden_real_of(slots[1]),
                          linden_real_of(slots[2])};
}

static void store_vector(LindenValue *slots, LindenVector v)
{
    slots[0] = linden_real(v.x);
    slots[1] = linden_real(v.y);
    slots[2] = linden_real(v.z);
}

static LindenVector pen(const LindenTurtle *turtle)
{
    return turtle->pose.style.flags & LINDEN_PEN_AWAY
               ? load_vector(linden_extras(turtle) + LINDEN_PEN_SLOT)
               : turtle->pose.position;
}

static void put_pen(LindenTurtle *turtle, LindenVector point)
{
    store_vector(linden_own_extras(turtle) + LINDEN_PEN_SLOT, point);
    turtle->pose.style.flags |= LINDEN_PEN_AWAY;
}

static LindenVector in_world(const LindenPose *pose, LindenVector local)
{
    return linden_along(pose->position, linden_out_of(&pose->frame, local), pose->style.scale);
}

static void jump(LindenTurtle *turtle, LindenVector to)
{
    if (turtle->pose.style.flags & LINDEN_TAPERING && !linden_same_point(turtle->pose.position, to))
        turtle->pose.style.flags &= ~(uint32_t)LINDEN_TAPERING;
    turtle->pose.position = to;
    turtle->pose.style.flags &= ~(uint32_t)LINDEN_PEN_AWAY;
}

static void dress(LindenTurtle *turtle)
{
    if (turtle->pose.style.flags & LINDEN_DRESSED)
        linden_dress_last(turtle);
}

static void line(LindenTurtle *turtle, LindenVector to, double end_width)
{
    linden_emit(turtle, LINDEN_STEM, pen(turtle), to, linden_width(turtle), end_width);
    dress(turtle);
}

static void draw_to(LindenTurtle *turtle, LindenVector to)
{
    line(turtle, to, linden_width(turtle));
    jump(turtle, to);
}

/* The least rotation that makes the turtle head along DIRECTION. */
static void face(LindenFrame *frame, LindenVector direction)
{
    LindenVector axis = linden_cross(frame->y, direction);
    double sine = linden_length(axis);
    double cosine = linden_dot(frame->y, direction);
    if (sine > 1e-12 * fabs(cosine))
        linden_swing(frame, linden_unit(axis), atan2(sine, cosine));
    else if (cosine < 0)
        linden_rotate(&frame->x, &frame->y, linden_angle(180));
}

static void bend(LindenTurtle *turtle)
{
    const LindenValue *tropism = linden_extras(turtle) + LINDEN_TROPISM_SLOT;
    LindenVector torque = linden_cross(turtle->pose.frame.y, load_vector(tropism));
    double strength = linden_length(torque);
    if (strength > 0)
        linden_swing(&turtle->pose.frame, linden_unit(torque),
                     linden_real_of(tropism[3]) * strength);
}

static LindenVector ahead(const LindenPose *pose, double distance)
{
    return linden_along(pose->position, pose->frame.y, distance * pose->style.scale);
}

static void taper(LindenTurtle *turtle, double distance, LindenValue thickness)
{
    LindenPose *pose = &turtle->pose;
    LindenVector to = ahead(pose, distance);
    line(turtle, to, linden_number(thickness) * pose->style.scale);
    jump(turtle, to);
    pose->style.thickness = thickness;
    if (pose->style.flags & LINDEN_BENDING)
        bend(turtle);
}

static void go_forward(LindenTurtle *turtle, double distance, bool draws, bool edge)
{
    size_t open = edge ? turtle->polygons.count : 0;
    if (open && turtle->vertices.count == turtle->polygons.at[open - 1])
        linden_add_vertex(turtle);
    if (draws)
        taper(turtle, distance, turtle->pose.style.thickness);
    else
        jump(turtle, ahead(&turtle->pose, distance));
    if (open)
        linden_add_vertex(turtle);
}

/* A positive angle curves left; a negative radius goes backwards. */
static LindenValue arc(LindenTurtle *turtle, double radius, double degrees)
{
    if (fabs(degrees) > MAX_ARC_DEGREES)
        return refuse(turtle, "an arc is over the limit of 36000 degrees");
    LindenPose start = turtle->pose;
    double side = degrees < 0 ? -radius : radius;
    size_t pieces = (size_t)ceil(fabs(degrees) / arc_piece_degrees);
    for (size_t i = 1; i <= pieces; i++) {
        LindenAngle angle = linden_angle(degrees * (double)i / (double)pieces);
        draw_to(turtle,
                in_world(&start, (LindenVector){side * (angle.cosine - 1), side * angle.sine, 0}));
    }
    linden_rotate(&turtle->pose.frame.x, &turtle->pose.frame.y, linden_angle(degrees));
    return LINDEN_VOID;
}

static void curve(LindenTurtle *turtle, const double *x, size_t dimensions)
{
    LindenVector points[4] = {pen(turtle)};
    for (size_t i = 1; i < 4; i++, x += dimensions)
        points[i] = in_world(&turtle->pose, (LindenVector){x[0], x[1], dimensions == 3 ? x[2] : 0});
    for (size_t i = 1; i < CURVE_PIECES; i++)
        draw_to(turtle, linden_bezier(points, (double)i / CURVE_PIECES));
    draw_to(turtle, points[3]);
    size_t last = 2;
    while (last > 0 && linden_same_point(points[last], points[3]))
        last--;
    face(&turtle->pose.frame, linden_minus(points[3], points[last]));
}

static LindenValue blade(LindenTurtle *turtle, const double *x, size_t count)
{
    const double usual_widest = 0.42;
    const LindenPose *pose = &turtle->pose;
    double scale = pose->style.scale;
    LindenBladeTail tail = {.half_width = linden_times(pose->frame.x, x[1] * scale / 2),
                            .curl = count > 2 ? x[2] : 0,
                            .fold = count > 3 ? x[3] : 0,
                            .widest = count > 4 ? x[4] : usual_widest};
    if (tail.widest <= 0 || tail.widest >= 1)
        return refuse(turtle, "the widest place must lie between 0 and 1");
    linden_emit(turtle, LINDEN_BLADE, pose->position, linden_times(pose->frame.y, x[0] * scale), 0,
                0);
    dress(turtle);
    LINDEN_PUSH(turtle->job, turtle->out, (LindenPrimitive){.blade_tail = tail});
    return LINDEN_VOID;
}

static LindenColor pack_channel(double level)
{
    return (LindenColor)(linden_clamp(level, 0, 1) * 255 + 0.5);
}

/* A named color, or red, green and blue; then perhaps an opacity. */
static const char *read_color(const LindenValue *arguments, size_t count, LindenColor *color)
{
    bool named = count <= 2;
    if (named && linden_tag(arguments[0]) != LINDEN_COLOR)
        return "expected a color's name, \"#rrggbb\", or red, green and blue";
    *color = named ? (LindenColor)arguments[0] : 0xFF;
    for (size_t i = named; i < count; i++) {
        if (!linden_is_number(arguments[i]) || !(linden_number(arguments[i]) < 2))
            return "a color's parts are numbers from 0 to 1";
        unsigned shift = named ? 0 : 24 - 8 * (unsigned)i;
        *color = (*color & ~(0xFFU << shift)) | pack_channel(linden_number(arguments[i])) << shift;
    }
    return NULL;
}

static LindenValue paint(LindenTurtle *turtle, const LindenValue *arguments, size_t count)
{
    LindenColor color = 0;
    const char *problem = read_color(arguments, count, &color);
    if (!problem) {
        turtle->pose.style.color = color;
        turtle->pose.style.flags |= LINDEN_COLORED;
    }
    return refuse(turtle, problem);
}

static LindenValue end_fill(LindenTurtle *turtle, const LindenValue *arguments, size_t count)
{
    LindenColor colors[2] = {0};
    for (size_t i = 0; i < count; i++) {
        const char *problem = read_color(arguments + i, 1, &colors[i]);
        if (problem)
            return refuse(turtle, problem);
    }
    return refuse(turtle, linden_end_fill(turtle, count ? colors : NULL, colors + (count == 2)));
}

static LindenValue variable(LindenTurtle *turtle, const LindenValue *arguments, size_t count)
{
    size_t number = (size_t)linden_numerator(arguments[0]);
    if (LINDEN_VARIABLE_SLOT + number >= turtle->row_size)
        return refuse(turtle, "this state variable was defined after the pass began");
    if (count == 1)
        return linden_extras(turtle)[LINDEN_VARIABLE_SLOT + number];
    linden_set_quickly(turtle, LINDEN_VARIABLE_SLOT + number, arguments[1]);
    return LINDEN_VOID;
}

static LindenValue set_thickness(LindenTurtle *turtle, LindenValue thickness)
{
    double width = linden_number(thickness);
    if (!(width >= 0) || !isfinite(width))
        return refuse(turtle, "a thickness must be finite and not negative");
    turtle->pose.style.thickness = thickness;
    if (turtle->pose.style.flags & LINDEN_TAPERING && turtle->tapering < turtle->out.count)
        turtle->out.at[turtle->tapering].width[1] = linden_width(turtle);
    return LINDEN_VOID;
}

static LindenValue grow(LindenTurtle *turtle, LindenValue factor)
{
    LindenValue old = turtle->pose.style.thickness;
    LindenValue product = linden_operate(LINDEN_MULTIPLY, old, factor);
    if (product == LINDEN_BEYOND)
        product = linden_real(linden_number(old) * linden_number(factor));
    return set_thickness(turtle, product);
}

static LindenValue coordinate(LindenTurtle *turtle, LindenVector v, double axis)
{
    if (axis != 0 && axis != 1 && axis != 2)
        return refuse(turtle, "an axis is 0, 1 or 2");
    return linden_real((const double[]){v.x, v.y, v.z}[(size_t)axis]);
}

static void roll_towards(LindenFrame *frame, LindenVector up)
{
    LindenVector side = linden_cross(frame->y, up);
    if (linden_length(side) > 1e-9 * linden_length(up)) {
        frame->x = linden_unit(side);
        frame->z = linden_cross(frame->x, frame->y);
    }
}

static LindenValue restore(LindenTurtle *turtle)
{
    size_t depth = turtle->stack.count;
    if (!depth || !(turtle->stack.at[depth - 1].style.flags & LINDEN_SAVED))
        return refuse(turtle, "no turtle was saved in this branch");
    turtle->pose = turtle->stack.at[--turtle->stack.count];
    turtle->pose.style.flags &= ~(uint32_t)LINDEN_SAVED;
    return LINDEN_VOID;
}

static LindenValue close_path(LindenTurtle *turtle)
{
    LindenVector start;
    const char *problem = linden_path_start(turtle, pen(turtle), &start);
    if (!problem && !linden_same_point(start, pen(turtle))) {
        line(turtle, start, linden_width(turtle));
        put_pen(turtle, start);
    }
    return refuse(turtle, problem);
}

static LindenValue draw_round(LindenTurtle *turtle, LindenShape shape, const double *x,
                              size_t count)
{
    const LindenPose *pose = &turtle->pose;
    if (x[0] < 0)
        return refuse(turtle, "a diameter must not be negative");
    double diameter = count ? x[0] * pose->style.scale : linden_width(turtle);
    linden_emit(turtle, shape, pose->position,
                shape == LINDEN_DISC ? linden_unit(pose->frame.z) : pose->position, diameter,
                diameter);
    dress(turtle);
    return LINDEN_VOID;
}

static void set_tropism(LindenTurtle *turtle, LindenVector direction, double elasticity)
{
    LindenValue *slots = linden_own_extras(turtle) + LINDEN_TROPISM_SLOT;
    store_vector(slots, direction);
    slots[3] = linden_real(elasticity);
    turtle->pose.style.flags &= ~(uint32_t)LINDEN_BENDING;
    turtle->pose.style.flags |= elasticity != 0 ? LINDEN_BENDING : 0;
}

static void go_home(LindenTurtle *turtle)
{
    put_pen(turtle, pen(turtle));
    turtle->pose.position = (LindenVector){0};
    turtle->pose.frame = LINDEN_IDENTITY;
    turtle->pose.style.scale = 1;
}

/* X holds the new x axis, y axis and origin, two coordinates each. */
static void transform(LindenTurtle *turtle, const double *x)
{
    LindenPose *pose = &turtle->pose;
    put_pen(turtle, pen(turtle));
    pose->position = in_world(pose, (LindenVector){x[4], x[5], 0});
    pose->frame =
        linden_compose(&pose->frame, &(LindenFrame){{x[0], x[1], 0}, {x[2], x[3], 0}, {0, 0, 1}});
    pose->style.flags |= LINDEN_STRETCHED;
}

static void save(LindenTurtle *turtle)
{
    linden_open_branch(turtle);
    turtle->has_saved = true;
    turtle->stack.at[turtle->stack.count - 1].style.flags |= LINDEN_SAVED;
}

/* X holds the ARGUMENTS as doubles, unless the command takes any.  The switch has no default, so
 * that a command without a case does not compile. */
LINDEN_INLINE LindenValue carry_out(LindenTurtle *turtle, LindenCommand command,
                                    const LindenValue *arguments, const double *x, size_t count)
{
    LindenPose *pose = &turtle->pose;
    LindenFrame *frame = &pose->frame;
    switch (command) {
    case LINDEN_TURN:
    case LINDEN_TURN_AROUND:
        linden_rotate(&frame->x, &frame->y, recall_angle(turtle, count ? x[0] : 180));
        break;
    case LINDEN_PITCH:
        linden_rotate(&frame->y, &frame->z, recall_angle(turtle, x[0]));
        break;
    case LINDEN_ROLL:
        linden_rotate(&frame->z, &frame->x, recall_angle(turtle, x[0]));
        break;
    case LINDEN_MOVE_BY:
        jump(turtle, in_world(pose, vector_in(x)));
        break;
    case LINDEN_MOVE_FORWARD:
    case LINDEN_MOVE_EDGE:
        go_forward(turtle, x[0], false, command == LINDEN_MOVE_EDGE);
        break;
    case LINDEN_DRAW_FORWARD:
    case LINDEN_DRAW_EDGE:
        go_forward(turtle, x[0], true, command == LINDEN_DRAW_EDGE);
        break;
    case LINDEN_TAPER:
        if (x[1] < 0)
            return set_thickness(turtle, arguments[1]);
        taper(turtle, x[0], arguments[1]);
        break;
    case LINDEN_DRAW_TAPERING:
        turtle->tapering = turtle->out.count;
        taper(turtle, x[0], pose->style.thickness);
        pose->style.flags |= LINDEN_TAPERING;
        break;
    case LINDEN_ARC:
        return arc(turtle, x[0], x[1]);
    case LINDEN_CURVE:
        curve(turtle, x, count / 3);
        break;
    case LINDEN_DRAW_SPHERE:
        return draw_round(turtle, LINDEN_SPHERE, x, count);
    case LINDEN_DRAW_DISC:
        return draw_round(turtle, LINDEN_DISC, x, count);
    case LINDEN_DRAW_BLADE:
        return blade(turtle, x, count);
    case LINDEN_DRAW_ORGAN:
        return refuse(turtle, linden_draw_organ(turtle, arguments, count));

    case LINDEN_THICKNESS:
        return count ? set_thickness(turtle, arguments[0]) : pose->style.thickness;
    case LINDEN_GROW:
        return grow(turtle, arguments[0]);
    case LINDEN_SCALE:
        if (x[0] < 0)
            return refuse(turtle, "a scale must not be negative");
        pose->style.scale *= x[0];
        break;
    case LINDEN_PAINT:
        return paint(turtle, arguments, count);
    case LINDEN_GET:
    case LINDEN_SET:
        return variable(turtle, arguments, count);
    case LINDEN_USE_MATERIAL:
        return refuse(turtle, linden_use_material(turtle, arguments[0]));
    case LINDEN_SMOOTH_STEMS:
        return refuse(turtle, linden_smooth_stems(turtle, count ? arguments[0] : LINDEN_TRUE));

    case LINDEN_POSITION:
        if (count == 1)
            return coordinate(turtle, pose->position, x[0]);
        jump(turtle, vector_in(x));
        break;
    case LINDEN_HEADING:
        if (count == 1)
            return coordinate(turtle, frame->y, x[0]);
        face(frame, vector_in(x));
        break;
    case LINDEN_UP:
        if (count == 1)
            return coordinate(turtle, frame->z, x[0]);
        roll_towards(frame, vector_in(x));
        break;
    case LINDEN_ROLL_HORIZONTAL:
        roll_towards(frame, (LindenVector){0, 1, 0});
        break;
    case LINDEN_TROPISM:
        set_tropism(turtle, vector_in(x), x[3]);
        break;
    case LINDEN_HOME:
        go_home(turtle);
        break;
    case LINDEN_TRANSFORM:
        transform(turtle, x);
        break;
    case LINDEN_LINE_TO:
        line(turtle, in_world(pose, vector_in(x)), linden_width(turtle));
        put_pen(turtle, in_world(pose, vector_in(x)));
        break;
    case LINDEN_PEN_TO:
        put_pen(turtle, in_world(pose, vector_in(x)));
        break;

    case LINDEN_BEGIN_POLYGON:
        LINDEN_PUSH(turtle->job, turtle->polygons, turtle->vertices.count);
        break;
    case LINDEN_VERTEX:
        return refuse(turtle, linden_add_vertex(turtle));
    case LINDEN_END_POLYGON:
        return refuse(turtle, linden_end_polygon(turtle));
    case LINDEN_SAVE:
        save(turtle);
        break;
    case LINDEN_RESTORE:
        return restore(turtle);
    case LINDEN_BEGIN_FILL:
        linden_begin_fill(turtle);
        break;
    case LINDEN_CLOSE_PATH:
        return close_path(turtle);
    case LINDEN_REPAINT:
        return refuse(turtle, linden_repaint_path(turtle));
    case LINDEN_END_FILL:
        return end_fill(turtle, arguments, count);
    }
    return LINDEN_VOID;
}

bool linden_is_question(LindenCommand command, size_t count)
{
    return count <= 1 &&
           linden_command_traits[command] & (count ? LINDEN_ASKS_WITH_ONE : LINDEN_ASKS_WITH_NONE);
}

LindenValue linden_command(LindenTurtle *turtle, LindenCommand command,
                           const LindenValue *arguments, size_t count)
{
    double x[LINDEN_MAX_ARGUMENTS];
    x[0] = x[1] = x[2] = x[3] = x[4] = 0;
    size_t numbers = linden_command_traits[command] & LINDEN_ANY_ARGUMENTS ? 0 : count;
    for (size_t i = 0; i < numbers; i++)
        if (!linden_is_number(arguments[i]) || !isfinite(x[i] = linden_number(arguments[i])))
            return refuse(turtle, "expected finite real numbers");
    return carry_out(turtle, command, arguments, x, count);
}
