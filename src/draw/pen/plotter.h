/* A framing for a pen: stems as their centre lines, and all else as its outline. */
#ifndef LINDEN_PLOTTER_H
#define LINDEN_PLOTTER_H

#include "draw/pen/route.h"
#include "view/framing.h"

/* Gives READ the trails, a color at a time.  Their points are in the plane of a plane figure, and
   otherwise in the picture's, in model units with y upwards. */
void linden_plot(const LindenFraming *framing, LindenTrailReader *read, void *data);

/* Where a trail's POINT is in the picture. */
LindenSpot linden_plotted(const LindenFraming *framing, LindenVector point);

#endif
