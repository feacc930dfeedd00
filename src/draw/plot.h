/* A shot as strokes and fills on a page, for the vector formats. */
#ifndef LINDEN_PLOT_H
#define LINDEN_PLOT_H

#include "draw/shot.h"

/* In the camera's pixels. */
typedef struct {
    double x, y;
    bool moves; /* starts a contour */
} LindenPathPoint;

typedef struct {
    const LindenPathPoint *points;
    size_t count;
    double width; /* of a stroke, with round joins and caps; 0 for a fill by the nonzero rule */
    bool closed;
    LindenColor color, bottom; /* a fill shades from one to the other */
    double top_y, bottom_y;
} LindenPath;

typedef struct LindenPlotter LindenPlotter;
struct LindenPlotter {
    void (*path)(LindenPlotter *plotter, const LindenPath *path);
    void (*dot)(LindenPlotter *plotter, double x, double y, double radius, LindenColor color);
};

void linden_plot(const LindenShot *shot, LindenPlotter *plotter);

#endif
