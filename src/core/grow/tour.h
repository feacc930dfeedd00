/* A tour draws a stored word with one turtle, and can stop at any module. */
#ifndef LINDEN_TOUR_H
#define LINDEN_TOUR_H

#include "core/grow/depth_first.h"
#include "core/play/performer.h"

/* The positions that seed a module's interpretation, and the render rule of the first module that
   this gives.  In a still picture they are its own. */
typedef struct {
    uint64_t position, drawn;
} LindenIdentity;

typedef struct {
    LindenReader reader;
    LindenPerformer performer;
    LindenWalker walker;
    LindenSpan rest;
    size_t position;
    uint64_t drawn;
    const LindenIdentity *identities; /* by position, or null */
} LindenTour;

/* KEY is as a stream's RENDER_KEY.  SINK may be null. */
void linden_tour_begin(LindenJob *job, LindenTour *tour, LindenGrammar *grammar,
                       const LindenTurtle *start, LindenSpan word, uint64_t key, LindenSink *sink);

/* Draws all that comes before POSITION. */
void linden_tour_to(LindenTour *tour, size_t position);

void linden_tour_end(LindenTour *tour);

#endif
