#include "core/shape/tube.h"

size_t linden_add_ring(LindenJob *job, LindenMesh *mesh, const LindenPrimitive *stem, size_t end,
                       unsigned sides)
{
    const LindenFlow *flow = &stem[1].flow;
    const LindenSection *section = stem[1].section;
    LindenFrame frame = {
        linden_from_floats(flow->side[end]), linden_from_floats(flow->tangent[end]), {0, 0, 0}};
    frame.z = linden_cross(frame.x, frame.y);
    size_t count = section ? section->ring.vertices.count : (size_t)sides + 1;
    unsigned wraps = stem[1].number / LINDEN_WRAP;
    for (size_t i = 0; i < count; i++) {
        LindenVertex at = {.u = (float)i / (float)(count - 1)};
        if (section) {
            at = section->ring.vertices.at[i];
        } else {
            double angle = 2 * M_PI * (double)(i % sides) / sides;
            at.position = at.normal = (LindenVector){cos(angle), 0, -sin(angle)};
        }
        at.normal.y = -flow->flare[end] * linden_dot(at.position, at.normal);
        linden_mesh_vertex(job, mesh,
                           linden_along(end ? stem->b : stem->a, linden_out_of(&frame, at.position),
                                        stem->width[end] / 2),
                           linden_unit(linden_out_of(&frame, at.normal)), (double)at.u * wraps,
                           flow->along[end]);
    }
    return count;
}

void linden_add_cap(LindenJob *job, LindenMesh *mesh, const LindenPrimitive *stem, size_t end,
                    size_t first, size_t count)
{
    if (stem->width[end] == 0 || (stem[1].section && stem[1].section->open))
        return;
    LindenVector normal = linden_times(linden_from_floats(stem[1].flow.tangent[end]), end ? 1 : -1);
    size_t center = mesh->vertices.count;
    linden_mesh_vertex(job, mesh, end ? stem->b : stem->a, normal, 0, stem[1].flow.along[end]);
    for (size_t i = 0; i < count; i++) {
        LindenVertex at = mesh->vertices.at[first + i];
        linden_mesh_vertex(job, mesh, at.position, normal, 0, at.v);
        if (i)
            linden_mesh_triangle(job, mesh, center, center + i + !end, center + i + end);
    }
}
