/* A primitive that is neither round nor a group, as a polygon to paint. */
#ifndef LINDEN_SILHOUETTE_H
#define LINDEN_SILHOUETTE_H

#include "core/shape/surface.h"

typedef struct {
    uint32_t to, next;
} LindenLooseEdge;

/* Room to make them in.  All zeros at first. */
typedef struct {
    LindenScratch scratch;
    LindenPrimitives records;
    LINDEN_ARRAY(uint32_t) firsts; /* by vertex: a list of the edges that start there; 0 ends it */
    LINDEN_ARRAY(LindenLooseEdge) edges;
} LindenSilhouette;

/* PRIMITIVE as seen from the direction EYE, with SCALE pixels to a unit.  The polygon holds until
   ROOM is used again. */
const LindenPrimitive *linden_silhouette(LindenJob *job, const LindenPrimitive *primitive,
                                         LindenVector eye, double scale, LindenSilhouette *room);

void linden_silhouette_free(LindenSilhouette *room);

#endif
