/* Stems are not cut into triangles.  A stem is the union of the spheres along it,
   and the one that comes nearest the eye at a sample is found in closed form, so
   its outline and shading are exact at any size. */
#include "draw/shaded/scan.h"

LINDEN_INLINE bool in_front(const LindenScan *scan, size_t index, double depth)
{
    return (float)depth > scan->depth[index];
}

LINDEN_INLINE void put(LindenScan *scan, size_t index, int x, int y, double depth, double right,
                       double up)
{
    LindenSample surface = scan->surface;
    surface.normal[0] = (int16_t)(linden_clamp(right, -1, 1) * INT16_MAX);
    surface.normal[1] = (int16_t)(linden_clamp(up, -1, 1) * INT16_MAX);
    if (scan->veil) {
        scan->veil(scan, x, y, (float)depth, surface);
        return;
    }
    scan->depth[index] = (float)depth;
    if (scan->surfaces)
        scan->surfaces[index] = surface;
}

/* Tries the sphere at T along the stem, which starts at A and changes by D. */
LINDEN_INLINE void try_sphere(LindenScan *scan, const LindenSpot *a, const LindenSpot *d, double t,
                              size_t index, int x, int y)
{
    double radius = a->scale + d->scale * t;
    double right = x + 0.5 - a->x - d->x * t;
    double down = y + 0.5 - a->y - d->y * t;
    double rest = radius * radius - right * right - down * down;
    if (rest <= 0)
        return;
    double depth = a->z + d->z * t + sqrt(rest);
    if (in_front(scan, index, depth))
        put(scan, index, x, y, depth, right / radius, -down / radius);
}

void linden_scan_stem(LindenScan *scan, LindenSpot a, LindenSpot b)
{
    if (fabs(b.x - a.x) + fabs(b.y - a.y) > 4000 && !linden_clip_segment(&scan->camera, &a, &b))
        return;
    double reach = linden_greater(a.scale, b.scale);
    LindenSpot d = {b.x - a.x, b.y - a.y, b.z - a.z, b.scale - a.scale};
    /* The squared half-chord at T is a parabola in T that opens downward by BOW. */
    double bow = d.x * d.x + d.y * d.y - d.scale * d.scale;
    bool end_on = bow < 1e-9;
    double lean = end_on ? 0 : d.z / sqrt(d.z * d.z + bow);
    double inverse = end_on ? 0 : 1 / bow;
    scan->surface.sheet = false;
    LINDEN_EACH_ROW (y, &scan->rows, linden_lesser(a.y, b.y) - reach,
                     linden_greater(a.y, b.y) + reach) {
        double span[2];
        linden_row_span(&a, &b, y + 0.5, reach, span);
        size_t row = (size_t)(y - scan->rows.top) * (size_t)scan->width;
        double qy = y + 0.5 - a.y;
        for (int x = linden_pixel_from(span[0], 0, scan->width),
                 end = linden_pixel_from(span[1], 0, scan->width);
             x < end; x++) {
            size_t index = row + (size_t)x;
            if (end_on) {
                bool first = a.scale > b.scale || (d.scale == 0 && d.z < 0);
                try_sphere(scan, &a, &d, first ? 0 : 1, index, x, y);
                continue;
            }
            double qx = x + 0.5 - a.x;
            double middle = (a.scale * d.scale + qx * d.x + qy * d.y) * inverse;
            double spread = middle * middle + (a.scale * a.scale - qx * qx - qy * qy) * inverse;
            if (spread > 0)
                try_sphere(scan, &a, &d, linden_clamp(middle + lean * sqrt(spread), 0, 1), index, x,
                           y);
        }
    }
}

/* Where the edge from P to Q crosses height Y; the same for both triangles that share it. */
static void cross_edge(LindenVector p, LindenVector q, double y, double span[2])
{
    if ((p.y <= y) == (q.y <= y))
        return;
    LindenVector low = p.y < q.y ? p : q;
    LindenVector high = p.y < q.y ? q : p;
    double x = low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y);
    span[0] = linden_lesser(x, span[0]);
    span[1] = linden_greater(x, span[1]);
}

/* The vertices are in the picture's terms already. */
static void scan_triangle(LindenScan *scan, const LindenVertex *a, const LindenVertex *b,
                          const LindenVertex *c)
{
    LindenVector p = a->position;
    LindenVector u = linden_minus(b->position, p);
    LindenVector v = linden_minus(c->position, p);
    double area = u.x * v.y - u.y * v.x;
    if (area == 0)
        return;
    LINDEN_EACH_ROW (y, &scan->rows, p.y + linden_lesser(0, linden_lesser(u.y, v.y)),
                     p.y + linden_greater(0, linden_greater(u.y, v.y))) {
        double span[2] = {INFINITY, -INFINITY};
        cross_edge(p, b->position, y + 0.5, span);
        cross_edge(b->position, c->position, y + 0.5, span);
        cross_edge(c->position, p, y + 0.5, span);
        size_t row = (size_t)(y - scan->rows.top) * (size_t)scan->width;
        for (int x = linden_pixel_from(span[0], 0, scan->width),
                 end = linden_pixel_from(span[1], 0, scan->width);
             x < end; x++) {
            double s = ((x + 0.5 - p.x) * v.y - (y + 0.5 - p.y) * v.x) / area;
            double t = ((y + 0.5 - p.y) * u.x - (x + 0.5 - p.x) * u.y) / area;
            double depth = p.z + u.z * s + v.z * t;
            if (!in_front(scan, row + (size_t)x, depth))
                continue;
            LindenVector n = {0};
            if (scan->surfaces)
                n = linden_unit(linden_along(
                    linden_along(linden_times(a->normal, 1 - s - t), b->normal, s), c->normal, t));
            /* With y down, a triangle seen from its front has negative area. */
            put(scan, row + (size_t)x, x, y, depth, area < 0 ? n.x : -n.x, area < 0 ? n.y : -n.y);
        }
    }
}

void linden_scan_sheet(LindenScan *scan, const LindenPrimitive *primitive, double radius)
{
    LindenMesh *mesh = &scan->mesh;
    linden_triangulate(scan->job, primitive,
                       linden_sides_for(scan->surfaces ? radius / 4 : radius / 12), mesh);
    for (LindenVertex *v = mesh->vertices.at; v && v < mesh->vertices.at + mesh->vertices.count;
         v++) {
        LindenSpot spot = linden_project(&scan->camera, v->position);
        *v = (LindenVertex){{spot.x, spot.y, spot.z}, linden_into(&scan->camera.axes, v->normal)};
    }
    scan->surface.sheet = true;
    const LindenVertex *vertices = mesh->vertices.at;
    for (size_t i = 0; vertices && i < mesh->indices.count; i += 3)
        scan_triangle(scan, &vertices[mesh->indices.at[i]], &vertices[mesh->indices.at[i + 1]],
                      &vertices[mesh->indices.at[i + 2]]);
}
