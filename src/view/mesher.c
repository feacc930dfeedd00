/* A strand of stems becomes one tube, with a mitred ring at each joint and flat caps. */
#include "view/mesher.h"

#include "shape/strands.h"

typedef struct {
    LindenStrands strands;
    LindenSink sink;
    const LindenSettings *settings;
    double hairline; /* in model units */
    LindenMesh mesh;
    LindenMeshReader *read;
    void *data;
} Mesher;

static void hand_over(Mesher *mesher, LindenColor color)
{
    if (mesher->mesh.indices.count)
        mesher->read(mesher->data, &mesher->mesh, color);
}

static void add_cap(Mesher *mesher, size_t ring, LindenVector normal, bool last)
{
    LindenJob *job = mesher->strands.job;
    LindenMesh *mesh = &mesher->mesh;
    size_t first = mesh->vertices.count;
    for (size_t i = 0; i < mesher->settings->sides; i++) {
        linden_mesh_vertex(job, mesh, mesh->vertices.at[ring + i].position, normal);
        if (i >= 2)
            linden_mesh_triangle(job, mesh, first, first + i - last, first + i - !last);
    }
}

static void add_tube(LindenStrands *strands, const LindenJoint *joints, size_t count,
                     LindenColor color)
{
    Mesher *mesher = (Mesher *)strands;
    LindenMesh *mesh = &mesher->mesh;
    size_t sides = mesher->settings->sides;
    mesh->vertices.count = mesh->indices.count = 0;
    LindenVector before = linden_unit(linden_minus(joints[1].point, joints[0].point));
    LindenVector u = linden_across(before);
    for (size_t j = 0; j < count; j++) {
        LindenVector after = j + 1 < count
                                 ? linden_unit(linden_minus(joints[j + 1].point, joints[j].point))
                                 : before;
        LindenVector mitre = linden_unit(linden_plus(before, after));
        LindenVector v = linden_cross(before, u);
        for (size_t i = 0; i < sides; i++) {
            double angle = 2 * M_PI * (double)i / (double)sides;
            LindenVector out = linden_along(linden_times(u, cos(angle)), v, sin(angle));
            out = linden_along(out, before, -linden_dot(out, mitre) / linden_dot(before, mitre));
            linden_mesh_vertex(strands->job, mesh,
                               linden_along(joints[j].point, out, joints[j].width / 2),
                               linden_unit(out));
        }
        if (j > 0)
            linden_mesh_band(strands->job, mesh, (j - 1) * sides, j * sides, sides, true);
        /* Reflecting in the mitre carries the ring round the bend without a twist. */
        u = linden_unit(linden_along(u, mitre, -2 * linden_dot(u, mitre)));
        before = after;
    }
    add_cap(mesher, 0, linden_unit(linden_minus(joints[0].point, joints[1].point)), false);
    add_cap(mesher, (count - 1) * sides, before, true);
    hand_over(mesher, color);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Mesher *mesher = (Mesher *)((char *)sink - offsetof(Mesher, sink));
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenColor color = linden_color_of(mesher->settings, p, true);
        if (!linden_channel(color, 3))
            continue;
        LindenPrimitive stem = *p;
        if (p->shape == LINDEN_STEM) {
            if (stem.width[0] == 0 && stem.width[1] == 0)
                stem.width[0] = stem.width[1] = mesher->hairline;
            if (linden_distance(p->a, p->b) > 0) {
                linden_strands_add(&mesher->strands, &stem, color);
                continue;
            }
            stem.shape = LINDEN_SPHERE;
        }
        linden_triangulate(mesher->strands.job, p->shape == LINDEN_STEM ? &stem : p,
                           mesher->settings->sides, &mesher->mesh);
        hand_over(mesher, color);
    }
}

void linden_mesh_figure(const LindenFraming *framing, LindenMeshReader *read, void *data)
{
    double size = linden_box_size(&framing->extent.ink);
    Mesher mesher = {.strands = {.finished = add_tube, .job = framing->figure->job, .tubes = true},
                     .sink = {.take = take},
                     .settings = framing->settings,
                     .hairline = framing->settings->line_width * (size > 0 ? size : 1) / 1000,
                     .read = read,
                     .data = data};
    linden_figure_play(framing->figure, &mesher.sink);
    linden_strands_flush(&mesher.strands);
    linden_strands_free(&mesher.strands);
    linden_mesh_free(&mesher.mesh);
}
