/* What a turtle can be told to do. */
#ifndef LINDEN_COMMAND_H
#define LINDEN_COMMAND_H

#include "core/turtle/turtle.h"

/* Each command with the Scheme procedure that documents it.  The order matters. */
/* clang-format off */
#define LINDEN_COMMANDS(X)                                                                         \
    /* These do the same wherever the turtle stands and however it faces: */                       \
    X(TURN) X(PITCH) X(ROLL) X(TURN_AROUND) X(MOVE_BY) X(MOVE_FORWARD) X(DRAW_FORWARD) X(TAPER)    \
    X(MOVE_EDGE) X(DRAW_EDGE) X(THICKNESS) X(GROW) X(SCALE) X(PAINT) X(DRAW_SPHERE) X(DRAW_DISC)   \
    X(DRAW_BLADE) X(ARC) X(CURVE) X(GET) X(SET)                                                    \
    /* These involve the world's axes: */                                                          \
    X(ROLL_HORIZONTAL) X(TROPISM) X(POSITION) X(HEADING) X(UP) X(HOME) X(TRANSFORM) X(PEN_TO)      \
    X(LINE_TO)                                                                                     \
    /* These use assets: */                                                                        \
    X(USE_MATERIAL) X(SMOOTH_STEMS) X(DRAW_ORGAN)                                                  \
    /* These leave something that the end of a branch does not undo: */                            \
    X(BEGIN_POLYGON) X(VERTEX) X(END_POLYGON) X(BEGIN_FILL) X(CLOSE_PATH) X(END_FILL)              \
    X(DRAW_TAPERING) X(REPAINT) X(SAVE) X(RESTORE)
/* clang-format on */

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_COMMANDS(ENUMERATE)
#undef ENUMERATE
} LindenCommand;

#define LINDEN_FIRST_WORLD_COMMAND LINDEN_ROLL_HORIZONTAL
#define LINDEN_FIRST_ASSET_COMMAND LINDEN_USE_MATERIAL
#define LINDEN_FIRST_HISTORY_COMMAND LINDEN_BEGIN_POLYGON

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
