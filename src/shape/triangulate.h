/* Spheres, discs, blades and polygons as outlines and as triangles. */
#ifndef LINDEN_TRIANGULATE_H
#define LINDEN_TRIANGULATE_H

#include "core/turtle/primitive.h"
#include "shape/mesh.h"

/* Both replace MESH's contents.  A circle gets SIDES sides, and a blade as many
   along its length.  A sphere has no outline of its own. */
void linden_outline(LindenJob *job, const LindenPrimitive *primitive, unsigned sides,
                    LindenMesh *mesh);
void linden_triangulate(LindenJob *job, const LindenPrimitive *primitive, unsigned sides,
                        LindenMesh *mesh);

/* A ball that holds a primitive other than a stem. */
LindenCluster linden_ball_round(const LindenPrimitive *primitive);

/* Enough sides for a circle of RADIUS pixels to look round. */
static inline unsigned linden_sides_for(double radius)
{
    return (unsigned)linden_clamp(4 * sqrt(radius), 4, 96);
}

#endif
