/* An organ is made once and placed many times.  It is a mesh, or a group of primitives, at several
   levels of detail.  A grain is a length below which detail does not matter: about a pixel. */
#ifndef LINDEN_ORGAN_H
#define LINDEN_ORGAN_H

#include "core/shape/mesh.h"
#include "core/turtle/primitive.h"

enum { LINDEN_LEVELS = 14, LINDEN_MAX_GROUP_DEPTH = 32 };

typedef struct {
    double grain; /* the least that it serves for */
    LindenMesh mesh;
    const uint32_t *sources; /* for each vertex, that of the first level; null in that one */
    LindenPrimitives records;
} LindenLevel;

/* A point of an organ that may be its furthest in some direction, and how thick it is there. */
typedef struct {
    LindenVector point;
    double girth;
} LindenTip;

/* What can be summed over primitives. */
typedef struct {
    double length, volume; /* of stems */
    double girth;          /* each stem's mean diameter times its length */
    double area;           /* of one side of sheets */
    double bulk;           /* the volume of spheres and closed meshes */
} LindenSizes;

struct LindenOrgan {
    LindenAsset asset;
    char name[LINDEN_NAME_SIZE];
    unsigned depth;             /* of groups within it, itself included; 0 for a mesh */
    bool sheet;                 /* a mesh that encloses nothing */
    bool translucent, textured; /* whether any member is */
    LindenCluster ball;
    double area; /* of its shadow, if no part hid another: the mean over all directions */
    LindenSizes sizes;
    double count; /* of primitives, with every group opened */
    /* Two organs that have the same can flow into each other: they differ only in where their
       vertices or their members are. */
    uint64_t topology;
    LINDEN_ARRAY(LindenTip) tips;
    LindenPrimitives as_drawn; /* a group's members before limbs were joined, if it has any */
    size_t level_count;
    LindenLevel levels[LINDEN_LEVELS]; /* the first is exact */
};

static inline const LindenLevel *linden_level_for(const LindenOrgan *organ, double grain)
{
    const LindenLevel *level = organ->levels + organ->level_count - 1;
    while (level > organ->levels && level->grain > grain)
        level--;
    return level;
}

static inline bool linden_is_group(const LindenPrimitive *primitive)
{
    return primitive->shape == LINDEN_ORGAN && LINDEN_ORGAN_TAIL(primitive)->organ->depth;
}

/* Whether PRIMITIVE, or any member of it, has a texture, baked or not. */
static inline bool linden_has_texture(const LindenPrimitive *primitive)
{
    return (primitive->material && primitive->material->design) ||
           (primitive->shape == LINDEN_ORGAN && LINDEN_ORGAN_TAIL(primitive)->organ->textured);
}

/* A stem's cross-section, in the turtle's x and z, for a radius of 1.  A closed one ends with its
   first point again, and a sharp corner is there twice. */
struct LindenSection {
    LindenAsset asset;
    bool open;
    bool twists; /* as the turtle rolls */
    double reach;
    double perimeter, area;
    /* If WOODY, the section is a circle, and these shape the limbs that have it. */
    bool woody;
    double collar, flare; /* the shares by which a limb swells at its base, and a trunk */
    unsigned roots;
    LindenMesh ring;
};

/* How far STEM's surface gets from its axis, in its widths. */
static inline double linden_reach(const LindenPrimitive *stem)
{
    return stem->material && LINDEN_LIMB_TAIL(stem)->section
               ? LINDEN_LIMB_TAIL(stem)->section->reach / 2
               : 0.5;
}

#endif
