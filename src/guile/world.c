#include "guile/world.h"

#include "core/base/nearest.h"
#include "core/grow/query.h"
#include "core/world/haze.h"
#include "guile/asset.h"
#include "guile/figure.h"
#include "guile/material.h"
#include "guile/model/system.h"
#include "guile/model/values.h"
#include "ray/canopy.h"

static SCM doubts; /* the name of each LindenDoubt */

/* SHAPE is a LindenRegionKind, and then the corners of a box, or a mesh's positions and indices. */
static LindenRegion region_from_scm(LindenJob *job, SCM shape)
{
    LindenRegion region = {.kind = (LindenRegionKind)scm_to_uint(scm_car(shape))};
    if (region.kind != LINDEN_MESH) {
        region.box = (LindenBox){linden_vector_from_scm(scm_cadr(shape)),
                                 linden_vector_from_scm(scm_caddr(shape))};
        return region;
    }
    const float *positions = (const float *)SCM_BYTEVECTOR_CONTENTS(scm_cadr(shape));
    const uint32_t *indices = (const uint32_t *)SCM_BYTEVECTOR_CONTENTS(scm_caddr(shape));
    size_t count = SCM_BYTEVECTOR_LENGTH(scm_caddr(shape)) / sizeof *indices / 3;
    LindenTriangle *triangles = linden_allocate(job, count, sizeof *triangles);
    for (size_t i = 0; i < 3 * count; i++)
        triangles[i / 3].corners[i % 3] = linden_from_floats(positions + (size_t)3 * indices[i]);
    scm_remember_upto_here_1(shape);
    region.mesh = linden_triangle_tree(job, triangles, count);
    region.box = linden_tree_box(&region.mesh.tree);
    return region;
}

/* Returns COUNT points in SHAPE as a bytevector, and about how far apart they are. */
static SCM scatter(SCM shape, SCM count)
{
    LindenJob *job = &linden_begin_call()->job;
    LindenRegion region = region_from_scm(job, shape);
    LindenVector *points = linden_allocate(job, scm_to_size_t(count), sizeof *points);
    double spacing =
        linden_region_scatter(job, &region, linden_next_key(), points, scm_to_size_t(count));
    SCM result = scm_cons(linden_to_bytevector(points, scm_to_size_t(count) * sizeof *points),
                          scm_from_double(spacing));
    linden_end_call();
    return result;
}

static SCM make_world(SCM obstacles, SCM points, SCM reach, SCM kill, SCM cell, SCM answer,
                      SCM lighting, SCM description)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenWorld *world = linden_allocate(&call->job, 1, sizeof *world);
    *world =
        (LindenWorld){.obstacles = linden_allocate(&call->job, scm_to_size_t(scm_length(obstacles)),
                                                   sizeof(LindenRegion)),
                      .points = (LindenVector *)SCM_BYTEVECTOR_CONTENTS(points),
                      .point_count = SCM_BYTEVECTOR_LENGTH(points) / sizeof(LindenVector),
                      .reach = scm_to_double(reach),
                      .kill = scm_to_double(kill),
                      .cell = {scm_to_double(scm_car(cell)), scm_to_double(scm_cadr(cell))}};
    for (; scm_is_pair(obstacles); obstacles = SCM_CDR(obstacles))
        world->obstacles[world->obstacle_count++] = region_from_scm(&call->job, SCM_CAR(obstacles));
    linden_sort_obstacles(&call->job, world);
    return linden_end_asset(call, &world->asset, LINDEN_WORLD_ASSET, description,
                            scm_list_3(answer, lighting, points));
}

static SCM world_lighting(SCM world) { return SCM_CADR(SCM_SMOB_OBJECT_3(world)); }

/* (linden world light) says what is in ALIST. */
static LindenLighting lighting_from_scm(LindenJob *job, SCM alist)
{
    SCM rest = linden_setting(alist, "suns");
    SCM soil = linden_setting(alist, "soil");
    size_t count = scm_to_size_t(scm_length(rest));
    LindenSun *suns = linden_allocate(job, count, sizeof *suns);
    for (size_t i = 0; i < count; i++, rest = SCM_CDR(rest))
        suns[i] = (LindenSun){linden_vector_from_scm(scm_caar(rest)),
                              linden_spectrum_from_scm(scm_cdar(rest))};
    return (LindenLighting){
        .suns = suns,
        .sun_count = count,
        .uniform_sky = linden_spectrum_from_scm(linden_setting(alist, "uniform-sky")),
        .overcast_sky = linden_spectrum_from_scm(linden_setting(alist, "overcast-sky")),
        .wavebands = scm_to_size_t(linden_setting(alist, "wavebands")),
        .has_soil = scm_is_true(soil),
        .soil = linden_spectrum_from_scm(scm_is_true(soil) ? soil : SCM_EOL),
        .period = linden_vector_from_scm(linden_setting(alist, "period")),
        .rays = scm_to_uint32(linden_setting(alist, "rays"))};
}

/* Returns a block with the streams that the list DESCRIPTIONS has. */
static LindenStream *plants_from_scm(LindenCallFrame *call, SCM descriptions)
{
    size_t count = scm_to_size_t(scm_length(descriptions));
    LindenStream *plants = linden_allocate(&call->job, count, sizeof *plants);
    for (size_t i = 0; i < count; i++, descriptions = SCM_CDR(descriptions))
        linden_stream_from_scm(call, SCM_CAR(descriptions), &plants[i]);
    return plants;
}

/* Returns a bytevector for each of STREAMS, with so many COLUMNS of doubles for each symbol: the
 * power that it absorbs in all, and then in each waveband. */
static SCM absorbed_light(SCM world, SCM streams, SCM lights, SCM columns)
{
    LindenCallFrame *call = linden_begin_call();
    linden_keep_object(call, world);
    size_t count = scm_to_size_t(scm_length(streams));
    size_t width = scm_to_size_t(columns);
    const LindenStream *plants = plants_from_scm(call, streams);
    LindenLighting lighting = lighting_from_scm(&call->job, lights);
    const LindenSpectrum *absorbed = linden_absorbed_by_all(linden_begin_canopy(
        &call->job, (const LindenWorld *)linden_asset_of(world), &lighting, plants, count));
    SCM result = SCM_EOL;
    for (size_t i = 0; i < count; i++) {
        result = scm_cons(scm_c_make_bytevector(plants[i].axiom.length * width * sizeof(double)),
                          result);
        double *to = (double *)SCM_BYTEVECTOR_CONTENTS(SCM_CAR(result));
        for (size_t symbol = 0; symbol < plants[i].axiom.length; symbol++, absorbed++)
            for (size_t column = 0; column < width; column++)
                *to++ = column ? absorbed->at[column - 1] : linden_band_sum(absorbed);
    }
    linden_end_call();
    return scm_reverse(result);
}

/* ANSWER takes a list of the queries, and returns a list of values for each. */
static void answer_custom(LindenCallFrame *call, const LindenQueries *queries, SCM answer)
{
    SCM list = SCM_EOL;
    for (size_t i = queries->count; i-- > 0;) {
        const LindenQuery *query = &queries->at[i];
        SCM values = SCM_EOL;
        for (size_t k = query->arity; k-- > 0;)
            values = scm_cons(linden_to_scm(linden_query_value(query, k)), values);
        list = scm_cons(scm_cons2(linden_vector_to_scm(query->position),
                                  linden_vector_to_scm(query->heading), values),
                        list);
    }
    list = queries->count ? scm_call_1(answer, list) : list;
    for (size_t i = 0; i < queries->count; i++, list = scm_cdr(list)) {
        size_t place = 0;
        for (SCM rest = scm_car(list); scm_is_pair(rest); rest = SCM_CDR(rest))
            linden_put_answer(&queries->at[i], place++, linden_from_scm(call, SCM_CAR(rest)));
    }
}

/* Returns the points that are used up now. */
static SCM answer_queries(LindenCallFrame *call, SCM world_object, const LindenSurvey *survey,
                          SCM used)
{
    const LindenWorld *world = (const LindenWorld *)linden_asset_of(world_object);
    bool *flags = linden_zeroed(&call->job, world->point_count, sizeof *flags);
    if (scm_is_true(used))
        memcpy(flags, SCM_BYTEVECTOR_CONTENTS(used), world->point_count * sizeof *flags);
    linden_world_answer(&call->job, world, survey, flags);
    answer_custom(call, &survey->queries[LINDEN_QUERY_CUSTOM],
                  SCM_CAR(SCM_SMOB_OBJECT_3(world_object)));
    return linden_to_bytevector(flags, world->point_count * sizeof *flags);
}

/* Answers SURVEY's queries about light, by rays if there are LIGHTS.  Returns what is doubtful, as
 * a symbol. */
static SCM answer_light(LindenJob *job, const LindenWorld *world, SCM lights,
                        const LindenStream *plants, size_t count, const LindenSurvey *survey)
{
    if (scm_is_false(lights))
        return scm_list_ref(doubts, scm_from_uint(linden_answer_by_haze(job, world, survey)));
    LindenLighting lighting = lighting_from_scm(job, lights);
    LindenCanopy *canopy = linden_begin_canopy(job, world, &lighting, plants, count);
    linden_canopy_answer(canopy, survey);
    linden_end_canopy(canopy);
    return SCM_BOOL_F;
}

/* STREAMS describe the systems that stand in WORLD, under LIGHTS; either may be #f.  USED is #f, or
 * a bytevector that says which points are used up.  Returns a new one, any doubt about the light,
 * and then the systems with their queries answered. */
static SCM sense(SCM world_object, SCM streams, SCM used, SCM lights)
{
    LindenCallFrame *call = linden_begin_call();
    LindenJob *job = &call->job;
    linden_keep_object(call, world_object);
    const LindenWorld *world = (const LindenWorld *)linden_asset_of(world_object);
    size_t count = scm_to_size_t(scm_length(streams));
    const LindenStream *plants = plants_from_scm(call, streams);
    LindenWord *words = linden_allocate(job, count, sizeof *words);
    LindenAsked asked = {0};
    SCM rest = streams;
    for (size_t i = 0; i < count; i++, rest = SCM_CDR(rest)) {
        words[i] = linden_copy_word(call, scm_c_vector_ref(SCM_CAR(rest), 1));
        LindenAsked own = linden_find_queries(plants[i].grammar, &words[i]);
        asked = (LindenAsked){asked.answerers | own.answerers, asked.light || own.light};
    }
    LindenSurvey survey = {0};
    if (asked.light && scm_is_false(lights))
        survey.drawn = linden_recorder(job);
    for (size_t i = 0; i < count; i++)
        linden_survey(job, &plants[i], &words[i], world ? &survey : NULL);
    SCM doubt = world && asked.light ? answer_light(job, world, lights, plants, count, &survey)
                                     : SCM_BOOL_F;
    SCM result =
        scm_list_2(doubt, world ? answer_queries(call, world_object, &survey, used) : SCM_BOOL_F);
    for (size_t i = 0; i < count; i++, streams = SCM_CDR(streams))
        result = scm_cons(linden_system_like(call, &words[i],
                                             asked.answerers || plants[i].annotations.bend_count
                                                 ? plants[i].render_key
                                                 : 0,
                                             scm_c_vector_ref(SCM_CAR(streams), 1)),
                          result);
    linden_end_call();
    return scm_reverse(result);
}

/* PLACES has a point for each of the vector ITEMS.  Returns a list of what PROCEDURE gives, in
   turn, for each item and the list of the others within REACH of it. */
static SCM map_neighbours(SCM procedure, SCM items, SCM places, SCM reach)
{
    LindenJob *job = &linden_begin_call()->job;
    size_t count = scm_c_vector_length(items);
    LindenVector *points = linden_allocate(job, count, sizeof *points);
    LindenSite *sites = linden_allocate(job, count, sizeof *sites);
    for (size_t i = 0; i < count; i++, places = scm_cdr(places))
        sites[i] = (LindenSite){points[i] = linden_vector_from_scm(scm_car(places)), 0, i};
    LindenSites tree = linden_sort_sites(job, sites, count);
    LindenSiteNumbers found = {0};
    SCM results = SCM_EOL;
    for (size_t i = 0; i < count; i++) {
        found.count = 0;
        linden_sites_within(job, &tree, points[i], scm_to_double(reach), &found);
        SCM others = SCM_EOL;
        for (size_t k = 0; k < found.count; k++)
            if (found.at[k] != i)
                others = scm_cons(scm_c_vector_ref(items, found.at[k]), others);
        results = scm_cons(scm_call_2(procedure, scm_c_vector_ref(items, i), others), results);
    }
    linden_end_call();
    return scm_reverse(results);
}

void linden_init_worlds(void)
{
    LINDEN_DEFINE("%map-neighbours", 4, 0, map_neighbours);
    LINDEN_DEFINE("%scatter", 2, 0, scatter);
    LINDEN_DEFINE("%make-world", 8, 0, make_world);
    LINDEN_DEFINE("%sense", 4, 0, sense);
    LINDEN_DEFINE("%world-lighting", 1, 0, world_lighting);
    LINDEN_DEFINE("%absorbed-light", 4, 0, absorbed_light);
    doubts = LINDEN_DEFINE_NAMES("%doubts", LINDEN_DOUBTS);
}
