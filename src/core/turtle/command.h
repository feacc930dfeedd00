/* What a turtle can be told to do. */
#ifndef LINDEN_COMMAND_H
#define LINDEN_COMMAND_H

#include "core/turtle/turtle.h"

/* What a command involves.  One with none of the first four does the same wherever the turtle
 * stands, however it faces, and whatever came before. */
enum {
    LINDEN_WORLD_AXES = 1,
    LINDEN_ASSETS = 2,
    /* These two leave something that the end of a branch does not undo. */
    LINDEN_PAIRED_HISTORY = 4, /* a rule can undo it itself, as by ending its polygon */
    LINDEN_OPEN_HISTORY = 8,
    LINDEN_HISTORY = LINDEN_PAIRED_HISTORY | LINDEN_OPEN_HISTORY,
    LINDEN_ANY_ARGUMENTS = 16,  /* it checks them itself; all others take finite numbers */
    LINDEN_ASKS_WITH_NONE = 32, /* with no argument, it only reads the turtle */
    LINDEN_ASKS_WITH_ONE = 64   /* likewise with one */
};

/* The commands and their traits.  model/turtle.scm documents each. */
/* clang-format off */
#define LINDEN_COMMANDS(X)                                                                         \
    X(TURN, 0) X(PITCH, 0) X(ROLL, 0) X(TURN_AROUND, 0)                                            \
    X(MOVE_BY, 0) X(MOVE_FORWARD, 0) X(MOVE_EDGE, 0)                                               \
    X(DRAW_FORWARD, 0) X(DRAW_EDGE, 0) X(TAPER, 0) X(ARC, 0) X(CURVE, 0)                           \
    X(DRAW_SPHERE, 0) X(DRAW_DISC, 0) X(DRAW_BLADE, 0)                                             \
    X(GROW, 0) X(SCALE, 0)                                                                         \
    X(THICKNESS,       LINDEN_ASKS_WITH_NONE)                                                      \
    X(PAINT,           LINDEN_ANY_ARGUMENTS)                                                       \
    X(GET,             LINDEN_ANY_ARGUMENTS | LINDEN_ASKS_WITH_ONE)                                \
    X(SET,             LINDEN_ANY_ARGUMENTS)                                                       \
    X(POSITION,        LINDEN_WORLD_AXES | LINDEN_ASKS_WITH_ONE)                                   \
    X(HEADING,         LINDEN_WORLD_AXES | LINDEN_ASKS_WITH_ONE)                                   \
    X(UP,              LINDEN_WORLD_AXES | LINDEN_ASKS_WITH_ONE)                                   \
    X(ROLL_HORIZONTAL, LINDEN_WORLD_AXES)                                                          \
    X(TROPISM,         LINDEN_WORLD_AXES)                                                          \
    X(HOME,            LINDEN_WORLD_AXES)                                                          \
    X(TRANSFORM,       LINDEN_WORLD_AXES)                                                          \
    X(PEN_TO,          LINDEN_WORLD_AXES)                                                          \
    X(LINE_TO,         LINDEN_WORLD_AXES)                                                          \
    X(USE_MATERIAL,    LINDEN_ASSETS | LINDEN_ANY_ARGUMENTS)                                       \
    X(SMOOTH_STEMS,    LINDEN_ASSETS | LINDEN_ANY_ARGUMENTS)                                       \
    X(DRAW_ORGAN,      LINDEN_ASSETS | LINDEN_ANY_ARGUMENTS)                                       \
    X(BEGIN_POLYGON,   LINDEN_PAIRED_HISTORY)                                                      \
    X(VERTEX,          LINDEN_PAIRED_HISTORY)                                                      \
    X(END_POLYGON,     LINDEN_PAIRED_HISTORY)                                                      \
    X(SAVE,            LINDEN_PAIRED_HISTORY)                                                      \
    X(RESTORE,         LINDEN_PAIRED_HISTORY)                                                      \
    X(BEGIN_FILL,      LINDEN_OPEN_HISTORY)                                                        \
    X(CLOSE_PATH,      LINDEN_OPEN_HISTORY)                                                        \
    X(REPAINT,         LINDEN_OPEN_HISTORY)                                                        \
    X(END_FILL,        LINDEN_OPEN_HISTORY | LINDEN_ANY_ARGUMENTS)                                 \
    X(DRAW_TAPERING,   LINDEN_OPEN_HISTORY)
/* clang-format on */

typedef enum {
#define ENUMERATE(name, traits) LINDEN_##name,
    LINDEN_COMMANDS(ENUMERATE)
#undef ENUMERATE
} LindenCommand;

static const uint8_t linden_command_traits[] = {
#define LIST(name, traits) traits,
    LINDEN_COMMANDS(LIST)
#undef LIST
};

enum { LINDEN_MAX_ARGUMENTS = 9 };

/* Returns the command's value or, having changed nothing, LINDEN_BEYOND with the
   reason in the turtle's PROBLEM.  The caller vouches for COUNT. */
LindenValue linden_command(LindenTurtle *turtle, LindenCommand command,
                           const LindenValue *arguments, size_t count);

/* Draws forward and returns true, if nothing is out of the way. */
LINDEN_INLINE bool linden_draw_quickly(LindenTurtle *turtle, LindenValue distance)
{
    if (!isfinite(linden_real_of(distance)) || turtle->pose.style.flags & LINDEN_UNUSUAL)
        return false;
    linden_draw_plainly(turtle, linden_real_of(distance));
    return true;
}

/* Likewise, sets the variable in a SLOT of the extras. */
LINDEN_INLINE bool linden_set_quickly(LindenTurtle *turtle, size_t slot, LindenValue value)
{
    if (slot >= turtle->row_size)
        return false;
    (turtle->pose.style.flags & LINDEN_OWNS_ROW
         ? turtle->extras + turtle->pose.row * turtle->row_size
         : linden_own_extras(turtle))[slot] = value;
    turtle->varying |= UINT64_C(1) << (slot - LINDEN_VARIABLE_SLOT) % 64;
    return true;
}

/* Whether the call reads the turtle instead of changing it. */
bool linden_is_question(LindenCommand command, size_t count);

#endif
