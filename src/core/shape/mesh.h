/* Triangles that share their vertices. */
#ifndef LINDEN_MESH_H
#define LINDEN_MESH_H

#include "core/base/memory.h"
#include "core/base/vector.h"

typedef struct {
    LindenVector position, normal;
    float u, v; /* in the texture */
} LindenVertex;

/* All zeros is an empty mesh.  INDICES holds three for each triangle,
   anticlockwise from the front. */
typedef struct {
    LINDEN_ARRAY(LindenVertex) vertices;
    LINDEN_ARRAY(uint32_t) indices;
} LindenMesh;

static inline void linden_mesh_vertex(LindenJob *job, LindenMesh *mesh, LindenVector position,
                                      LindenVector normal, double u, double v)
{
    LINDEN_PUSH(job, mesh->vertices, (LindenVertex){position, normal, (float)u, (float)v});
}

void linden_mesh_triangle(LindenJob *job, LindenMesh *mesh, size_t a, size_t b, size_t c);

/* Joins two rows of COUNT vertices each, and their ends too if CLOSED. */
void linden_mesh_band(LindenJob *job, LindenMesh *mesh, size_t first, size_t second, size_t count,
                      bool closed);

/* Twice the area of triangle NUMBER, as a vector along its normal. */
static inline LindenVector linden_mesh_face(const LindenMesh *mesh, size_t number)
{
    const uint32_t *corners = mesh->indices.at + 3 * number;
    LindenVector a = mesh->vertices.at[corners[0]].position;
    return linden_cross(linden_minus(mesh->vertices.at[corners[1]].position, a),
                        linden_minus(mesh->vertices.at[corners[2]].position, a));
}

/* A mesh of the triangles that COUNT INDICES make of VERTICES, with only the vertices in use. */
LindenMesh linden_mesh_of(LindenJob *job, const LindenVertex *vertices, size_t vertex_count,
                          const uint32_t *indices, size_t count);

double linden_mesh_area(const LindenMesh *mesh);

/* Gives the vertices from FIRST the places in a texture that they have in their box, seen along
   the z axis of AXES.  If CENTERED, x = 0 is the middle of the texture. */
void linden_mesh_map(LindenMesh *mesh, size_t first, const LindenFrame *axes, bool centered);

void linden_mesh_free(LindenMesh *mesh);

#endif
