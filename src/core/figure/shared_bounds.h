/* What a node of a graph does to the turtle and where it draws, relative to where it starts. */
#ifndef LINDEN_SHARED_BOUNDS_H
#define LINDEN_SHARED_BOUNDS_H

#include "core/shape/place.h"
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

static inline LindenCluster linden_placed_cluster(const LindenPlacing *placing,
                                                  const LindenCluster *local)
{
    return (LindenCluster){linden_placed(placing, local->center), placing->frame.z, local->radius,
                           local->girth, local->flat};
}

/* Sums up COUNT drawings made by a turtle that went from the origin to END. */
LindenPartBounds linden_bound_part(const LindenDrawing *parts, size_t count, const LindenPose *end);

#endif
