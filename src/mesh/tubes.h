/* Strands and limbs as tubes with flat caps.  Each function replaces MESH. */
#ifndef LINDEN_TUBES_H
#define LINDEN_TUBES_H

#include "core/shape/mesh.h"
#include "core/shape/strands.h"

/* How closely a mesh follows its figure. */
typedef struct {
    double grain;
    double least;   /* what is smaller than this is thinned out; or 0 */
    unsigned sides; /* of every tube, or 0 to suit each */
    double hairline;
    bool seams;       /* every tube has one, for a texture */
    bool plain_cards; /* a leaf that is cut out of a picture is foliage, whatever its size */
} LindenFineness;

/* A mitred ring at each of COUNT JOINTS.  If there is a least size, joints that matter little are
   dropped. */
void linden_strand_tube(LindenJob *job, LindenJoint *joints, size_t count,
                        const LindenFineness *fineness, LindenMesh *mesh);

/* COUNT STEMS of one limb, each with its tail. */
void linden_limb_tube(LindenJob *job, const LindenPrimitive *stems, size_t count,
                      const LindenFineness *fineness, LindenMesh *mesh);

/* Enough sides for a circle of this WIDTH. */
static inline unsigned linden_mesh_sides(const LindenFineness *fineness, double width)
{
    return fineness->sides ? fineness->sides
                           : (unsigned)linden_clamp(3 * sqrt(width / fineness->grain), 3, 24);
}

#endif
