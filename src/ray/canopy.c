/* Light is traced backwards, from points spread over each module.  So a needle gets as many rays as
   a leaf does, and none is spent on empty ground. */
#include "ray/canopy.h"

#include "core/base/threads.h"
#include "core/shape/limbs.h"
#include "core/shape/sizes.h"
#include "ray/area.h"

enum {
    FEWEST_ESTIMATES = 512,  /* a scene with fewer modules spends their rays on those that it has */
    RAYS_AT_A_TIME = 1 << 19 /* between two looks for an interrupt */
};

typedef struct {
    size_t first, end; /* its records, and later its pieces */
    size_t parent;
    double area;
} Module;

struct LindenCanopy {
    LindenEnvironment environment;
    LindenJob *job;
    LindenLighting lighting;
    LindenRayScene *scene;
    const LindenAssembly *plot;   /* the plants themselves, without their copies */
    LINDEN_ARRAY(Module) modules; /* by symbol */
    uint32_t rays;
    uint64_t key;
};

/* Making the scene */

typedef struct {
    LindenCanopy *canopy;
    LindenRecorder drawn;
    LindenSizer sizer;
    size_t start; /* the number of the plant's first symbol */
} Collector;

static void collect(void *data, const LindenVisit *visit)
{
    Collector *collector = data;
    Module module = {.first = collector->drawn.records.count,
                     .parent = visit->parent == LINDEN_NO_PARENT
                                   ? LINDEN_NO_PARENT
                                   : collector->start + visit->parent};
    if (visit->record_count) {
        LindenLimbs limbs = linden_limbs(collector->drawn.job, &collector->drawn.sink);
        limbs.sink.take(&limbs.sink, visit->records, visit->record_count, 0);
        linden_limbs_end(&limbs);
        module.area = linden_sizes_of(&collector->sizer, visit->records, visit->record_count).area;
    }
    module.end = collector->drawn.records.count;
    LINDEN_PUSH(collector->drawn.job, collector->canopy->modules, module);
}

/* A scene that is most precise about the largest of RECORDS, and not about a stray one far away. */
static LindenRayScene plan_scene(LindenJob *job, const LindenPrimitives *records)
{
    static const LindenSettings no_settings = {.line_width = 0};
    LindenRayScene plan = {.job = job, .settings = &no_settings, .exact = true};
    double most = -1;
    for (size_t i = 0; i < records->count; i += linden_records(&records->at[i])) {
        LindenCluster ball = linden_ball_round(&records->at[i]);
        if (!(linden_length(ball.center) + ball.radius < 1e15))
            linden_exceed(
                job, "the plant's coordinates are over the limit of 1e15 for rays, or not finite");
        if (linden_shadow_area(&records->at[i]) > most) {
            most = linden_shadow_area(&records->at[i]);
            plan.origin = ball.center;
            plan.unit = ball.radius;
        }
    }
    return plan;
}

static void add_obstacle(LindenCanopy *canopy, const LindenRegion *region, LindenMesh *mesh)
{
    /* The corners of a box's faces, as linden_box_corner numbers them. */
    static const unsigned faces[6][4] = {{0, 1, 3, 2}, {4, 6, 7, 5}, {0, 4, 5, 1},
                                         {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 5, 7, 3}};
    LindenEnvironment *environment = &canopy->environment;
    LindenVector center = linden_box_center(&region->box);
    double size = linden_box_size(&region->box);
    mesh->vertices.count = mesh->indices.count = 0;
    switch (region->kind) {
    case LINDEN_GROUND:
        if (!environment->has_ground || region->box.high.y > environment->ground) {
            environment->has_ground = true;
            environment->ground = region->box.high.y;
            canopy->lighting.soil = (LindenSpectrum){{0}};
        }
        return;
    case LINDEN_BALL:
        linden_add_to_scene(canopy->scene,
                            &(LindenPrimitive){.origin = center,
                                               .end = center,
                                               .width = {size, size},
                                               .shape = LINDEN_SPHERE,
                                               .plain = true},
                            0);
        return;
    case LINDEN_BOX:
        for (unsigned i = 0; i < 8; i++)
            linden_mesh_vertex(canopy->job, mesh, linden_box_corner(&region->box, i), center, 0, 0);
        for (size_t i = 0; i < 12; i++)
            linden_mesh_triangle(canopy->job, mesh, faces[i / 2][0], faces[i / 2][1 + i % 2],
                                 faces[i / 2][2 + i % 2]);
        break;
    case LINDEN_MESH:
        for (size_t i = 0; i < 3 * region->mesh.count; i++) {
            linden_mesh_vertex(canopy->job, mesh, region->mesh.triangles[i / 3].corners[i % 3],
                               center, 0, 0);
            LINDEN_PUSH(canopy->job, mesh->indices, (uint32_t)i);
        }
    }
    linden_add_mesh_to_scene(canopy->scene, mesh, (LindenPiece){.color = 0x000000FF});
}

/* What has no material is black, and only a sheet transmits. */
static void describe(const LindenEnvironment *environment, const LindenHit *hit, double footprint,
                     LindenInteraction *interaction)
{
    (void)footprint;
    if (!hit)
        interaction->bsdf.reflectance = ((const LindenCanopy *)environment)->lighting.soil;
    if (hit && hit->piece.material)
        interaction->bsdf.reflectance = hit->piece.material->reflectance;
    if (hit && hit->piece.material && hit->piece.sheet)
        interaction->bsdf.transmittance = hit->piece.material->transmittance;
}

/* A material may give its optics for all wavebands at once, or else for each. */
static void check_wavebands(const LindenCanopy *canopy)
{
    for (size_t a = 0; a < canopy->scene->assemblies.count; a++) {
        const LindenAssembly *own = canopy->scene->assemblies.at[a];
        for (size_t i = 0; i < own->pieces.count; i++) {
            const LindenMaterial *material = own->pieces.at[i].material;
            if (material && material->wavebands &&
                material->wavebands != canopy->lighting.wavebands)
                linden_fail(canopy->job,
                            "a material gives its #:reflectance or #:transmittance for %u "
                            "wavebands, but the world has %zu",
                            material->wavebands, canopy->lighting.wavebands);
        }
    }
}

static LindenEnvironment environment_for(LindenJob *job, const LindenLighting *lighting)
{
    LindenSun *suns = linden_allocate(job, lighting->sun_count, sizeof *suns);
    for (size_t i = 0; i < lighting->sun_count; i++) {
        suns[i] = lighting->suns[i];
        LINDEN_EACH_BAND (band)
            suns[i].light.at[band] /= (float)suns[i].direction.y;
    }
    return (LindenEnvironment){.suns = suns,
                               .sun_count = lighting->sun_count,
                               .uniform_sky = lighting->uniform_sky,
                               .overcast_sky = lighting->overcast_sky,
                               .has_ground = lighting->has_soil,
                               .period = lighting->period,
                               .describe = describe};
}

LindenCanopy *linden_begin_canopy(LindenJob *job, const LindenWorld *world,
                                  const LindenLighting *lighting, const LindenStream *plants,
                                  size_t count)
{
    LindenCanopy *canopy = linden_allocate(job, 1, sizeof *canopy);
    *canopy = (LindenCanopy){environment_for(job, lighting), job, *lighting,
                             .key = linden_mix(plants->generation)};
    Collector collector = {canopy, linden_recorder(job), {.job = job}, 0};
    for (size_t i = 0; i < count; collector.start += plants[i++].axiom.length)
        linden_traverse_stream(job, &plants[i], collect, &collector);
    const LindenPrimitives *records = &collector.drawn.records;
    LindenRayScene *scene = canopy->scene = linden_begin_scene(plan_scene(job, records));
    canopy->environment.scene = scene;
    canopy->plot = scene->root;
    size_t drawing = 1;
    for (size_t m = 0; m < canopy->modules.count; m++) {
        Module *module = &canopy->modules.at[m];
        size_t first = scene->root->pieces.count;
        for (size_t i = module->first; i < module->end; i += linden_records(&records->at[i]))
            linden_add_to_scene(scene, &records->at[i], 0);
        module->first = first;
        module->end = scene->root->pieces.count;
        drawing += module->end > first;
    }
    canopy->rays = lighting->rays;
    for (; drawing < FEWEST_ESTIMATES && canopy->rays < RAYS_AT_A_TIME; drawing *= 2)
        canopy->rays *= 2;
    LindenMesh mesh = {0};
    for (size_t i = 0; i < world->obstacle_count; i++)
        add_obstacle(canopy, &world->obstacles[i], &mesh);
    linden_commit_scene(scene);
    linden_measure_scene(scene);
    check_wavebands(canopy);
    if (lighting->period.x > 0)
        linden_make_periodic(&canopy->environment, scene);
    linden_mesh_free(&mesh);
    linden_sizer_free(&collector.sizer);
    linden_free(records->at);
    return canopy;
}

void linden_end_canopy(LindenCanopy *canopy)
{
    linden_end_scene(canopy->scene);
    LINDEN_FREE_EACH((void *)canopy->environment.suns, canopy->modules.at, canopy);
}

/* Estimates */

/* Sums over many rays, which floats would not hold. */
typedef struct {
    double at[LINDEN_WAVEBANDS];
} Total;

static LindenSpectrum mean_of(const Total *total, uint32_t count)
{
    LindenSpectrum mean;
    LINDEN_EACH_BAND (band)
        mean.at[band] = (float)(total->at[band] / count);
    return mean;
}

/* Makes AT a surface that takes in all light at SAMPLE.  Returns false if that is not on the
   outside of MODULE: where surfaces coincide, one of them takes the light. */
static bool expose(const LindenCanopy *canopy, const Module *module, const LindenAreaSample *sample,
                   LindenInteraction *at, LindenSpectrum *absorptance)
{
    const double reach = 2e-5; /* a share of the coordinates, above the error of floats */
    double gap = reach * (linden_distance(sample->point, canopy->scene->origin) + sample->radius) +
                 sample->error * sample->radius;
    LindenHit hit;
    if (!linden_cast(&canopy->environment,
                     (LindenRay){linden_along(sample->point, sample->normal, gap),
                                 linden_times(sample->normal, -1), 2 * gap},
                     &hit))
        return false;
    size_t piece = linden_piece_hit(&hit, canopy->plot);
    if (piece < module->first || piece >= module->end)
        return false;
    *at = (LindenInteraction){.point = hit.point,
                              .normal = hit.normal,
                              .clearance = hit.clearance,
                              .bsdf.normal = hit.normal};
    describe(&canopy->environment, &hit, 0, at);
    LINDEN_EACH_BAND (band) {
        absorptance->at[band] =
            (1 - at->bsdf.reflectance.at[band] - at->bsdf.transmittance.at[band]) *
            (float)linden_channel(hit.piece.color, 3) / 255;
        at->bsdf.reflectance.at[band] = 1;
        at->bsdf.transmittance.at[band] = sample->round ? 0 : 1;
    }
    return true;
}

static LindenSpectrum absorbed_by(const LindenCanopy *canopy, size_t number)
{
    const Module *module = &canopy->modules.at[number];
    Total total = {{0}};
    for (uint32_t i = 0; i < canopy->rays && module->end > module->first; i++) {
        LindenSampler sampler = {linden_seed(canopy->key, number), i};
        LindenAreaSample sample = linden_sample_area(
            canopy->scene, (LindenPieceRange){canopy->plot, module->first, module->end},
            linden_next_sample(&sampler));
        LindenInteraction at;
        LindenSpectrum absorptance;
        if (!(sample.area > 0) || !expose(canopy, module, &sample, &at, &absorptance))
            continue;
        LindenSpectrum direct = linden_direct_light(&canopy->environment, &at, at.normal, &sampler);
        LindenSpectrum indirect =
            linden_indirect_light(&canopy->environment, &at, at.normal, &sampler);
        LINDEN_EACH_BAND (band)
            total.at[band] += (direct.at[band] + indirect.at[band]) *
                              linden_greater(absorptance.at[band], 0) * sample.area;
    }
    return mean_of(&total, canopy->rays);
}

/* A bud is inside the round end of its own stem, which is not to blind it; nor is a leaf that
   begins where it is. */
static LindenRay sensor_ray(const LindenCanopy *canopy, LindenVector point, LindenVector direction)
{
    enum { MOST_STEMS = 16 };
    double gap = 1e-5 * (linden_distance(point, canopy->scene->origin) + canopy->scene->unit);
    LindenRay ray = {
        linden_along(linden_along(point, direction, gap), (LindenVector){0, 1, 0}, gap), direction,
        INFINITY};
    LindenHit hit;
    for (unsigned i = 0; i < MOST_STEMS && linden_cast(&canopy->environment, ray, &hit) &&
                         hit.back && hit.piece.kind == LINDEN_CONE && hit.piece.of_stem;
         i++)
        ray.origin = linden_along(hit.point, hit.normal, -hit.clearance);
    return ray;
}

typedef struct {
    LindenSpectrum light;
    LindenVector brightest; /* the sum of its directions, each by its power */
} Reading;

/* The light at QUERY: on a level sensor, or else from ALL_ROUND, on each unit of a ball's shadow.
 */
static Reading read_sensor(const LindenCanopy *canopy, const LindenQuery *query, bool all_round)
{
    const LindenVector up = {0, 1, 0};
    const double sphere_over_shadow = 4;
    Total total = {{0}};
    LindenVector brightest = {0, 0, 0};
    for (uint32_t i = 0; i < canopy->rays; i++) {
        LindenSampler sampler = {linden_subkey(linden_seed(canopy->key, query->module)), i};
        LindenSample sample = linden_next_sample(&sampler);
        LindenVector way =
            linden_about(up, all_round ? 1 - 2 * sample.u : sqrt(1 - sample.u), sample.v);
        LindenSun sun = {.direction = up};
        double sun_weight = 0;
        if (linden_sample_sun(&canopy->environment, &sampler, &sun) &&
            linden_escapes(&canopy->environment, sensor_ray(canopy, query->position, sun.direction),
                           &sampler))
            sun_weight = all_round ? 1 : sun.direction.y;
        LindenSpectrum rest = linden_radiance(&canopy->environment,
                                              sensor_ray(canopy, query->position, way), &sampler);
        LINDEN_EACH_BAND (band)
            total.at[band] += sun.light.at[band] * sun_weight +
                              rest.at[band] * (all_round ? sphere_over_shadow : 1);
        brightest = linden_along(linden_along(brightest, way, linden_band_sum(&rest)),
                                 sun.direction, sun_weight * linden_band_sum(&sun.light));
    }
    return (Reading){mean_of(&total, canopy->rays), brightest};
}

/* Estimates on all cores */

typedef struct Batch Batch;
struct Batch {
    const LindenCanopy *canopy;
    void (*each)(const Batch *batch, size_t index);
    const LindenQueries *queries;
    LindenSpectrum *absorbed;
    size_t first;
};

static void run_task(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const Batch *batch = data;
    batch->each(batch, batch->first + index);
}

static void for_each(Batch batch, size_t count)
{
    LindenJob *job = batch.canopy->job;
    size_t at_once = job->threads * (1 + (size_t)RAYS_AT_A_TIME / batch.canopy->rays);
    for (; batch.first < count; batch.first += at_once, job->poll(job))
        linden_parallel(job, linden_min(at_once, count - batch.first), run_task, &batch);
}

static void note_absorbed(const Batch *batch, size_t index)
{
    batch->absorbed[index] = absorbed_by(batch->canopy, index);
}

LindenSpectrum *linden_absorbed_by_all(const LindenCanopy *canopy)
{
    LindenSpectrum *absorbed =
        linden_allocate(canopy->job, canopy->modules.count, sizeof *absorbed);
    for_each((Batch){canopy, note_absorbed, .absorbed = absorbed}, canopy->modules.count);
    return absorbed;
}

static void put_bands(const LindenCanopy *canopy, const LindenQuery *query, size_t place,
                      const LindenSpectrum *light)
{
    for (size_t band = 0; band < canopy->lighting.wavebands; band++)
        linden_put_answer(query, place + band, linden_real(light->at[band]));
}

/* A query that draws nothing asks about the nearest module towards the root that does. */
static void answer_absorbed(const Batch *batch, size_t index)
{
    const LindenCanopy *canopy = batch->canopy;
    const LindenQuery *query = &batch->queries->at[index];
    const Module *module = &canopy->modules.at[query->module];
    while (module->first == module->end && module->parent != LINDEN_NO_PARENT &&
           linden_kinds[query->id].name == LINDEN_QUERY_ABSORBED)
        module = &canopy->modules.at[module->parent];
    LindenSpectrum light = absorbed_by(canopy, (size_t)(module - canopy->modules.at));
    linden_put_answer(query, 0, linden_real(linden_band_sum(&light)));
    linden_put_answer(query, 1, linden_real(module->area));
    if (canopy->lighting.wavebands > 1)
        put_bands(canopy, query, 2, &light);
}

static void answer_light(const Batch *batch, size_t index)
{
    const LindenLighting *lighting = &batch->canopy->lighting;
    const LindenQuery *query = &batch->queries->at[index];
    double open =
        linden_band_sum(&lighting->uniform_sky) + linden_band_sum(&lighting->overcast_sky);
    for (size_t i = 0; i < lighting->sun_count; i++)
        open += linden_band_sum(&lighting->suns[i].light);
    Reading reading = read_sensor(batch->canopy, query, false);
    double light = linden_band_sum(&reading.light);
    linden_put_answer(query, 0, linden_real(light > 0 ? light / open : 0));
    linden_put_vector(query, 1,
                      light > 0 ? linden_unit(reading.brightest) : (LindenVector){0, 1, 0});
}

static void answer_wavebands(const Batch *batch, size_t index)
{
    Reading reading = read_sensor(batch->canopy, &batch->queries->at[index], true);
    put_bands(batch->canopy, &batch->queries->at[index], 0, &reading.light);
}

void linden_canopy_answer(const LindenCanopy *canopy, const LindenSurvey *survey)
{
    const Batch batches[] = {
        {canopy, answer_absorbed, .queries = &survey->queries[LINDEN_QUERY_ABSORBED]},
        {canopy, answer_light, .queries = &survey->queries[LINDEN_QUERY_LIGHT]},
        {canopy, answer_wavebands, .queries = &survey->queries[LINDEN_QUERY_WAVEBANDS]}};
    for (size_t i = 0; i < sizeof batches / sizeof *batches; i++)
        for_each(batches[i], batches[i].queries->count);
}
