/* Triangles that share their vertices. */
#ifndef LINDEN_MESH_H
#define LINDEN_MESH_H

#include "core/base/memory.h"
#include "core/base/vector.h"

typedef struct {
    LindenVector position, normal;
} LindenVertex;

/* All zeros is an empty mesh.  INDICES holds three for each triangle,
   anticlockwise from the front. */
typedef struct {
    LINDEN_ARRAY(LindenVertex) vertices;
    LINDEN_ARRAY(uint32_t) indices;
} LindenMesh;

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
