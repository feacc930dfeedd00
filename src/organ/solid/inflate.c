/* A point rises by how far it is from the rim.  The plain distance has a crease down the middle, so
   this takes a mean over all the rim, in which the near parts count most. */
#include "organ/solid/inflate.h"

#include "core/base/index.h"
#include "organ/refine.h"

typedef struct {
    uint64_t key[1]; /* its ends, the lesser first */
    LindenVector ends[2];
    unsigned triangles;
} Edge;

typedef struct {
    LINDEN_ARRAY(Edge) edges;
    double longest; /* of the mesh's edges */
    double deepest; /* of its depths */
} Rim;

static Rim find_rim(LindenJob *job, const LindenMesh *mesh)
{
    Rim rim = {.longest = 0};
    LindenIndex index = {0};
    for (size_t i = 0; i < mesh->indices.count; i++) {
        uint64_t a = mesh->indices.at[i];
        uint64_t b = mesh->indices.at[i % 3 == 2 ? i - 2 : i + 1];
        Edge like = {{a < b ? a << 32 | b : b << 32 | a},
                     {mesh->vertices.at[a].position, mesh->vertices.at[b].position},
                     0};
        size_t place = LINDEN_FIND_KEY(job, index, rim.edges, like);
        LINDEN_CERTAIN(rim.edges.at);
        rim.edges.at[place].triangles++;
        rim.longest = linden_greater(linden_distance(like.ends[0], like.ends[1]), rim.longest);
    }
    linden_free(index.slots);
    size_t kept = 0;
    for (size_t i = 0; i < rim.edges.count; i++)
        if (rim.edges.at[i].triangles == 1)
            rim.edges.at[kept++] = rim.edges.at[i];
    rim.edges.count = kept;
    return rim;
}

/* Returns 0 on the rim, and otherwise about the distance to it.  OUTWARD is the way that this
 * falls. */
static double depth_at(const Rim *rim, LindenVector point, LindenVector *outward)
{
    double sum = 0;
    LindenVector slope = {0, 0, 0};
    LindenVector normal = {0, 0, 0}; /* of the rim, if the point is on it */
    for (const Edge *edge = rim->edges.at; edge != rim->edges.at + rim->edges.count; edge++) {
        LindenVector run = linden_minus(edge->ends[1], edge->ends[0]);
        LindenVector gap =
            linden_minus(linden_along(edge->ends[0], run,
                                      linden_share_along(edge->ends[0], edge->ends[1], point)),
                         point);
        double distance = linden_length(gap);
        if (distance < 1e-7 * rim->longest) {
            normal = linden_plus(normal, linden_unit((LindenVector){run.y, -run.x, 0}));
            sum = INFINITY;
            continue;
        }
        double weight = linden_length(run) / (distance * distance * distance);
        sum += weight;
        slope = linden_along(slope, gap, weight / (distance * distance));
    }
    /* Beside a straight rim the sum is 2 over the square of the distance. */
    double depth = sqrt(2 / sum);
    *outward = depth > 0 ? linden_times(slope, 1.5 * depth / sum) : linden_unit(normal);
    return depth;
}

/* An edge across a narrow place needs a vertex to rise, and the steep part by the rim needs more.
 */
static LindenSplit split_by_rim(const void *data, const LindenVertex *a, const LindenVertex *b)
{
    const Rim *rim = data;
    LindenVector outward;
    double length = linden_distance(a->position, b->position);
    if (length < rim->longest / 3)
        return (LindenSplit){0, 0};
    double nearer =
        fmin(depth_at(rim, a->position, &outward), depth_at(rim, b->position, &outward));
    bool needed =
        nearer == 0 && depth_at(rim, linden_between(a->position, b->position, 0.5), &outward) > 0;
    return (LindenSplit){needed ? length : 0, 0.5};
}

void linden_inflate(LindenJob *job, LindenMesh *mesh, double thickness)
{
    Rim rim = find_rim(job, mesh);
    linden_refine(job, mesh, split_by_rim, &rim);
    size_t count = mesh->vertices.count;
    for (LindenVertex *v = mesh->vertices.at; v < mesh->vertices.at + count; v++) {
        v->position.z = depth_at(&rim, v->position, &v->normal);
        rim.deepest = linden_greater(v->position.z, rim.deepest);
    }
    /* Across the organ, the height follows a quarter of an ellipse.  The two sides share the rim.
     */
    uint32_t *twins = linden_allocate(job, count, sizeof *twins);
    for (size_t i = 0; i < count; i++) {
        LindenVertex *v = &mesh->vertices.at[i];
        double off_middle = 1 - linden_clamp(v->position.z / rim.deepest, 0, 1);
        double height = sqrt(1 - off_middle * off_middle);
        v->position.z = thickness / 2 * height;
        v->normal =
            linden_unit(linden_along((LindenVector){0, 0, height}, v->normal,
                                     thickness / 2 * off_middle / fmax(rim.deepest, 1e-300)));
        twins[i] = (uint32_t)(height > 0 ? mesh->vertices.count : i);
        if (height > 0) {
            LindenVertex twin = *v;
            twin.position.z = -twin.position.z;
            twin.normal.z = -twin.normal.z;
            LINDEN_PUSH(job, mesh->vertices, twin);
        }
    }
    for (size_t i = 0, end = mesh->indices.count; i < end; i += 3)
        linden_mesh_triangle(job, mesh, twins[mesh->indices.at[i]], twins[mesh->indices.at[i + 2]],
                             twins[mesh->indices.at[i + 1]]);
    LINDEN_FREE_EACH(twins, rim.edges.at);
}
