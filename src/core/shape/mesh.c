#include "core/shape/mesh.h"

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

LindenMesh linden_mesh_of(LindenJob *job, const LindenVertex *vertices, size_t vertex_count,
                          const uint32_t *indices, size_t count)
{
    LindenMesh mesh = {0};
    uint32_t *places = linden_zeroed(job, vertex_count, sizeof *places);
    for (size_t i = 0; i < count; i++) {
        if (!places[indices[i]]) {
            LINDEN_PUSH(job, mesh.vertices, vertices[indices[i]]);
            places[indices[i]] = (uint32_t)mesh.vertices.count;
        }
        LINDEN_PUSH(job, mesh.indices, places[indices[i]] - 1);
    }
    linden_free(places);
    return mesh;
}

double linden_mesh_area(const LindenMesh *mesh)
{
    double area = 0;
    for (size_t i = 0; i < mesh->indices.count / 3; i++)
        area += linden_length(linden_mesh_face(mesh, i)) / 2;
    return area;
}

void linden_mesh_map(LindenMesh *mesh, size_t first, const LindenFrame *axes, bool centered)
{
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = first; i < mesh->vertices.count; i++)
        linden_box_add(&box, linden_into(axes, mesh->vertices.at[i].position), 0);
    if (centered) {
        box.high.x = fmax(box.high.x, -box.low.x);
        box.low.x = -box.high.x;
    }
    for (size_t i = first; i < mesh->vertices.count; i++) {
        LindenVertex *vertex = &mesh->vertices.at[i];
        LindenVector p = linden_into(axes, vertex->position);
        vertex->u = (float)linden_clamp((p.x - box.low.x) / (box.high.x - box.low.x), 0, 1);
        vertex->v = (float)linden_clamp((p.y - box.low.y) / (box.high.y - box.low.y), 0, 1);
    }
}

void linden_mesh_free(LindenMesh *mesh)
{
    linden_free(mesh->vertices.at);
    linden_free(mesh->indices.at);
}
