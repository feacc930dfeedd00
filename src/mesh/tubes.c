#include "mesh/tubes.h"

#include "core/shape/tube.h"

enum { LONGEST_SKIP = 64 };

/* Whether a cone from A to B passes within TOLERANCE of the joint AT, at its width. */
static bool is_near(const LindenJoint *a, const LindenJoint *b, const LindenJoint *at,
                    double tolerance)
{
    double t = linden_share_along(a->point, b->point, at->point);
    return linden_distance(at->point, linden_between(a->point, b->point, t)) +
               fabs(a->width + (b->width - a->width) * t - at->width) / 2 <
           tolerance;
}

/* The furthest of COUNT JOINTS that can follow the first.  A long run is judged by a sample. */
static size_t reach(const LindenJoint *joints, size_t count, double tolerance)
{
    size_t last = 1;
    for (size_t next = 2; last + 1 < count; next = linden_min(next + 1 + next / 8, count - 1)) {
        if (linden_same_point(joints->point, joints[next].point))
            return last;
        for (size_t i = 1; i < next; i += 1 + next / LONGEST_SKIP)
            if (!is_near(joints, joints + next, joints + i, tolerance))
                return last;
        last = next;
    }
    return last;
}

/* A thin tube's cap is too small to need normals of its own. */
static void add_cap(LindenJob *job, LindenMesh *mesh, size_t ring, size_t sides,
                    LindenVector normal, bool last, bool thin)
{
    size_t first = thin ? ring : mesh->vertices.count;
    for (size_t i = 0; i < sides; i++) {
        LindenVertex at = mesh->vertices.at[ring + i];
        if (!thin)
            linden_mesh_vertex(job, mesh, at.position, normal, at.u, at.v);
        if (i >= 2)
            linden_mesh_triangle(job, mesh, first, first + i - last, first + i - !last);
    }
}

void linden_strand_tube(LindenJob *job, LindenJoint *joints, size_t count,
                        const LindenFineness *fineness, LindenMesh *mesh)
{
    if (fineness->least > 0) {
        size_t kept = 1;
        for (size_t i = 0; i + 1 < count;) {
            i += reach(joints + i, count - i, fineness->least / 3);
            joints[kept++] = joints[i];
        }
        count = kept;
    }
    double widest = 0;
    for (size_t j = 0; j < count; j++)
        widest = linden_greater(widest, joints[j].width);
    size_t sides = linden_mesh_sides(fineness, widest);
    size_t ring = sides + fineness->seams;
    mesh->vertices.count = mesh->indices.count = 0;
    LindenVector before = linden_unit(linden_minus(joints[1].point, joints[0].point));
    LindenVector u = linden_across(before);
    double along = 0;
    for (size_t j = 0; j < count; j++) {
        LindenVector after = j + 1 < count
                                 ? linden_unit(linden_minus(joints[j + 1].point, joints[j].point))
                                 : before;
        LindenVector mitre = linden_unit(linden_plus(before, after));
        LindenVector v = linden_cross(before, u);
        along += j ? linden_distance(joints[j - 1].point, joints[j].point) / (M_PI * widest) : 0;
        for (size_t i = 0; i < ring; i++) {
            double angle = 2 * M_PI * (double)(i % sides) / (double)sides;
            LindenVector out = linden_along(linden_times(u, cos(angle)), v, sin(angle));
            out = linden_along(out, before,
                               -linden_dot(out, mitre) /
                                   linden_greater(linden_dot(before, mitre), 0.3));
            linden_mesh_vertex(job, mesh, linden_along(joints[j].point, out, joints[j].width / 2),
                               linden_unit(out), (double)i / (double)sides,
                               linden_lesser(along, 1e30));
        }
        if (j > 0)
            linden_mesh_band(job, mesh, (j - 1) * ring, j * ring, ring, !fineness->seams);
        /* Reflecting in the mitre carries the ring round the bend without a twist. */
        u = linden_unit(linden_along(u, mitre, -2 * linden_dot(u, mitre)));
        before = after;
    }
    bool thin = !fineness->sides && sides < 6;
    add_cap(job, mesh, 0, sides, linden_unit(linden_minus(joints[0].point, joints[1].point)), false,
            thin);
    add_cap(job, mesh, (count - 1) * ring, sides, before, true, thin);
}

void linden_limb_tube(LindenJob *job, const LindenPrimitive *stems, size_t count,
                      const LindenFineness *fineness, LindenMesh *mesh)
{
    LindenJoint *joints = linden_allocate(job, count + 1, sizeof *joints);
    joints[0] = (LindenJoint){.point = stems->a, .width = stems->width[0]};
    double widest = stems->width[0];
    for (size_t i = 0; i < count; i++) {
        joints[i + 1] = (LindenJoint){.point = stems[2 * i].b, .width = stems[2 * i].width[1]};
        widest = linden_greater(widest, joints[i + 1].width);
    }
    unsigned sides = linden_mesh_sides(fineness, widest);
    mesh->vertices.count = mesh->indices.count = 0;
    size_t ring = linden_add_ring(job, mesh, stems, 0, sides);
    size_t last = 0;
    for (size_t i = 0; i < count; last += ring) {
        i += reach(joints + i, count + 1 - i,
                   linden_greater(fineness->least / 3, fineness->grain / 4));
        linden_add_ring(job, mesh, stems + 2 * (i - 1), 1, sides);
        linden_mesh_band(job, mesh, last, last + ring, ring, false);
    }
    for (size_t end = 0; end < 2; end++) {
        const LindenPrimitive *stem = end ? stems + 2 * (count - 1) : stems;
        if (!(stem[1].number & (end ? LINDEN_LAST : LINDEN_FIRST)))
            continue;
        if (stem[1].section || sides >= 6)
            linden_add_cap(job, mesh, stem, end, end * last, ring);
        else
            add_cap(job, mesh, end * last, sides, stem->a, end, true);
    }
    linden_free(joints);
}
