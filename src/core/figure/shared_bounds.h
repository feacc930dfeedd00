/* What a node of a graph does to the turtle and where it draws, relative to where it starts. */
#ifndef LINDEN_SHARED_BOUNDS_H
#define LINDEN_SHARED_BOUNDS_H

#include "core/turtle/turtle.h"

typedef struct {
    LindenCluster cluster;
    LindenPrimitive sketch; /* a stem between two far points of what is drawn */
    double ink;             /* length times width, summed */
} LindenDrawing;

typedef struct {
    LindenVector shift;
    LindenFrame turn;
    bool turns, draws;
    LindenDrawing drawing;
} LindenPartBounds;

LindenDrawing linden_drawing_of(const LindenPrimitive *primitive);

typedef struct {
    LindenVector position;
    LindenFrame frame;
} LindenPlacing;

LINDEN_INLINE LindenVector linden_placed(const LindenPlacing *placing, LindenVector local)
{
    return linden_plus(placing->position, linden_out_of(&placing->frame, local));
}

static inline LindenCluster linden_placed_cluster(const LindenPlacing *placing,
                                                  const LindenCluster *local)
{
    return (LindenCluster){linden_placed(placing, local->center), placing->frame.z, local->radius,
                           local->girth, local->flat};
}

/* RECORD is not part of a polygon, since those are never shared. */
LINDEN_INLINE void linden_place_record(LindenPrimitive *restrict to, const LindenPlacing *placing,
                                       const LindenPrimitive *record)
{
    LindenVector a = linden_out_of(&placing->frame, record->a);
    LindenVector b = linden_out_of(&placing->frame, record->b);
    *to = *record;
    to->a = record->shape == LINDEN_POINT ? a : linden_plus(placing->position, a);
    if (record->shape != LINDEN_POINT)
        to->b = record->shape <= LINDEN_SPHERE ? linden_plus(placing->position, b) : b;
}

/* Sums up COUNT drawings made by a turtle that went from the origin to END. */
LindenPartBounds linden_bound_part(const LindenDrawing *parts, size_t count, const LindenPose *end);

#endif
