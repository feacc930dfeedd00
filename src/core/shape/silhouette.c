/* Each triangle is turned to face the eye, and the edges that two then run both ways cancel.  The
   rest are loops that wind round just what the mesh covers. */
#include "core/shape/silhouette.h"

#include "core/turtle/contour.h"

static void add_edge(LindenJob *job, LindenSilhouette *room, uint32_t from, uint32_t to)
{
    for (uint32_t *link = &room->firsts.at[to]; *link; link = &room->edges.at[*link].next)
        if (room->edges.at[*link].to == from) {
            *link = room->edges.at[*link].next;
            return;
        }
    LINDEN_PUSH(job, room->edges, (LindenLooseEdge){to, room->firsts.at[from]});
    room->firsts.at[from] = (uint32_t)room->edges.count - 1;
}

static void trace_mesh(LindenContours *contours, LindenSurface surface, LindenVector eye,
                       LindenSilhouette *room)
{
    LindenJob *job = contours->job;
    const LindenMesh *mesh = surface.mesh;
    LindenFrame normals = linden_for_normals(&surface.placing.frame);
    eye = linden_into(&normals, eye);
    room->firsts.count = room->edges.count = 0;
    LINDEN_PUSH(job, room->edges, (LindenLooseEdge){0, 0});
    for (size_t i = 0; i <= mesh->vertices.count; i++)
        LINDEN_PUSH(job, room->firsts, 0);
    for (size_t i = 0; i < mesh->indices.count / 3; i++) {
        size_t step = linden_dot(linden_mesh_face(mesh, i), eye) >= 0 ? 1 : 2;
        for (size_t k = 0; k < 3; k++)
            add_edge(job, room, mesh->indices.at[3 * i + k],
                     mesh->indices.at[3 * i + (k + step) % 3]);
    }
    for (size_t start = 0; start < mesh->vertices.count; start++) {
        if (!room->firsts.at[start])
            continue;
        for (size_t at = start; room->firsts.at[at];) {
            LindenLooseEdge edge = room->edges.at[room->firsts.at[at]];
            linden_add_corner(contours,
                              linden_placed(&surface.placing, mesh->vertices.at[at].position));
            room->firsts.at[at] = edge.next;
            at = edge.to;
        }
        linden_end_contour(contours);
    }
}

const LindenPrimitive *linden_silhouette(LindenJob *job, const LindenPrimitive *primitive,
                                         LindenVector eye, double scale, LindenSilhouette *room)
{
    if (primitive->shape == LINDEN_POLYGON)
        return primitive;
    room->records.count = 0;
    LindenContours contours = linden_begin_contours(job, &room->records, (LindenPrimitive){0});
    unsigned sides = 2 * linden_sides_for(linden_ball_round(primitive).radius * scale);
    const LindenMesh *mesh = &room->scratch.mesh;
    if (primitive->shape == LINDEN_BLADE) {
        linden_blade_mesh(job, primitive, sides, 2, false, &room->scratch.forms,
                          &room->scratch.mesh);
        for (size_t i = 0; i < 2 * (size_t)sides; i++)
            linden_add_corner(
                &contours,
                mesh->vertices.at[i <= sides ? 2 * i + 1 : 4 * (size_t)sides - 2 * i].position);
    } else {
        trace_mesh(&contours, linden_surface(job, primitive, 0.5 / scale, sides, &room->scratch),
                   eye, room);
    }
    linden_end_contours(&contours);
    return room->records.at;
}

void linden_silhouette_free(LindenSilhouette *room)
{
    linden_scratch_free(&room->scratch);
    linden_free(room->records.at);
    linden_free(room->firsts.at);
    linden_free(room->edges.at);
    *room = (LindenSilhouette){0};
}
