/* What a node of a graph does to the turtle and where it draws, relative to where it starts. */
#ifndef LINDEN_SUMMARY_H
#define LINDEN_SUMMARY_H

#include "core/turtle.h"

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
} LindenSummary;

LindenDrawing linden_drawing_of(const LindenPrimitive *primitive);

static inline LindenVector linden_placed(const LindenPose *pose, LindenVector local)
{
    return linden_plus(pose->position, linden_out_of(&pose->frame, local));
}

static inline LindenCluster linden_placed_cluster(const LindenPose *pose,
                                                  const LindenCluster *local)
{
    return (LindenCluster){linden_placed(pose, local->center), pose->frame.z, local->radius,
                           local->girth, local->flat};
}

static inline LindenPrimitive linden_placed_sketch(const LindenPose *pose, LindenPrimitive sketch)
{
    sketch.a = linden_placed(pose, sketch.a);
    sketch.b = linden_placed(pose, sketch.b);
    return sketch;
}

/* Sums up COUNT drawings made by a turtle that went from the origin to END. */
LindenSummary linden_summarise(const LindenDrawing *parts, size_t count, const LindenPose *end);

#endif
