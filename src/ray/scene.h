/* Primitives, arranged so that rays can find them.

   A scene is a tree of assemblies.  Each has triangles, cones for its round stems and spheres, and
   instances of other assemblies.  An organ is one assembly at each level of detail, however often
   it is placed.  Embree's floats are relative to the scene's origin, and in its unit. */
#ifndef LINDEN_SCENE_H
#define LINDEN_SCENE_H

#include "core/base/index.h"
#include "core/shape/group.h"
#include "ray/instances.h"
#include "view/settings.h"

/* What one primitive became: COUNT elements of one kind, from FIRST. */
typedef struct {
    const LindenMaterial *material;
    LindenColor color;
    uint32_t first, count;
    uint32_t limb; /* one more than its tail's place, if it is a cone with a texture; or 0 */
    float radius;
    uint8_t kind;
    bool plain, sheet, of_stem;
} LindenPiece;

typedef struct {
    float position[3], normal[3], u, v;
} LindenRayVertex;

typedef struct {
    uint32_t corners[3], piece;
} LindenRayTriangle;

typedef struct {
    float center[3], radius;
} LindenRayBall;

/* The hull of the balls FIRST and FIRST + 1. */
typedef struct {
    uint32_t first, piece;
} LindenRayCone;

struct LindenAssembly {
    LindenTraceable whole;
    bool is_mesh; /* it is one organ's triangles, which look as its instance says */
    LINDEN_ARRAY(LindenPiece) pieces;
    LINDEN_ARRAY(LindenRayVertex) vertices;
    LINDEN_ARRAY(LindenRayTriangle) triangles;
    LINDEN_ARRAY(LindenRayBall) balls;
    LINDEN_ARRAY(LindenRayCone) cones;
    LINDEN_ARRAY(LindenLimbTail) limbs;
    LINDEN_ARRAY(LindenRayInstance) instances;
    double *piece_areas, *triangle_areas; /* running totals, once the scene is measured */
};

typedef struct {
    uint64_t key[2]; /* an organ, and its level or its grain */
    LindenAssembly *assembly;
} LindenKnownAssembly;

/* The caller sets the fields up to EXACT.  The rest start as zeros. */
typedef struct {
    LindenJob *job;
    const LindenSettings *settings; /* for what has no color */
    LindenVector origin;            /* near which rays are most precise */
    double unit;                    /* about the size of the whole */
    double hairline;
    /* Detail is in proportion to each primitive, and the stems of a stretched group stay round. */
    bool exact;

    LindenCleanup cleanup;
    LindenAssembly *root;
    LINDEN_ARRAY(LindenAssembly *) assemblies; /* each after those that it has instances of */
    LINDEN_ARRAY(LindenKnownAssembly) known;
    LindenIndex index;
    LindenScratch scratch;
    LindenMemberRoom room;
    LindenPrimitives placed;
    size_t elements; /* triangles and cones, in all the assemblies */
    bool translucent;
} LindenRayScene;

/* Returns a scene like PLAN, with nothing in it. */
LindenRayScene *linden_begin_scene(LindenRayScene plan);

/* Detail below GRAIN is left out, unless the scene is exact. */
void linden_add_to_scene(LindenRayScene *scene, const LindenPrimitive *primitive, double grain);

/* Adds MESH as one piece, which looks LIKE that but for its elements. */
void linden_add_mesh_to_scene(LindenRayScene *scene, const LindenMesh *mesh, LindenPiece like);

/* Readies SCENE for rays, after which nothing more can be added. */
void linden_commit_scene(LindenRayScene *scene);

/* Makes a committed SCENE hold a copy of itself at each of COUNT SHIFTS instead. */
void linden_repeat_scene(LindenRayScene *scene, const LindenVector *shifts, size_t count);

/* In the model. */
LindenBox linden_scene_box(const LindenRayScene *scene);

void linden_end_scene(LindenRayScene *scene);

#endif
