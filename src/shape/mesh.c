#include "shape/mesh.h"

void linden_mesh_triangle(LindenJob *job, LindenMesh *mesh, size_t a, size_t b, size_t c)
{
    const LindenVertex *v = mesh->vertices.at;
    if (linden_same_point(v[a].position, v[b].position) ||
        linden_same_point(v[b].position, v[c].position) ||
        linden_same_point(v[c].position, v[a].position))
        return;
    LINDEN_PUSH(job, mesh->indices, (uint32_t)a);
    LINDEN_PUSH(job, mesh->indices, (uint32_t)b);
    LINDEN_PUSH(job, mesh->indices, (uint32_t)c);
}

void linden_mesh_band(LindenJob *job, LindenMesh *mesh, size_t first, size_t second, size_t count,
                      bool closed)
{
    for (size_t i = 0; i + !closed < count; i++) {
        size_t next = (i + 1) % count;
        linden_mesh_triangle(job, mesh, first + i, first + next, second + next);
        linden_mesh_triangle(job, mesh, first + i, second + next, second + i);
    }
}

void linden_mesh_free(LindenMesh *mesh)
{
    linden_free(mesh->vertices.at);
    linden_free(mesh->indices.at);
}
