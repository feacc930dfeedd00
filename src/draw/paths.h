/* A framing as strokes and fills on a page, for the vector formats. */
#ifndef LINDEN_PATHS_H
#define LINDEN_PATHS_H

#include "view/framing.h"

/* In the camera's pixels. */
typedef struct {
    double x, y;
    bool moves; /* starts a contour */
} LindenPathPoint;

typedef struct {
    const LindenPathPoint *points;
    size_t count;
    double width; /* of a stroke, with round joins and caps; 0 for a fill */
    bool closed, even_odd;
    LindenColor color, bottom; /* a fill shades from one to the other */
    double top_y, bottom_y;
} LindenPath;

typedef struct LindenPathSink LindenPathSink;
struct LindenPathSink {
    void (*path)(LindenPathSink *paths, const LindenPath *path);
    void (*dot)(LindenPathSink *paths, double x, double y, double radius, LindenColor color);
    /* May be null.  Comes before the paths of each color that a plotter has. */
    void (*layer)(LindenPathSink *paths, LindenColor color);
};

/* A plotter has its own paper. */
static inline LindenColor linden_paper(const LindenSettings *settings)
{
    return settings->plotter ? 0 : settings->background;
}

void linden_trace_paths(const LindenFraming *framing, LindenPathSink *paths);

#endif
