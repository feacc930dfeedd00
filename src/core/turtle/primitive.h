/* What the turtle draws, and what takes it.  A primitive is one record.  A blade, an organ and a
   stem with a material are followed by a LINDEN_TAIL record, and a polygon by its corners.  A batch
   of records never ends inside a primitive. */
#ifndef LINDEN_PRIMITIVE_H
#define LINDEN_PRIMITIVE_H

#include "core/base/memory.h"
#include "core/base/vector.h"
#include "core/turtle/material.h"

#include <string.h>

typedef enum {
    LINDEN_STEM,    /* from A to B, with a diameter at each; NUMBER is its depth in branches */
    LINDEN_SPHERE,  /* about A */
    LINDEN_DISC,    /* about A, facing B */
    LINDEN_BLADE,   /* from A along B */
    LINDEN_POLYGON, /* of NUMBER corners, filled from COLOR at the top to BOTTOM */
    LINDEN_ORGAN,   /* with its origin at A, and its y axis along B */
    LINDEN_TAIL
} LindenShape;

/* The bits of a tail's NUMBER. */
enum {
    LINDEN_FORM = 1,   /* a blade's: half the width in A, and in B the curl and the fold in degrees
                          and the place where it is widest */
    LINDEN_AXES = 2,   /* an ORGAN's x and z axes in A and B */
    LINDEN_SMOOTH = 4, /* this and the rest are a stem's, with a FLOW and perhaps a SECTION */
    LINDEN_FIRST = 8,  /* of its limb */
    LINDEN_LAST = 16,
    LINDEN_STEEP = 32, /* its limb swells too fast to be a row of spheres */
    LINDEN_WRAP = 64   /* times the number of tiles round the limb */
};

enum { LINDEN_MAX_NUMBER = (1 << 28) - 1, LINDEN_BATCH_RECORDS = 4096 };

/* How a stem lies in its limb, at each end.  The turtle gives only the first SIDE. */
typedef struct {
    float tangent[2][3], side[2][3];
    float flare[2]; /* the slope of the radius */
    float along[2]; /* in the texture */
} LindenFlow;

typedef struct LindenOrgan LindenOrgan;
typedef struct LindenSection LindenSection;

typedef struct {
    union {
        struct {
            LindenVector a, b;
            union {
                double width[2];
                struct {
                    LindenColor bottom;
                    bool even_odd; /* or else a polygon is filled by the nonzero rule */
                };
            };
        };
        LindenFlow flow;
    };
    LindenColor color;
    uint32_t shape : 3;
    uint32_t plain : 1; /* no color was set, so the picture chooses one */
    uint32_t number : 28;
    union { /* may be null */
        const LindenAsset *asset;
        const LindenMaterial *material;
        const LindenOrgan *organ;
        const LindenSection *section;
    };
} LindenPrimitive;

static inline size_t linden_records(const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_STEM)
        return primitive->material ? 2 : 1;
    if (primitive->shape == LINDEN_POLYGON)
        return 1 + (primitive->number * sizeof(LindenVector) + sizeof *primitive - 1) /
                       sizeof *primitive;
    return primitive->shape >= LINDEN_BLADE ? 2 : 1;
}

/* Whether PRIMITIVE is the hull of two spheres. */
static inline bool linden_is_round(const LindenPrimitive *primitive)
{
    return primitive->shape == LINDEN_STEM
               ? !primitive->material ||
                     (!primitive[1].section && !(primitive[1].number & LINDEN_STEEP))
               : primitive->shape == LINDEN_SPHERE;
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

typedef LINDEN_ARRAY(LindenPrimitive) LindenPrimitives;

static inline void linden_append_records(LindenJob *job, LindenPrimitives *to,
                                         const LindenPrimitive *records, size_t count)
{
    LINDEN_RESERVE(job, to->at, to->capacity, to->count + count);
    memcpy(to->at + to->count, records, count * sizeof *records);
    to->count += count;
}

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
    /* If not null, is called in place of TAKE for records that last as long as the figure. */
    void (*take_lasting)(LindenSink *sink, const LindenPrimitive *records, size_t count);
    /* The size of detail that does not matter in a group within BALL: infinite to take the group as
       it is, and negative to leave it out.  Null if groups are to be opened in full. */
    double (*grain)(LindenSink *sink, const LindenCluster *ball);
};

#endif
