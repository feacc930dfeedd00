#include "check.h"
#include "core/base/clip.h"

/* The signed area of the COUNT CORNERS, once they are cut down to PLANE. */
static double clipped_area(LindenJob *job, const LindenVector *corners, size_t count,
                           LindenHalfPlane plane)
{
    LindenPoints contour = {0};
    LindenPoints spare = {0};
    for (size_t i = 0; i < count; i++)
        LINDEN_PUSH(job, contour, corners[i]);
    linden_clip_contour(job, &contour, plane, &spare);
    double area = 0;
    for (size_t i = 0; i < contour.count; i++)
        area += linden_cross(contour.at[i], contour.at[(i + 1) % contour.count]).z / 2;
    return area;
}

void test_clipping(LindenJob *job)
{
    const LindenVector square[] = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}};
    const LindenVector clockwise[] = {{0, 2, 0}, {2, 2, 0}, {2, 0, 0}, {0, 0, 0}};
    const LindenVector arch[] = {{0, 0, 0}, {1, 0, 0}, {1, 2, 0}, {2, 2, 0},
                                 {2, 0, 0}, {3, 0, 0}, {3, 3, 0}, {0, 3, 0}};
    check_near("clipping halves a square", 2,
               clipped_area(job, square, 4, (LindenHalfPlane){1, 0, 1}));
    check_near("clipping keeps what is inside", 4,
               clipped_area(job, square, 4, (LindenHalfPlane){1, 0, 2}));
    check_near("clipping drops what is outside", 0,
               clipped_area(job, square, 4, (LindenHalfPlane){1, 0, -1}));
    check_near("clipping keeps the winding", -2,
               clipped_area(job, clockwise, 4, (LindenHalfPlane){0, 1, 1}));
    check_near("clipping through two corners", 2,
               clipped_area(job, square, 4, linden_left_side(square[0], square[2])));
    check_near("clipping an arch leaves its two feet", 2,
               clipped_area(job, arch, 8, (LindenHalfPlane){0, 1, 1}));

    LindenVector ends[] = {{0, 0, 0}, {4, 4, 8}};
    check("a segment that crosses is kept", linden_clip_ends(ends, (LindenHalfPlane){1, 0, 1}));
    check_near("and is cut, in depth too", 0, linden_distance(ends[1], (LindenVector){1, 1, 2}));
    check("a segment outside is dropped", !linden_clip_ends(ends, (LindenHalfPlane){-1, 0, -2}));
}
