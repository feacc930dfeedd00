/* Spheres, discs, blades and polygons as outlines and as triangles. */
#ifndef LINDEN_SURFACE_H
#define LINDEN_SURFACE_H

#include "core/primitive.h"

typedef struct {
    LindenVector position, normal;
} LindenVertex;

/* All zeros is an empty mesh.  INDICES holds three for each triangle,
   anticlockwise from the front; or, for an outline, where each contour ends. */
typedef struct {
    LINDEN_ARRAY(LindenVertex) vertices;
    LINDEN_ARRAY(uint32_t) indices;
} LindenMesh;

/* Both replace MESH's contents.  A circle gets SIDES sides, and a blade as many
   along its length.  A sphere has no outline of its own. */
void linden_outline(LindenJob *job, const LindenPrimitive *primitive, unsigned sides,
                    LindenMesh *mesh);
void linden_triangulate(LindenJob *job, const LindenPrimitive *primitive, unsigned sides,
                        LindenMesh *mesh);

/* A ball that holds a primitive other than a stem. */
LindenCluster linden_ball_round(const LindenPrimitive *primitive);

/* Enough sides for a circle of RADIUS pixels to look round. */
static inline unsigned linden_sides_for(double radius)
{
    return (unsigned)linden_clamp(4 * sqrt(radius), 4, 96);
}

static inline void linden_mesh_vertex(LindenJob *job, LindenMesh *mesh, LindenVector position,
                                      LindenVector normal)
{
    LINDEN_PUSH(job, mesh->vertices, (LindenVertex){position, normal});
}

void linden_mesh_triangle(LindenJob *job, LindenMesh *mesh, size_t a, size_t b, size_t c);

/* Joins two rows of COUNT vertices each, and their ends too if CLOSED. */
void linden_mesh_band(LindenJob *job, LindenMesh *mesh, size_t first, size_t second, size_t count,
                      bool closed);

void linden_mesh_free(LindenMesh *mesh);

#endif
