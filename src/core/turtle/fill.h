/* What is drawn while a fill is open.  It must wait, since the fill goes beneath it,
   so runs of joined stems are held as their points alone. */
#ifndef LINDEN_FILL_H
#define LINDEN_FILL_H

#include "core/turtle/primitive.h"

typedef struct LindenHeld LindenHeld;

/* All zeros holds nothing. */
typedef struct {
    LINDEN_ARRAY(size_t) open; /* where each open fill is in HELD */
    LINDEN_ARRAY(LindenHeld) held;
    LINDEN_ARRAY(LindenVector) points;
    LindenPrimitives others;
} LindenFills;

/* Takes all of RECORDS. */
void linden_fills_hold(LindenJob *job, LindenFills *fills, LindenPrimitives *records);

void linden_fills_begin(LindenJob *job, LindenFills *fills);

/* Ends the innermost fill, in the colors of HEADER.  Its stems that have no color only traced it.
 */
void linden_fills_end(LindenFills *fills, LindenPrimitive header);

/* Gives the stems of the innermost fill the color and width of LIKE. */
void linden_fills_repaint(LindenFills *fills, const LindenPrimitive *like);

/* Where the innermost fill's last run of joined stems, which ends at PEN, began. */
LindenVector linden_fills_run_start(const LindenFills *fills, LindenVector pen);

/* Gives all that is held to SINK, which may be null, by way of the empty array SCRATCH. */
void linden_fills_release(LindenJob *job, LindenFills *fills, LindenPrimitives *scratch,
                          LindenSink *sink);

void linden_fills_free(LindenFills *fills);

#endif
