/* A figure as one solid for a printer: the union of its primitives, on a grid, with no cavity. */
#ifndef LINDEN_SOLID_H
#define LINDEN_SOLID_H

#include "view/framing.h"

/* Each cell holds its depth inside the solid, in 32nds of a cell: negative outside, and never 0. */
typedef struct {
    LindenJob *job;
    size_t size[3];
    double cell;    /* in millimetres */
    int8_t *depths; /* x fastest, and z, which is up, slowest */
    size_t pieces;
} LindenSolid;

/* No part of it is thinner than the settings allow.  A cell is at least CELL millimetres. */
LindenSolid linden_solid(const LindenFraming *framing, double cell);

/* The largest cell in which what has the least THICKNESS stays whole. */
static inline double linden_coarsest_cell(double thickness) { return thickness / 1.8; }

#endif
