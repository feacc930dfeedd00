/* How far a figure extends. */
#ifndef LINDEN_MEASURE_H
#define LINDEN_MEASURE_H

#include "core/figure/figure.h"
#include "view/camera.h"

typedef struct {
    LindenBox lines;        /* of centre lines, surfaces and spheres */
    LindenBox ink;          /* of those and the stems' thickness */
    double least_z, most_z; /* with spheres as points, to tell a plane figure */
    LindenColor color;      /* one that is used */
    bool plain;             /* and whether that is for the picture to choose */
    bool broad;             /* something is not a hairline */
    double count;           /* of primitives, those in groups too, unless the figure is shared */
    bool translucent, textured;
    bool drawn, colorful, broken; /* BROKEN if some coordinate is not finite */
} LindenExtent;

LindenExtent linden_no_extent(void);

/* Widens EXTENT to hold FIGURE, in model space or, if CAMERA is not null, in its
   picture.  A shared figure is measured to within TOLERANCE of its size, or as
   closely as a bounded effort allows. */
void linden_measure(const LindenFigure *figure, const LindenCamera *camera, double tolerance,
                    LindenExtent *extent);

#endif
