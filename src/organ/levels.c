#include "organ/levels.h"

#include "core/base/random.h"
#include "core/shape/limbs.h"
#include "core/shape/sizes.h"
#include "core/shape/thinning.h"
#include "core/turtle/recorder.h"

#include <dlfcn.h>
#include <meshoptimizer.h>

enum { FACETS = 4, BINS = 6 * FACETS * FACETS + 6, GRAINS_TO_AN_ERROR = 3 };

/* The furthest point from a centre in each of a cube's facets, and along each axis. */
typedef struct {
    LindenVector center;
    LindenTip tips[BINS];
    double reaches[BINS];
} Crown;

static void offer(Crown *crown, size_t bin, double reach, LindenTip tip)
{
    if (reach + tip.girth >= crown->reaches[bin]) {
        crown->reaches[bin] = nextafter(reach + tip.girth, INFINITY);
        crown->tips[bin] = tip;
    }
}

static void add_tip(Crown *crown, LindenVector point, double girth)
{
    LindenVector out = linden_minus(point, crown->center);
    const double parts[] = {out.x, out.y, out.z};
    size_t axis = 0;
    for (size_t k = 0; k < 3; k++) {
        offer(crown, BINS - 6 + 2 * k + (parts[k] < 0), fabs(parts[k]), (LindenTip){point, girth});
        axis = fabs(parts[k]) > fabs(parts[axis]) ? k : axis;
    }
    size_t bin = 2 * axis + (parts[axis] < 0);
    for (size_t k = 1; k < 3; k++)
        bin = bin * FACETS +
              (size_t)linden_clamp((parts[(axis + k) % 3] / fabs(parts[axis]) + 1) * FACETS / 2, 0,
                                   FACETS - 1);
    offer(crown, bin, linden_length(out), (LindenTip){point, girth});
}

static void keep_tips(LindenJob *job, LindenOrgan *organ, const Crown *crown)
{
    for (size_t i = 0; i < BINS; i++)
        if (crown->reaches[i] > 0)
            LINDEN_PUSH(job, organ->tips, crown->tips[i]);
    if (!(organ->ball.radius > 0 && organ->ball.radius < 1e30))
        linden_fail(job, "an organ must have some size, under the limit of 1e30");
}

/* The volume that MESH, of AREA, encloses; or 0 if it is open.  The normals of a closed surface sum
   to nothing. */
static double enclosed_volume(const LindenMesh *mesh, double area)
{
    LindenVector sum = {0, 0, 0};
    double volume = 0;
    for (size_t i = 0; i < mesh->indices.count / 3; i++) {
        LindenVector face = linden_mesh_face(mesh, i);
        sum = linden_plus(sum, face);
        volume += linden_dot(face, linden_minus(mesh->vertices.at[mesh->indices.at[3 * i]].position,
                                                mesh->vertices.at->position)) /
                  6;
    }
    return linden_length(sum) > 1e-6 * area || volume < 1e-4 * area * sqrt(area) ? 0 : volume;
}

/* A sheet that has lost its lobes is enlarged to cover what it did. */
static LindenLevel level_of(LindenJob *job, const LindenOrgan *organ, const uint32_t *indices,
                            size_t count, double grain)
{
    const LindenMesh *exact = &organ->levels->mesh;
    LindenMesh mesh =
        linden_mesh_of(job, exact->vertices.at, exact->vertices.count, indices, count);
    double gain = organ->sheet && count < 60
                      ? linden_clamp(sqrt(2 * organ->area / linden_mesh_area(&mesh)), 0.8, 1.25)
                      : 1;
    for (size_t i = 0; i < mesh.vertices.count && gain != 1; i++)
        mesh.vertices.at[i].position =
            linden_between(organ->ball.center, mesh.vertices.at[i].position, gain);
    uint32_t *sources = linden_allocate(job, mesh.vertices.count, sizeof *sources);
    for (size_t i = 0; i < count; i++)
        sources[mesh.indices.at[i]] = indices[i];
    return (LindenLevel){.grain = grain, .mesh = mesh, .sources = sources};
}

/* The library is opened on demand: see configure.ac. */
static void *find_in_meshoptimizer(LindenJob *job, const char *name)
{
    void *library = dlopen(LINDEN_MESHOPTIMIZER, RTLD_LAZY);
    void *function = library ? dlsym(library, name) : NULL;
    if (!function)
        linden_fail(job, "organs need the library %s, which cannot be loaded",
                    LINDEN_MESHOPTIMIZER);
    return function;
}

#define MESHOPT(name) ((__typeof__(meshopt_##name) *)find_in_meshoptimizer(job, "meshopt_" #name))

/* Arguments that later versions of the library have gained, with their commas. */
#if MESHOPTIMIZER_VERSION >= 180
#define NO_OPTIONS 0,
#else
#define NO_OPTIONS
#endif
#if MESHOPTIMIZER_VERSION >= 250
#define NO_LOCKS NULL,
#else
#define NO_LOCKS
#endif

/* Each level is made from the last, with twice its error. */
static void simplify(LindenJob *job, LindenOrgan *organ)
{
    const LindenMesh *exact = &organ->levels->mesh;
    size_t vertices = exact->vertices.count;
    size_t count = exact->indices.count;
    double area = linden_mesh_area(exact);
    float(*points)[3] = linden_allocate(job, vertices, sizeof *points);
    for (size_t i = 0; i < vertices; i++)
        linden_to_floats(points[i], linden_times(linden_minus(exact->vertices.at[i].position,
                                                              organ->ball.center),
                                                 1 / organ->ball.radius));
    double extent = MESHOPT(simplifyScale)(*points, vertices, sizeof *points);
    uint32_t *indices = memcpy(linden_allocate(job, count, sizeof *indices), exact->indices.at,
                               count * sizeof *indices);
    uint32_t *fewer = linden_allocate(job, count, sizeof *fewer);
    for (int level = 1; level < LINDEN_LEVELS - 1; level++, job->poll(job)) {
        double error = ldexp(0.5, level - (LINDEN_LEVELS - 2));
        size_t least = linden_min(count, organ->sheet ? 6 : 24);
        size_t made = MESHOPT(simplify)(fewer, indices, count, *points, vertices, sizeof *points,
                                        least, (float)(error / extent), NO_OPTIONS NULL);
        /* Its estimate of the error can miss a whole corner of a flat sheet. */
        LindenMesh trial = {.vertices = exact->vertices, .indices = {fewer, made, made}};
        if (fabs(linden_mesh_area(&trial) - area) >
            error * (4 * organ->ball.radius * organ->ball.radius + 2 * area))
            memcpy(fewer, indices, (made = count) * sizeof *indices);
        /* Seams and loose parts can keep that from going far. */
        size_t plenty = 3 * (size_t)(16 + 8 / error / error);
        if (made > plenty)
            made = MESHOPT(simplifySloppy)(fewer, indices, count, *points, vertices, sizeof *points,
                                           NO_LOCKS plenty, 1, NULL);
        if (made < 3 || made > count * 9 / 10)
            continue;
        memcpy(indices, fewer, (count = made) * sizeof *indices);
        organ->levels[organ->level_count++] =
            level_of(job, organ, indices, count, GRAINS_TO_AN_ERROR * error * organ->ball.radius);
    }
    linden_free(points);
    linden_free(indices);
    linden_free(fewer);
}

void linden_finish_mesh_organ(LindenJob *job, LindenOrgan *organ)
{
    const LindenMesh *mesh = &organ->levels->mesh;
    double area = linden_mesh_area(mesh);
    if (!(area > 0))
        linden_fail(job, "the organ has no surface");
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < mesh->indices.count; i++)
        linden_box_add(&box, mesh->vertices.at[mesh->indices.at[i]].position, 0);
    Crown crown = {.center = organ->ball.center = linden_box_center(&box)};
    for (size_t i = 0; i < mesh->indices.count; i++) {
        LindenVector point = mesh->vertices.at[mesh->indices.at[i]].position;
        add_tip(&crown, point, 0);
        organ->ball.radius =
            linden_greater(linden_distance(point, crown.center), organ->ball.radius);
    }
    keep_tips(job, organ, &crown);
    organ->sizes.bulk = organ->sheet ? 0 : enclosed_volume(mesh, area);
    organ->sheet = organ->sizes.bulk == 0;
    organ->sizes.area = organ->sheet ? area : 0;
    organ->area = area / (organ->sheet ? 2 : 4);
    organ->count = 1;
    organ->topology = mesh->vertices.count;
    for (size_t i = 0; i < mesh->indices.count; i++)
        organ->topology = linden_mix(organ->topology + mesh->indices.at[i]);
    organ->level_count = 1;
    simplify(job, organ);
}

static void add_member_tips(LindenJob *job, Crown *crown, const LindenPrimitive *p,
                            LindenScratch *scratch)
{
    if (linden_is_round(p)) {
        add_tip(crown, p->origin, p->width[0] / 2);
        add_tip(crown, p->end, p->width[1] / 2);
    } else if (p->shape == LINDEN_ORGAN) {
        LindenPlacing placing = linden_placing_of(p);
        const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
        /* Of a member that is small beside the group, the six along its axes will do. */
        bool small = 20 * linden_ball_round(p).radius < linden_distance(p->origin, crown->center);
        for (size_t i = small && organ->tips.count > 6 ? organ->tips.count - 6 : 0;
             i < organ->tips.count; i++)
            add_tip(crown, linden_placed(&placing, organ->tips.at[i].point),
                    organ->tips.at[i].girth * linden_length(placing.frame.x));
    } else {
        const LindenMesh *mesh =
            linden_surface(job, p, linden_ball_round(p).radius / 4, 0, scratch).mesh;
        for (size_t i = 0; i < mesh->vertices.count; i++)
            add_tip(crown, mesh->vertices.at[i].position, 0);
    }
}

static void note_member(LindenOrgan *organ, const LindenPrimitive *p)
{
    const LindenOrgan *inner = p->shape == LINDEN_ORGAN ? LINDEN_ORGAN_TAIL(p)->organ : NULL;
    LINDEN_CERTAIN(inner || p->shape != LINDEN_ORGAN);
    LindenColor color = p->material && p->material->color ? p->material->color
                        : p->plain                        ? 0xFF
                                                          : p->color;
    LindenCluster ball = linden_ball_round(p);
    organ->ball.radius = linden_greater(
        linden_distance(ball.center, organ->ball.center) + ball.radius, organ->ball.radius);
    organ->area += linden_shadow_area(p);
    organ->count += inner ? inner->count : 1;
    organ->depth = (unsigned)linden_max(organ->depth, inner ? inner->depth + 1 : 1);
    organ->topology =
        linden_mix(organ->topology + linden_mix(inner ? inner->topology : p->shape) +
                   (p->shape == LINDEN_POLYGON ? p->corner_count : linden_records(p)));
    organ->textured |= linden_has_texture(p);
    organ->translucent |= linden_channel(color, 3) < 255 || (inner && inner->translucent);
}

static void join_limbs(LindenJob *job, LindenOrgan *organ)
{
    LindenPrimitives *drawn = &organ->as_drawn;
    LindenRecorder recorder = linden_recorder(job);
    LindenLimbs limbs = linden_limbs(job, &recorder.sink);
    limbs.sink.take(&limbs.sink, drawn->at, drawn->count, 0);
    linden_limbs_end(&limbs);
    organ->levels->records = recorder.records;
    for (size_t i = 0; i < drawn->count; i += linden_records(&drawn->at[i]))
        if (linden_is_in_limb(&drawn->at[i]))
            return;
    linden_free(drawn->at);
    *drawn = (LindenPrimitives){0};
}

void linden_finish_group(LindenJob *job, LindenOrgan *organ)
{
    join_limbs(job, organ);
    const LindenPrimitives *exact = &organ->levels->records;
    if (!exact->count)
        linden_fail(job, "the system draws nothing, so it cannot be an organ");
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < exact->count; i += linden_records(&exact->at[i])) {
        LindenCluster ball = linden_ball_round(&exact->at[i]);
        linden_box_add(&box, ball.center, ball.radius);
    }
    Crown crown = {.center = organ->ball.center = linden_box_center(&box)};
    LindenScratch scratch = {0};
    for (size_t i = 0; i < exact->count; i += linden_records(&exact->at[i])) {
        note_member(organ, &exact->at[i]);
        add_member_tips(job, &crown, &exact->at[i], &scratch);
    }
    linden_scratch_free(&scratch);
    LindenSizer sizer = {.job = job};
    const LindenPrimitives *drawn = organ->as_drawn.count ? &organ->as_drawn : exact;
    organ->sizes = linden_sizes_of(&sizer, drawn->at, drawn->count);
    linden_sizer_free(&sizer);
    keep_tips(job, organ, &crown);
    if (organ->depth > LINDEN_MAX_GROUP_DEPTH)
        linden_exceed(job, "organs are nested over the limit of %d deep", LINDEN_MAX_GROUP_DEPTH);
    linden_check_size(job, (uint64_t)fmin(organ->count, 1e19));
    organ->level_count = 1;
    for (int level = 1; level < LINDEN_LEVELS; level++) {
        const LindenPrimitives *last = &organ->levels[organ->level_count - 1].records;
        LindenThinner thinner = {.job = job,
                                 .grain = organ->ball.radius * pow(0.6, LINDEN_LEVELS - level)};
        LindenPrimitives fewer = {0};
        linden_thin(&thinner, last->at, last->count, &fewer);
        if (fewer.count && fewer.count < last->count * 9 / 10)
            organ->levels[organ->level_count++] =
                (LindenLevel){.grain = thinner.grain, .records = fewer};
        else
            linden_free(fewer.at);
    }
}
