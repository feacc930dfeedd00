/* Spheres, discs, blades and polygons as outlines and as triangles. */
#ifndef LINDEN_TRIANGULATE_H
#define LINDEN_TRIANGULATE_H

#include "core/turtle/primitive.h"
#include "shape/mesh.h"

/* Room to make outlines in.  All zeros at first. */
typedef struct {
    LindenMesh mesh;
    LindenPrimitives records;
} LindenOutline;

/* A disc, blade or polygon as a polygon, which holds until OUTLINE is used again.  A circle
   gets SIDES sides, and a blade as many along its length. */
const LindenPrimitive *linden_outline(LindenJob *job, const LindenPrimitive *primitive,
                                      unsigned sides, LindenOutline *outline);
void linden_outline_free(LindenOutline *outline);

/* Replaces MESH's contents. */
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
