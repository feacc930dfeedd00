/* Each place is given a height, and then a share of the way along the contour at that height. */
#include "organ/solid/spread.h"

#include <stdlib.h>

enum { BANDS = 512 };

/* Where the contour crosses one triangle. */
typedef struct {
    LindenVertex ends[2];
    LindenVector up;
    double order; /* along the contour */
} Crossing;

typedef struct {
    LindenJob *job;
    const LindenMesh *mesh;
    double *heights; /* by vertex */
    bool mapped;
    double below[BANDS + 1]; /* the area under each height */
    LINDEN_ARRAY(Crossing) contour;
} Surface;

static void find_heights(Surface *surface)
{
    const LindenVertex *vertices = surface->mesh->vertices.at;
    size_t count = surface->mesh->vertices.count;
    LindenBox box = LINDEN_NO_BOX; /* of v and y */
    for (size_t i = 0; i < count; i++)
        linden_box_add(&box, (LindenVector){vertices[i].v, vertices[i].position.y, 0}, 0);
    surface->mapped = box.high.x > box.low.x;
    surface->heights = linden_allocate(surface->job, count, sizeof(double));
    for (size_t i = 0; i < count; i++)
        surface->heights[i] = linden_clamp(
            surface->mapped ? (vertices[i].v - box.low.x) / (box.high.x - box.low.x)
                            : (vertices[i].position.y - box.low.y) / (box.high.y - box.low.y),
            0, 1);
}

/* A triangle's area is taken to lie evenly between its lowest and highest corners. */
static void sum_areas(Surface *surface)
{
    const LindenMesh *mesh = surface->mesh;
    for (size_t i = 0; i < mesh->indices.count / 3; i++) {
        const uint32_t *corners = mesh->indices.at + 3 * i;
        const double *h = surface->heights;
        double low = BANDS * fmin(h[corners[0]], fmin(h[corners[1]], h[corners[2]]));
        double high = BANDS * fmax(h[corners[0]], fmax(h[corners[1]], h[corners[2]]));
        double area = linden_length(linden_mesh_face(mesh, i));
        for (size_t band = (size_t)low; high > low && (double)band < high; band++)
            surface->below[band + 1] +=
                area * (fmin(high, (double)band + 1) - fmax(low, (double)band)) / (high - low);
    }
    for (size_t band = 0; band < BANDS; band++)
        surface->below[band + 1] += surface->below[band];
}

static double area_below(const Surface *surface, double height)
{
    size_t band = linden_min((size_t)(height * BANDS), BANDS - 1);
    const double *at = &surface->below[band];
    return at[0] + (at[1] - at[0]) * (height * BANDS - (double)band);
}

static double height_over(const Surface *surface, double area)
{
    size_t band = 0;
    while (band + 1 < BANDS && surface->below[band + 1] < area)
        band++;
    const double *at = &surface->below[band];
    return ((double)band + linden_clamp((area - at[0]) / (at[1] - at[0]), 0, 1)) / BANDS;
}

static LindenVertex vertex_between(const LindenVertex *a, const LindenVertex *b, double t)
{
    return (LindenVertex){linden_between(a->position, b->position, t),
                          linden_between(a->normal, b->normal, t),
                          (float)(a->u + (b->u - a->u) * t), a->v};
}

static double order_of(const Surface *surface, const LindenVertex *vertex)
{
    return surface->mapped ? vertex->u : atan2(vertex->position.x, vertex->position.z);
}

static void add_crossing(Surface *surface, const uint32_t corners[3], double height)
{
    const LindenVertex *vertices = surface->mesh->vertices.at;
    LindenVertex ends[2];
    size_t count = 0;
    LindenVector up = {0, 0, 0};
    for (size_t k = 0; k < 3; k++) {
        uint32_t a = corners[k];
        uint32_t b = corners[(k + 1) % 3];
        double rise = surface->heights[b] - surface->heights[a];
        if ((surface->heights[a] < height) == (surface->heights[b] < height) || count == 2)
            continue;
        ends[count++] =
            vertex_between(&vertices[a], &vertices[b], (height - surface->heights[a]) / rise);
        up = linden_times(linden_minus(vertices[b].position, vertices[a].position), rise);
    }
    if (count < 2)
        return;
    bool reversed = order_of(surface, &ends[1]) < order_of(surface, &ends[0]);
    LindenVector run = linden_unit(linden_minus(ends[1].position, ends[0].position));
    LINDEN_PUSH(surface->job, surface->contour,
                (Crossing){{ends[reversed], ends[!reversed]},
                           linden_unit(linden_along(up, run, -linden_dot(up, run))),
                           order_of(surface, &ends[0]) + order_of(surface, &ends[1])});
}

/* The two sides of a thick leaf have the same u, so the upper comes first. */
static int compare_crossings(const void *left, const void *right)
{
    const Crossing *a = left;
    const Crossing *b = right;
    double difference =
        a->order != b->order ? a->order - b->order : b->ends->position.z - a->ends->position.z;
    return (difference > 0) - (difference < 0);
}

static double crossing_length(const Crossing *crossing)
{
    return linden_distance(crossing->ends[0].position, crossing->ends[1].position);
}

/* Returns its length. */
static double trace_contour(Surface *surface, double height)
{
    surface->contour.count = 0;
    for (size_t i = 0; i < surface->mesh->indices.count; i += 3)
        add_crossing(surface, surface->mesh->indices.at + i, height);
    if (surface->contour.count)
        qsort(surface->contour.at, surface->contour.count, sizeof(Crossing), compare_crossings);
    double length = 0;
    for (size_t i = 0; i < surface->contour.count; i++)
        length += crossing_length(&surface->contour.at[i]);
    return length;
}

static LindenSurfacePlace place_along(const Surface *surface, double distance, double height)
{
    const Crossing *crossing = surface->contour.at;
    for (; crossing + 1 < surface->contour.at + surface->contour.count &&
           distance > crossing_length(crossing);
         crossing++)
        distance -= crossing_length(crossing);
    LindenVertex at = vertex_between(&crossing->ends[0], &crossing->ends[1],
                                     linden_clamp(distance / crossing_length(crossing), 0, 1));
    return (LindenSurfacePlace){at.position, linden_unit(at.normal), crossing->up, height};
}

LindenSurfacePlaces linden_spread_over(LindenJob *job, const LindenMesh *mesh, LindenSpreading how)
{
    const double golden_turn = 0.3819660112501051;
    Surface surface = {.job = job, .mesh = mesh};
    find_heights(&surface);
    sum_areas(&surface);
    double first = area_below(&surface, how.from);
    double last = area_below(&surface, how.to);
    size_t each = linden_max(how.rows, 1); /* at one height */
    size_t tiers = (how.count + each - 1) / each;
    LindenSurfacePlaces places = {0};
    for (size_t tier = 0; tier < tiers; tier++, job->poll(job)) {
        double share = ((double)tier + 0.5) / (double)tiers;
        double height = how.rows ? how.from + (how.to - how.from) * share
                                 : height_over(&surface, first + (last - first) * share);
        double length = trace_contour(&surface, height);
        for (size_t row = 0; length > 0 && row < each && places.count < how.count; row++) {
            double turn =
                how.rows ? (double)row / (double)each : fmod((double)tier * golden_turn, 1);
            LINDEN_PUSH(job, places, place_along(&surface, turn * length, height));
        }
    }
    LINDEN_FREE_EACH(surface.heights, surface.contour.at);
    return places;
}
