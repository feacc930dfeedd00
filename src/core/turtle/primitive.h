/* What the turtle draws.  Primitives lie end to end in an array of records of one size.  Each
   begins with a head, and most are no more than that.  A blade, an organ and a stem with a material
   go on in a second record, their tail; a polygon goes on with its corners.  Only a head says what
   it is, so an array is read from its start, in steps of linden_records. */

#ifndef LINDEN_PRIMITIVE_H
#define LINDEN_PRIMITIVE_H

#include "core/base/memory.h"
#include "core/base/vector.h"
#include "core/turtle/material.h"

#include <string.h>

typedef enum {
    LINDEN_STEM,
    LINDEN_SPHERE,
    LINDEN_DISC,
    LINDEN_BLADE,
    LINDEN_POLYGON,
    LINDEN_ORGAN
} LindenShape;

static const struct {
    const char *name; /* as scene-primitives gives it */
    bool has_end;     /* END is a point, which moves with ORIGIN; and not a direction */
    bool has_tail;    /* whatever its material */
} linden_shapes[] = {
    [LINDEN_STEM] = {"stem", .has_end = true},        [LINDEN_SPHERE] = {"sphere", .has_end = true},
    [LINDEN_DISC] = {"disc", .has_end = false},       [LINDEN_BLADE] = {"blade", .has_tail = true},
    [LINDEN_POLYGON] = {"polygon", .has_end = false}, [LINDEN_ORGAN] = {"organ", .has_tail = true},
};

enum {
    LINDEN_MAX_DEPTH = (1 << 27) - 1,
    LINDEN_MAX_CORNERS = (1 << 28) - 1,
    LINDEN_BATCH_RECORDS = 4096 /* about how many are passed on at a time */
};

typedef struct LindenOrgan LindenOrgan;
typedef struct LindenSection LindenSection;

/* How a stem lies in its limb, which is a run of stems drawn as one tube.  Index 0 is for the
   stem's origin, and 1 for its end.  The turtle gives only SMOOTH, SECTION and the first SIDE. */
typedef struct {
    float tangent[2][3];
    float side[2][3];             /* across the limb, towards the seam of its texture */
    float flare[2];               /* the slope of the radius */
    float along[2];               /* the texture's v coordinate */
    const LindenSection *section; /* null for a round one */
    uint16_t wraps;               /* how many times the texture goes round */
    bool smooth;
    bool first, last; /* of the limb's stems */
    bool steep;       /* the limb swells too fast to be drawn as a row of spheres */
} LindenLimbTail;

typedef struct {
    LindenVector half_width; /* from the midrib to one edge */
    double curl, fold;       /* in degrees */
    double widest;           /* where, as a share of the length */
} LindenBladeTail;

typedef struct {
    LindenVector x_axis, z_axis;
    const LindenOrgan *organ;
} LindenOrganTail;

/* A record: a head, or else one of the three tails. */
typedef union {
    struct {
        LindenVector origin; /* a stem's start, a sphere's or a disc's centre, a blade's base */
        union {
            LindenVector end;    /* of a stem.  A sphere has its origin here again. */
            LindenVector normal; /* of a disc */
            LindenVector axis;   /* a blade's direction times its length; an organ's y axis */
        };
        union {
            double width[2]; /* the diameter at the origin, and at the end */
            struct {         /* a polygon's */
                uint32_t corner_count;
                LindenColor bottom; /* it is shaded from COLOR at the top to this */
                bool even_odd;      /* or else it is filled by the nonzero rule */
            };
        };
        LindenColor color;
        uint32_t shape : 3;     /* a LindenShape */
        uint32_t plain : 1;     /* no color was set, so the picture chooses one */
        uint32_t for_sheet : 1; /* a plain stem stands for a very narrow sheet, and is lit as one */
        uint32_t depth : 27;    /* how many branches a stem is inside */
        const LindenMaterial *material; /* may be null */
    };
    LindenLimbTail limb_tail;
    LindenBladeTail blade_tail;
    LindenOrganTail organ_tail;
} LindenPrimitive;

/* The tail after a head.  These are macros so that it is const only if the head is. */
#define LINDEN_LIMB_TAIL(stem) (&(stem)[1].limb_tail)
#define LINDEN_BLADE_TAIL(blade) (&(blade)[1].blade_tail)
#define LINDEN_ORGAN_TAIL(organ) (&(organ)[1].organ_tail)

/* Whether PRIMITIVE is a stem with a tail. */
static inline bool linden_is_in_limb(const LindenPrimitive *primitive)
{
    return primitive->shape == LINDEN_STEM && primitive->material;
}

/* Whether PRIMITIVE is a stem with no width of its own. */
static inline bool linden_is_hairline(const LindenPrimitive *primitive)
{
    return primitive->shape == LINDEN_STEM && primitive->width[0] == 0 && primitive->width[1] == 0;
}

/* How many records PRIMITIVE takes. */
static inline size_t linden_records(const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_STEM)
        return primitive->material ? 2 : 1;
    if (primitive->shape == LINDEN_POLYGON)
        return 1 + (primitive->corner_count * sizeof(LindenVector) + sizeof *primitive - 1) /
                       sizeof *primitive;
    return linden_shapes[primitive->shape].has_tail ? 2 : 1;
}

/* Whether PRIMITIVE is the hull of two spheres, one at its origin and one at its end. */
static inline bool linden_is_round(const LindenPrimitive *primitive)
{
    if (linden_is_in_limb(primitive))
        return !LINDEN_LIMB_TAIL(primitive)->section && !LINDEN_LIMB_TAIL(primitive)->steep;
    return primitive->shape == LINDEN_STEM || primitive->shape == LINDEN_SPHERE;
}

/* A polygon's corners.  Each contour ends with its first corner again, and then a gap. */
static inline const LindenVector *linden_corners(const LindenPrimitive *polygon)
{
    return (const LindenVector *)(polygon + 1);
}

static inline LindenVector *linden_writable_corners(LindenPrimitive *polygon)
{
    return (LindenVector *)(polygon + 1);
}

#define LINDEN_GAP ((LindenVector){INFINITY, 0, -INFINITY})

static inline bool linden_is_gap(LindenVector corner)
{
    return corner.z == -INFINITY && corner.x == INFINITY;
}

/* Declares AT and runs it over the start of each edge of POLYGON.  The end is AT[1]. */
#define LINDEN_EACH_EDGE(at, polygon)                                                              \
    for (const LindenVector *(at) = linden_corners(polygon),                                       \
                            *at##_end = (at) + (polygon)->corner_count;                            \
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
    LINDEN_CHORD,   /* two far points of it will do, as the ends of a stem */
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
    /* Takes each stem as the turtle drew it, and in that order, and not as part of a limb. */
    bool as_drawn;
    /* If not null, is given each shared part whole. */
    void (*take_shared)(LindenSink *sink, const LindenShared *shared);
    /* If not null, marks the entries of a shared part that TAKE_ENTRY is to be given whole. */
    const bool *whole_entries;
    void (*take_entry)(LindenSink *sink, uint32_t entry, const LindenPlacing *placing);
    /* If not null, is called between the parts of a figure. */
    void (*separate)(LindenSink *sink);
    /* If not null, is called in place of TAKE for records that last as long as the figure. */
    void (*take_lasting)(LindenSink *sink, const LindenPrimitive *records, size_t count);
    /* The size of detail that does not matter in a group within BALL: infinite to take the group as
       it is, and negative to leave it out.  Null if groups are to be opened in full. */
    double (*grain)(LindenSink *sink, const LindenCluster *ball);
};

#endif
