#include "core/shape/tube.h"

/* A mitre at a hairpin bend would stick far out, so the cosine of its tilt is kept above this. */
static const double least_mitre_cosine = 0.3;

LindenTube linden_begin_tube(LindenJob *job, LindenMesh *mesh, const LindenSection *section,
                             unsigned sides, unsigned wraps, bool seam)
{
    mesh->vertices.count = mesh->indices.count = 0;
    size_t ring_size = section ? section->ring.vertices.count : (size_t)sides + seam;
    return (LindenTube){job, mesh, section, sides, wraps, seam, ring_size, 0};
}

/* Vertex I of a ring of radius 1 about the y axis. */
static LindenVertex unit_vertex(const LindenTube *tube, size_t i)
{
    if (tube->section)
        return tube->section->ring.vertices.at[i];
    double angle = 2 * M_PI * (double)(i % tube->sides) / tube->sides;
    LindenVector out = {cos(angle), 0, -sin(angle)};
    return (LindenVertex){out, out, (float)i / (float)tube->sides, 0};
}

void linden_add_ring(LindenTube *tube, const LindenRing *ring)
{
    LindenFrame frame = {ring->side, ring->tangent, linden_cross(ring->side, ring->tangent)};
    size_t first = tube->mesh->vertices.count;
    for (size_t i = 0; i < tube->ring_size; i++) {
        LindenVertex at = unit_vertex(tube, i);
        LindenVector out = linden_out_of(&frame, at.position);
        LindenVector normal;
        if (ring->mitred) {
            double cosine =
                linden_greater(linden_dot(ring->tangent, ring->mitre), least_mitre_cosine);
            normal = out = linden_along(out, ring->tangent, -linden_dot(out, ring->mitre) / cosine);
        } else {
            at.normal.y = -ring->flare * linden_dot(at.position, at.normal);
            normal = linden_out_of(&frame, at.normal);
        }
        linden_mesh_vertex(tube->job, tube->mesh, linden_along(ring->center, out, ring->width / 2),
                           linden_unit(normal), (double)at.u * tube->wraps, ring->along);
    }
    if (first)
        linden_mesh_band(tube->job, tube->mesh, tube->last_ring, first, tube->ring_size,
                         !tube->seam);
    tube->last_ring = first;
}

/* Fills the COUNT vertices from FIRST with triangles that all share the first.  They are wound
   forwards for the LAST cap, and backwards for the first. */
static void add_fan(const LindenTube *tube, size_t first, size_t count, bool last)
{
    for (size_t i = 2; i < count; i++)
        linden_mesh_triangle(tube->job, tube->mesh, first, first + i - last, first + i - !last);
}

void linden_add_cap(const LindenTube *tube, const LindenRing *ring, bool last, LindenCap cap)
{
    LindenMesh *mesh = tube->mesh;
    size_t rim = last ? tube->last_ring : 0;
    if (cap == LINDEN_SMOOTH_CAP) {
        add_fan(tube, rim, tube->sides, last);
        return;
    }
    bool centered = cap == LINDEN_CENTERED_CAP;
    if (centered && (ring->width == 0 || (tube->section && tube->section->open)))
        return;
    LindenVector normal = linden_times(ring->tangent, last ? 1 : -1);
    size_t first = mesh->vertices.count;
    if (centered)
        linden_mesh_vertex(tube->job, mesh, ring->center, normal, 0, ring->along);
    for (size_t i = 0; i < (centered ? tube->ring_size : tube->sides); i++) {
        LindenVertex at = mesh->vertices.at[rim + i];
        linden_mesh_vertex(tube->job, mesh, at.position, normal, centered ? 0 : at.u, at.v);
    }
    add_fan(tube, first, mesh->vertices.count - first, last);
}

LindenRing linden_ring_of(const LindenPrimitive *stem, const LindenLimbTail *tail, size_t end)
{
    return (LindenRing){.center = end ? stem->end : stem->origin,
                        .tangent = linden_from_floats(tail->tangent[end]),
                        .side = linden_from_floats(tail->side[end]),
                        .width = stem->width[end],
                        .flare = tail->flare[end],
                        .along = tail->along[end]};
}

LindenLimbTail linden_straight_tail(const LindenPrimitive *stem)
{
    LindenLimbTail tail = {.wraps = 1};
    LindenVector tangent = linden_unit(linden_minus(stem->end, stem->origin));
    for (size_t end = 0; end < 2; end++) {
        linden_to_floats(tail.tangent[end], tangent);
        linden_to_floats(tail.side[end], linden_across(tangent));
    }
    return tail;
}
