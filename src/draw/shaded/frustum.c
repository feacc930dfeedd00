#include "draw/shaded/frustum.h"

enum { PLANES = 5, MOST_CORNERS = 3 + PLANES };

/* It keeps the points whose dot product with NORMAL is at most REACH. */
typedef struct {
    LindenVector normal;
    double reach;
} Plane;

static LindenVertex vertex_between(const LindenVertex *a, const LindenVertex *b, double t)
{
    return (LindenVertex){linden_between(a->position, b->position, t),
                          linden_between(a->normal, b->normal, t),
                          (float)(a->u + (b->u - a->u) * t), (float)(a->v + (b->v - a->v) * t)};
}

/* Sutherland and Hodgman's method.  An edge is always cut from its inner end, so that its two
 * triangles agree. */
static size_t clip(LindenVertex corners[MOST_CORNERS], size_t count, Plane plane)
{
    LindenVertex kept[MOST_CORNERS];
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        const LindenVertex *ends[] = {&corners[i], &corners[(i + 1) % count]};
        const double over[] = {linden_dot(ends[0]->position, plane.normal) - plane.reach,
                               linden_dot(ends[1]->position, plane.normal) - plane.reach};
        size_t inner = over[0] > 0;
        if (!inner && left < MOST_CORNERS)
            kept[left++] = *ends[0];
        if ((over[0] > 0) != (over[1] > 0) && left < MOST_CORNERS)
            kept[left++] = vertex_between(ends[inner], ends[!inner],
                                          over[inner] / (over[inner] - over[!inner]));
    }
    memcpy(corners, kept, left * sizeof *kept);
    return left;
}

LindenSurface linden_clip_to_view(LindenJob *job, const LindenCamera *camera, LindenSurface surface,
                                  LindenMesh *room)
{
    const double margin = 2; /* pixels */
    LindenVector eye = linden_along(camera->target, camera->axes.z, 1 / camera->nearness);
    Plane planes[PLANES] = {
        {camera->axes.z, linden_dot(eye, camera->axes.z) - LINDEN_NEAREST_SEEN / camera->nearness}};
    const double xs[] = {-margin, camera->width + margin, camera->width + margin, -margin, -margin};
    const double ys[] = {-margin, -margin, camera->height + margin, camera->height + margin,
                         -margin};
    for (size_t k = 1; k < PLANES; k++) {
        LindenVector normal =
            linden_cross(linden_minus(linden_unproject(camera, xs[k], ys[k], 0), eye),
                         linden_minus(linden_unproject(camera, xs[k - 1], ys[k - 1], 0), eye));
        planes[k] = (Plane){normal, linden_dot(normal, eye)};
    }
    const LindenMesh *mesh = surface.mesh;
    LindenFrame normals = linden_for_normals(&surface.placing.frame);
    room->vertices.count = room->indices.count = 0;
    for (size_t i = 0; i < mesh->indices.count; i += 3) {
        LindenVertex corners[MOST_CORNERS];
        size_t count = 3;
        for (size_t k = 0; k < count; k++) {
            corners[k] = mesh->vertices.at[mesh->indices.at[i + k]];
            corners[k].position = linden_placed(&surface.placing, corners[k].position);
            corners[k].normal = linden_unit(linden_out_of(&normals, corners[k].normal));
        }
        for (size_t k = 0; k < PLANES; k++)
            count = clip(corners, count, planes[k]);
        size_t first = room->vertices.count;
        for (size_t k = 0; k < count; k++) {
            LINDEN_PUSH(job, room->vertices, corners[k]);
            if (k >= 2)
                linden_mesh_triangle(job, room, first, first + k - 1, first + k);
        }
    }
    return (LindenSurface){room, {.frame = LINDEN_IDENTITY}};
}
