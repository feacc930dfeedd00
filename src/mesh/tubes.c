#include "mesh/tubes.h"

#include "core/shape/tube.h"

enum { LONGEST_SKIP = 64 };

/* Whether a cone from A to B passes within TOLERANCE of the joint AT, at its width. */
static bool is_near(const LindenJoint *a, const LindenJoint *b, const LindenJoint *at,
                    double tolerance)
{
    const double by_width =
        1.5; /* a trunk that is too stout shows more than one that is out of line */
    double t = linden_share_along(a->point, b->point, at->point);
    return linden_distance(at->point, linden_between(a->point, b->point, t)) +
               by_width * fabs(a->width + (b->width - a->width) * t - at->width) <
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

/* A tube of fewer sides is so thin that its caps need no normals of their own. */
enum { FEWEST_SIDES_FOR_CAPS = 6 };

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
    unsigned sides = linden_mesh_sides(fineness, widest);
    LindenTube tube = linden_begin_tube(job, mesh, NULL, sides, 1, fineness->seams);
    LindenRing ring = {.tangent = linden_unit(linden_minus(joints[1].point, joints[0].point)),
                       .mitred = true};
    ring.side = linden_across(ring.tangent);
    LindenRing first = ring;
    double along = 0;
    for (size_t j = 0; j < count; j++) {
        LindenVector onward = j + 1 < count
                                  ? linden_unit(linden_minus(joints[j + 1].point, joints[j].point))
                                  : ring.tangent;
        along += j ? linden_distance(joints[j - 1].point, joints[j].point) / (M_PI * widest) : 0;
        ring.center = joints[j].point;
        ring.width = joints[j].width;
        ring.along = (float)linden_lesser(along, 1e30);
        ring.mitre = linden_unit(linden_plus(ring.tangent, onward));
        linden_add_ring(&tube, &ring);
        /* Reflecting in the mitre carries the ring round the bend without a twist. */
        ring.side = linden_unit(
            linden_along(ring.side, ring.mitre, -2 * linden_dot(ring.side, ring.mitre)));
        ring.tangent = onward;
    }
    LindenCap cap =
        !fineness->sides && sides < FEWEST_SIDES_FOR_CAPS ? LINDEN_SMOOTH_CAP : LINDEN_FLAT_CAP;
    linden_add_cap(&tube, &first, false, cap);
    linden_add_cap(&tube, &ring, true, cap);
}

void linden_limb_tube(LindenJob *job, const LindenPrimitive *stems, size_t count,
                      const LindenFineness *fineness, LindenMesh *mesh)
{
    LindenJoint *joints = linden_allocate(job, count + 1, sizeof *joints);
    joints[0] = (LindenJoint){.point = stems->origin, .width = stems->width[0]};
    double widest = stems->width[0];
    for (size_t i = 0; i < count; i++) {
        joints[i + 1] = (LindenJoint){.point = stems[2 * i].end, .width = stems[2 * i].width[1]};
        widest = linden_greater(widest, joints[i + 1].width);
    }
    unsigned sides = linden_mesh_sides(fineness, widest);
    const LindenLimbTail *tail = LINDEN_LIMB_TAIL(stems);
    LindenTube tube = linden_begin_tube(job, mesh, tail->section, sides, tail->wraps, true);
    const LindenRing first = linden_ring_of(stems, tail, 0);
    LindenRing ring = first;
    linden_add_ring(&tube, &first);
    double tolerance = linden_greater(fineness->least / 3, fineness->grain / 4);
    for (size_t i = 0; i < count;) {
        i += reach(joints + i, count + 1 - i, tolerance);
        const LindenPrimitive *stem = stems + 2 * (i - 1);
        ring = linden_ring_of(stem, LINDEN_LIMB_TAIL(stem), 1);
        linden_add_ring(&tube, &ring);
    }
    LindenCap cap =
        tail->section || sides >= FEWEST_SIDES_FOR_CAPS ? LINDEN_CENTERED_CAP : LINDEN_SMOOTH_CAP;
    if (tail->first)
        linden_add_cap(&tube, &first, false, cap);
    if (LINDEN_LIMB_TAIL(stems + 2 * (count - 1))->last)
        linden_add_cap(&tube, &ring, true, cap);
    linden_free(joints);
}
