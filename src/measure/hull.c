/* Quickhull (Barber, Dobkin and Huhdanpaa, 1996).  Each face lists the points outside it.  The
   furthest of those replaces the faces that it can see with a cone to their rim. */
#include "measure/hull.h"

enum { BATCH = 1 << 13 };
#define NONE UINT32_MAX

static const double tolerance = 1e-5;

typedef struct {
    uint32_t corners[3];
    uint32_t neighbours[3]; /* across the edge from each corner */
    uint32_t outside;       /* the first of its points */
    LindenVector normal;
    double offset;
    bool gone;
} Face;

typedef LINDEN_ARRAY(uint32_t) Numbers;

typedef struct {
    LindenJob *job;
    const LindenVector *points;
    uint32_t *next;       /* by point: the next one outside the same face */
    uint32_t *cone_faces; /* by point: the new face whose edge on the rim starts there */
    LINDEN_ARRAY(Face) faces;
    Numbers visible;
    double margin;
} Builder;

static double height(const Face *face, LindenVector point)
{
    return linden_dot(face->normal, point) - face->offset;
}

static void add_face(Builder *builder, uint32_t a, uint32_t b, uint32_t c,
                     const uint32_t neighbours[3])
{
    const LindenVector *p = builder->points;
    LindenVector normal =
        linden_unit(linden_cross(linden_minus(p[b], p[a]), linden_minus(p[c], p[a])));
    LINDEN_PUSH(builder->job, builder->faces,
                (Face){{a, b, c},
                       {neighbours[0], neighbours[1], neighbours[2]},
                       NONE,
                       normal,
                       linden_dot(normal, p[a]),
                       false});
}

/* Gives POINT to one of the faces from FIRST that it is outside of, if there is any. */
static void assign(Builder *builder, uint32_t point, size_t first)
{
    for (Face *face = builder->faces.at + first; face < builder->faces.at + builder->faces.count;
         face++)
        if (height(face, builder->points[point]) > builder->margin) {
            builder->next[point] = face->outside;
            face->outside = point;
            return;
        }
}

static void find_visible(Builder *builder, uint32_t start, LindenVector eye)
{
    builder->visible.count = 0;
    builder->faces.at[start].gone = true;
    LINDEN_PUSH(builder->job, builder->visible, start);
    for (size_t i = 0; i < builder->visible.count; i++)
        for (size_t k = 0; k < 3; k++) {
            uint32_t other = builder->faces.at[builder->visible.at[i]].neighbours[k];
            if (builder->faces.at[other].gone ||
                height(&builder->faces.at[other], eye) <= builder->margin * 1e-6)
                continue;
            builder->faces.at[other].gone = true;
            LINDEN_PUSH(builder->job, builder->visible, other);
        }
}

static void add_corner(Builder *builder, uint32_t start)
{
    const Face *from = &builder->faces.at[start];
    uint32_t apex = from->outside;
    for (uint32_t i = apex; i != NONE; i = builder->next[i])
        apex = height(from, builder->points[i]) > height(from, builder->points[apex]) ? i : apex;
    find_visible(builder, start, builder->points[apex]);

    size_t first = builder->faces.count;
    for (size_t i = 0; i < builder->visible.count; i++)
        for (size_t k = 0; k < 3; k++) {
            Face old = builder->faces.at[builder->visible.at[i]];
            Face *beyond = &builder->faces.at[old.neighbours[k]];
            if (beyond->gone)
                continue;
            uint32_t number = builder->cone_faces[old.corners[k]] = (uint32_t)builder->faces.count;
            for (size_t side = 0; side < 3; side++)
                if (beyond->corners[side] == old.corners[(k + 1) % 3])
                    beyond->neighbours[side] = number;
            add_face(builder, old.corners[k], old.corners[(k + 1) % 3], apex,
                     (const uint32_t[]){old.neighbours[k], number, number});
        }
    for (size_t i = first; i < builder->faces.count; i++) {
        uint32_t after = builder->cone_faces[builder->faces.at[i].corners[1]];
        builder->faces.at[i].neighbours[1] = after;
        builder->faces.at[after].neighbours[2] = (uint32_t)i;
    }
    for (size_t i = 0; i < builder->visible.count; i++)
        for (uint32_t point = builder->faces.at[builder->visible.at[i]].outside, next = 0;
             point != NONE; point = next) {
            next = builder->next[point];
            if (point != apex)
                assign(builder, point, first);
        }
}

/* Finds four points that are far from one line and one plane.  Returns how many of the three ways
   out from the first have some length. */
static size_t find_simplex(const LindenPoints *points, uint32_t corners[4], LindenVector axes[3],
                           double *size)
{
    corners[0] = 0;
    for (size_t found = 0; found < 3; found++) {
        double most = 0;
        for (uint32_t i = 0; i < points->count; i++) {
            LindenVector way = linden_minus(points->at[i], *points->at);
            for (size_t k = 0; k < found; k++)
                way = linden_along(way, axes[k], -linden_dot(way, axes[k]));
            if (linden_dot(way, way) > most) {
                most = linden_dot(way, way);
                corners[found + 1] = i;
                axes[found] = linden_unit(way);
            }
        }
        *size = found ? *size : sqrt(most);
        if (sqrt(most) <= tolerance * *size)
            return found;
    }
    return 3;
}

static void build(Builder *builder, const uint32_t simplex[4], size_t count)
{
    const LindenVector *p = builder->points;
    bool above =
        linden_dot(linden_cross(linden_minus(p[simplex[1]], *p), linden_minus(p[simplex[2]], *p)),
                   linden_minus(p[simplex[3]], *p)) > 0;
    uint32_t a = simplex[0];
    uint32_t b = simplex[above ? 2 : 1];
    uint32_t c = simplex[above ? 1 : 2];
    add_face(builder, a, b, c, (const uint32_t[]){1, 2, 3});
    add_face(builder, b, a, simplex[3], (const uint32_t[]){0, 3, 2});
    add_face(builder, c, b, simplex[3], (const uint32_t[]){0, 1, 3});
    add_face(builder, a, c, simplex[3], (const uint32_t[]){0, 2, 1});
    for (uint32_t i = 0; i < count; i++)
        assign(builder, i, 0);
    for (uint32_t i = 0; i < builder->faces.count; i++)
        if (!builder->faces.at[i].gone && builder->faces.at[i].outside != NONE)
            add_corner(builder, i);
}

/* Keeps the corners among the first COUNT points, and measures the hull. */
static void keep_corners(LindenHull *hull, const Builder *builder, size_t count)
{
    LindenPoints corners = {0};
    bool *kept = linden_zeroed(hull->job, hull->points.count, sizeof *kept);
    LindenBox box = LINDEN_NO_BOX;
    hull->volume = 0;
    for (const Face *face = builder->faces.at; face < builder->faces.at + builder->faces.count;
         face++) {
        LindenVector ways[3];
        for (size_t k = 0; k < 3 && !face->gone; k++) {
            LindenVector corner = builder->points[face->corners[k]];
            ways[k] = linden_minus(corner, *builder->points);
            if (!kept[face->corners[k]] && face->corners[k] < count)
                LINDEN_PUSH(hull->job, corners, corner);
            kept[face->corners[k]] = true;
            linden_box_add(&box, corner, 0);
        }
        hull->volume += face->gone ? 0 : linden_dot(linden_cross(ways[0], ways[1]), ways[2]) / 6;
    }
    hull->center = linden_box_center(&box);
    double inner = INFINITY;
    for (const Face *face = builder->faces.at; face < builder->faces.at + builder->faces.count;
         face++)
        inner = face->gone ? inner : linden_lesser(-height(face, hull->center), inner);
    hull->inner_square = count == hull->points.count && inner > 0 ? inner * inner : 0;
    hull->volume = count == hull->points.count ? hull->volume : 0;
    linden_free(kept);
    linden_free(hull->points.at);
    hull->points = corners;
}

void linden_hull_sift(LindenHull *hull)
{
    size_t count = hull->points.count;
    uint32_t simplex[4] = {0};
    LindenVector axes[3];
    double size = 0;
    size_t dimensions = count ? find_simplex(&hull->points, simplex, axes, &size) : 0;
    if (!dimensions) {
        hull->corners = hull->points.count = linden_min(count, 1);
        return;
    }
    /* Points that lie in a plane or on a line are given a tent over them, which is not kept. */
    for (; dimensions < 3; dimensions++) {
        axes[dimensions] = dimensions == 1 ? linden_across(*axes) : linden_cross(axes[0], axes[1]);
        simplex[dimensions + 1] = (uint32_t)hull->points.count;
        LINDEN_PUSH(hull->job, hull->points,
                    linden_along(hull->points.at[0], axes[dimensions], size));
    }
    Builder builder = {hull->job, hull->points.at,
                       linden_allocate(hull->job, hull->points.count, sizeof(uint32_t)),
                       linden_zeroed(hull->job, hull->points.count, sizeof(uint32_t)),
                       .margin = tolerance * size};
    build(&builder, simplex, count);
    keep_corners(hull, &builder, count);
    hull->corners = hull->points.count;
    LINDEN_FREE_EACH(builder.next, builder.cone_faces, builder.faces.at, builder.visible.at);
}

void linden_hull_add(LindenHull *hull, LindenVector point)
{
    LindenVector way = linden_minus(point, hull->center);
    if (linden_dot(way, way) < hull->inner_square)
        return;
    LINDEN_PUSH(hull->job, hull->points, point);
    if (hull->points.count > BATCH + 16 * hull->corners)
        linden_hull_sift(hull);
}
