/* The turtle and all other state that follows the branches of a word. */
#ifndef LINDEN_TURTLE_H
#define LINDEN_TURTLE_H

#include "core/turtle/fill.h"
#include "core/word/value.h"

enum {
    LINDEN_COLORED = 1,
    LINDEN_BENDING = 2,    /* a tropism is set */
    LINDEN_PEN_AWAY = 4,   /* the next line starts at the pen, not at the turtle */
    LINDEN_OWNS_ROW = 8,   /* this branch has its own row of extras */
    LINDEN_SAVED = 16,     /* on the stack: pushed by a command, not by a bracket */
    LINDEN_STRETCHED = 32, /* the frame is not a rotation */
    LINDEN_DRESSED = 64,   /* a material is set, or stems are smooth */
    LINDEN_TAPERING = 128, /* a new thickness is also that of the last stem's end */
    LINDEN_UNUSUAL = LINDEN_BENDING | LINDEN_PEN_AWAY | LINDEN_DRESSED | LINDEN_TAPERING
};

/* A row of extras: state that seldom changes, so is copied only when a branch writes it. */
enum {
    LINDEN_TROPISM_SLOT = 0,
    LINDEN_PEN_SLOT = 4,
    LINDEN_MATERIAL_SLOT = 7,
    LINDEN_SECTION_SLOT = 8 /* true for a round one */,
    LINDEN_VARIABLE_SLOT = 9
};

typedef struct {
    LindenValue thickness; /* a number, kept as exact as it was given */
    double scale;
    LindenColor color;
    uint32_t flags;
} LindenStyle;

/* The turtle heads along its frame's y axis.  linden_copy_pose must name every field of this
   and of the style. */
typedef struct {
    LindenVector position;
    LindenFrame frame;
    LindenStyle style;
    size_t row;
} LindenPose;

typedef struct {
    double degrees, cosine, sine;
} LindenAngle;

typedef struct {
    LindenPose pose;
    LindenJob *job;
    LindenSink *sink; /* null to discard what is drawn */
    bool has_saved;   /* the stack may hold more than brackets put there */
    const char *problem;
    LINDEN_ARRAY(LindenPose) stack;
    LindenValue *extras;
    size_t row_size, extra_capacity;
    uint64_t varying; /* bit N is set if a variable numbered N modulo 64 may be set */
    LindenPrimitives out;
    size_t tapering; /* where that stem is in OUT */
    LINDEN_ARRAY(LindenVector) vertices;
    LINDEN_ARRAY(size_t) polygons; /* where each open one starts in VERTICES */
    LindenFills fills;
    LindenAngle angles[8]; /* recently used */
} LindenTurtle;

/* A turtle at the origin, with no variables. */
void linden_turtle_begin(LindenJob *job, LindenTurtle *turtle);

/* Gives the turtle at least COUNT variables; new ones are false.  Only outside branches. */
void linden_turtle_declare(LindenTurtle *turtle, size_t count);

/* Gives TO, which has begun, the state of FROM and its DEPTH innermost saved poses. */
void linden_turtle_copy(LindenTurtle *to, const LindenTurtle *from, size_t depth);

/* Hands what has been drawn to the sink, but for an open fill and a stem that may yet taper. */
void linden_turtle_flush(LindenTurtle *turtle);

void linden_turtle_free(LindenTurtle *turtle);

LindenAngle linden_angle(double degrees);

/* The current row of extras, for writing. */
LindenValue *linden_own_extras(LindenTurtle *turtle);

static inline const LindenValue *linden_extras(const LindenTurtle *turtle)
{
    return turtle->extras + turtle->pose.row * turtle->row_size;
}

/* In the pieces in which a pose is worked on: a load that straddles two recent stores must wait. */
LINDEN_INLINE void linden_copy_pose(LindenPose *to, const LindenPose *from)
{
    to->position = from->position;
    to->frame.x = from->frame.x;
    to->frame.y = from->frame.y;
    to->frame.z = from->frame.z;
    to->style.thickness = from->style.thickness;
    to->style.scale = from->style.scale;
    to->style.color = from->style.color;
    to->style.flags = from->style.flags;
    to->row = from->row;
}

LINDEN_INLINE void linden_open_branch(LindenTurtle *turtle)
{
    if (__builtin_expect(turtle->pose.style.flags & LINDEN_TAPERING, 0))
        turtle->pose.style.flags &= ~(uint32_t)LINDEN_TAPERING;
    LINDEN_RESERVE(turtle->job, turtle->stack.at, turtle->stack.capacity, turtle->stack.count + 1);
    linden_copy_pose(&turtle->stack.at[turtle->stack.count++], &turtle->pose);
    turtle->pose.style.flags &= ~(uint32_t)LINDEN_OWNS_ROW;
}

LINDEN_INLINE void linden_close_branch(LindenTurtle *turtle)
{
    do
        linden_copy_pose(&turtle->pose, &turtle->stack.at[--turtle->stack.count]);
    while (__builtin_expect(turtle->pose.style.flags & LINDEN_SAVED, 0));
}

/* Turns axis FROM towards axis TO. */
LINDEN_INLINE void linden_rotate(LindenVector *from, LindenVector *to, LindenAngle angle)
{
    LindenVector u = *from;
    LindenVector v = *to;
    *from = linden_along(linden_times(u, angle.cosine), v, angle.sine);
    *to = linden_along(linden_times(v, angle.cosine), u, -angle.sine);
}

LINDEN_INLINE double linden_width(const LindenTurtle *turtle)
{
    return linden_number(turtle->pose.style.thickness) * turtle->pose.style.scale;
}

/* The asset in a SLOT of the extras, or null. */
static inline const void *linden_asset_in(const LindenTurtle *turtle, size_t slot)
{
    return turtle->pose.style.flags & LINDEN_DRESSED
               ? turtle->job->asset(linden_extras(turtle)[slot])
               : NULL;
}

/* Adds the head of a primitive in the current color.  END may be a normal or an axis. */
LINDEN_INLINE void linden_emit(LindenTurtle *turtle, LindenShape shape, LindenVector origin,
                               LindenVector end, double origin_width, double end_width)
{
    const LindenStyle *style = &turtle->pose.style;
    LINDEN_RESERVE(turtle->job, turtle->out.at, turtle->out.capacity, turtle->out.count + 1);
    /* Field by field: a whole record would first be cleared, which takes longer. */
    LindenPrimitive *to = &turtle->out.at[turtle->out.count++];
    to->origin = origin;
    to->end = end;
    to->width[0] = origin_width;
    to->width[1] = end_width;
    to->color = style->color;
    to->shape = shape;
    to->plain = !(style->flags & LINDEN_COLORED);
    to->for_sheet = false;
    to->depth = turtle->stack.count & LINDEN_MAX_DEPTH;
    to->material = NULL;
}

/* Draws forward when no flag is LINDEN_UNUSUAL. */
LINDEN_INLINE void linden_draw_plainly(LindenTurtle *turtle, double distance)
{
    LindenPose *pose = &turtle->pose;
    LindenVector from = pose->position;
    pose->position = linden_along(from, pose->frame.y, distance * pose->style.scale);
    double width = linden_width(turtle);
    linden_emit(turtle, LINDEN_STEM, from, pose->position, width, width);
}

#endif
