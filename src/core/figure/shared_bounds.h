/* What a node of a graph does to the turtle and where it draws, relative to where it starts. */
#ifndef LINDEN_SHARED_BOUNDS_H
#define LINDEN_SHARED_BOUNDS_H

#include "core/shape/place.h"
#include "core/turtle/turtle.h"

typedef struct {
    LindenCluster cluster;
    LindenPrimitive chord; /* a stem between two far points of what is drawn, as wide as they are */
    double sketch_width;   /* that the chord needs to stand for the whole */
    double ink;            /* length times width, summed */
} LindenDrawing;

typedef struct {
    LindenVector shift;
    LindenFrame turn;
    bool turns, draws;
    LindenDrawing drawing;
} LindenPartBounds;

LindenDrawing linden_drawing_of(const LindenPrimitive *primitive);

/* The one stem that stands for DRAWING when it is small. */
static inline LindenPrimitive linden_sketch(const LindenDrawing *drawing)
{
    LindenPrimitive sketch = drawing->chord;
    sketch.width[0] = sketch.width[1] = drawing->sketch_width;
    return sketch;
}

static inline LindenCluster linden_placed_cluster(const LindenPlacing *placing,
                                                  const LindenCluster *local)
{
    return (LindenCluster){linden_placed(placing, local->center), placing->frame.z, local->radius,
                           local->girth, local->flat};
}

/* Sums up COUNT drawings made by a turtle that went from the origin to END. */
LindenPartBounds linden_bound_part(const LindenDrawing *parts, size_t count, const LindenPose *end);

#endif
