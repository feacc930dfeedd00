/* Binning: sorts a figure's primitives into the tiles that they touch, and scans the tiles on all
   cores.  That is done in rounds, to bound memory.  A tile scans its primitives roughly from the
   front, so that what is hidden can be culled.  No pixel depends on the number of workers. */
#ifndef LINDEN_TILES_H
#define LINDEN_TILES_H

#include "draw/shaded/scan.h"

typedef struct LindenTiles LindenTiles;

/* The hooks run in tasks.  All that follows them starts as zeros. */
struct LindenTiles {
    LindenSink sink;
    const LindenFigure *figure;
    LindenScan prototype; /* each tile's scan is a copy; it has the camera of the whole */
    /* Gives SCAN its buffers.  It has the camera of the tile at LEFT and TOP. */
    void (*begin)(LindenTiles *tiles, LindenScan *scan, int left, int top, unsigned worker);
    /* May be null.  Each tile comes LAST once, even if it is EMPTY and has not begun. */
    void (*end)(LindenTiles *tiles, LindenScan *scan, int left, int top, bool empty, bool last,
                unsigned worker);
    /* May be null.  Is shown each primitive once. */
    void (*visit)(LindenTiles *tiles, const LindenPrimitive *primitive, unsigned worker);
    struct LindenBins *bins;
};

void linden_scan_tiles(LindenTiles *tiles);

#endif
