/* What the turtle draws, and what takes it.  A primitive is one record, followed
   by a LINDEN_POINT record if it is a blade, or by its corners if it is a polygon.  A batch of
   records never ends inside a primitive. */
#ifndef LINDEN_PRIMITIVE_H
#define LINDEN_PRIMITIVE_H

#include "core/base/memory.h"
#include "core/base/vector.h"

typedef uint32_t LindenColor; /* 0xRRGGBBAA, in sRGB, not premultiplied */

typedef enum {
    LINDEN_STEM,    /* from A to B, with a diameter at each; NUMBER is its depth in branches */
    LINDEN_SPHERE,  /* about A */
    LINDEN_DISC,    /* about A, facing B */
    LINDEN_BLADE,   /* from A along B; its point has half the width in A, and in B the curl and
                       the fold in degrees and the place where it is widest */
    LINDEN_POLYGON, /* of NUMBER corners, filled from COLOR at the top to BOTTOM */
    LINDEN_POINT    /* the rest of a blade */
} LindenShape;

enum { LINDEN_MAX_NUMBER = (1 << 28) - 1, LINDEN_BATCH_RECORDS = 4096 };

typedef struct {
    LindenVector a, b;
    union {
        double width[2];
        struct {
            LindenColor bottom;
            bool even_odd; /* or else a polygon is filled by the nonzero rule */
        };
    };
    LindenColor color;
    uint32_t shape : 3;
    uint32_t plain : 1; /* no color was set, so the picture chooses one */
    uint32_t number : 28;
} LindenPrimitive;

static inline size_t linden_records(const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_POLYGON)
        return 1 + (primitive->number * sizeof(LindenVector) + sizeof *primitive - 1) /
                       sizeof *primitive;
    return primitive->shape == LINDEN_BLADE ? 2 : 1;
}

/* A polygon's corners.  Each contour ends with its first corner again, and then a gap. */
static inline const LindenVector *linden_corners(const LindenPrimitive *polygon)
{
    return (const LindenVector *)(polygon + 1);
}

static inline bool linden_is_gap(LindenVector corner)
{
    return corner.z == -INFINITY && corner.x == INFINITY;
}
#define LINDEN_GAP ((LindenVector){INFINITY, 0, -INFINITY})

/* Declares AT and runs it over the start of each edge of POLYGON.  The end is AT[1]. */
#define LINDEN_EACH_EDGE(at, polygon)                                                              \
    for (const LindenVector *(at) = linden_corners(polygon), *at##_end = (at) + (polygon)->number; \
         (at) < at##_end; (at) += linden_is_gap((at)[2]) ? 3 : 1)

/* Channel 0 is red and 3 is alpha. */
static inline unsigned linden_channel(LindenColor color, unsigned channel)
{
    return color >> (24 - 8 * channel) & 0xFF;
}

typedef LINDEN_ARRAY(LindenPrimitive) LindenPrimitives;

/* A part of a figure that is known without drawing it: its centre lines lie in a
   ball, or in a disc if it is flat, and nothing is further than GIRTH from them. */
typedef struct {
    LindenVector center, normal;
    double radius, girth;
    bool flat;
} LindenCluster;

typedef enum {
    LINDEN_SKIP,    /* it is out of sight */
    LINDEN_PAINTED, /* it would only paint over what is there */
    LINDEN_SKETCH,  /* one stem can stand for it */
    LINDEN_DESCEND
} LindenDetail;

typedef struct LindenShared LindenShared;
typedef struct LindenSink LindenSink;
struct LindenSink {
    void (*take)(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker);
    /* Null if every primitive is wanted. */
    LindenDetail (*detail)(LindenSink *sink, const LindenCluster *cluster);
    /* Takes batches in any order, inside tasks, and before each question of detail. */
    bool unordered;
    /* If not null, is given each shared part whole. */
    void (*take_shared)(LindenSink *sink, const LindenShared *shared);
    /* If not null, is called between the parts of a figure. */
    void (*separate)(LindenSink *sink);
};

#endif
