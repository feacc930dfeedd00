#include "check.h"
#include "core/shape/polygon.h"
#include "core/turtle/contour.h"

/* The area of the triangles for a polygon, none counted as negative.  Its COUNT CORNERS are in
   contours of SIDES each. */
static double area_of(LindenJob *job, const LindenVector *corners, size_t count, size_t sides,
                      bool even_odd)
{
    LindenPrimitives records = {0};
    LindenContours contours =
        linden_begin_contours(job, &records, (LindenPrimitive){.even_odd = even_odd});
    for (size_t i = 0; i < count; i++) {
        linden_add_corner(&contours, corners[i]);
        if (i % sides == sides - 1)
            linden_end_contour(&contours);
    }
    linden_end_contours(&contours);
    LindenMesh mesh = {0};
    linden_triangulate_polygon(job, records.at, &mesh);
    double area = 0;
    for (size_t i = 0; i < mesh.indices.count; i += 3) {
        LindenVector p[3];
        for (size_t k = 0; k < 3; k++)
            p[k] = mesh.vertices.at[mesh.indices.at[i + k]].position;
        LindenVector normal = linden_cross(linden_minus(p[1], p[0]), linden_minus(p[2], p[0]));
        area += sqrt(linden_dot(normal, normal)) / 2;
    }
    return area;
}

void test_triangulation(LindenJob *job)
{
    const LindenVector arch[] = {{0, 0, 0}, {1, 0, 0}, {1, 2, 0}, {2, 2, 0},
                                 {2, 0, 0}, {3, 0, 0}, {3, 3, 0}, {0, 3, 0}};
    const LindenVector nested[] = {{0, 0, 0}, {3, 0, 0}, {3, 3, 0}, {0, 3, 0},
                                   {1, 1, 0}, {2, 1, 0}, {2, 2, 0}, {1, 2, 0}};
    const LindenVector holed[] = {{0, 0, 0}, {3, 0, 0}, {3, 3, 0}, {0, 3, 0},
                                  {1, 2, 0}, {2, 2, 0}, {2, 1, 0}, {1, 1, 0}};
    const LindenVector bow_tie[] = {{0, 0, 0}, {2, 2, 0}, {2, 0, 0}, {0, 2, 0}};
    const LindenVector tilted[] = {{0, 0, 0}, {0, 0, 1}, {3, 4, 1}, {3, 4, 0}};
    const LindenVector straight[] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {2, 1, 0}, {0, 1, 0}};
    check_near("triangles for a concave polygon", 7, area_of(job, arch, 8, 8, false));
    check_near("triangles round a hole", 8, area_of(job, holed, 8, 4, false));
    check_near("by the nonzero rule, a like contour is no hole", 9,
               area_of(job, nested, 8, 4, false));
    check_near("by the even-odd rule it is", 8, area_of(job, nested, 8, 4, true));
    check_near("triangles for a polygon that crosses itself", 2,
               area_of(job, bow_tie, 4, 4, false));
    check_near("triangles for a polygon seen edge on", 5, area_of(job, tilted, 4, 4, false));
    check_near("triangles past a corner in a straight side", 2,
               area_of(job, straight, 5, 5, false));
}
