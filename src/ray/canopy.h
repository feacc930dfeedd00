/* Plants in a world that has lights: what each module absorbs, and what reaches a point. */
#ifndef LINDEN_CANOPY_H
#define LINDEN_CANOPY_H

#include "core/grow/stream_plan.h"
#include "core/world/world.h"
#include "ray/transport.h"

/* A world's light in one step.  Powers are what level ground in the open receives, for a unit of
 * area. */
typedef struct {
    const LindenSun *suns; /* each with its power for its light */
    size_t sun_count;
    LindenSpectrum uniform_sky, overcast_sky;
    size_t wavebands;
    bool has_soil;
    LindenSpectrum soil; /* its reflectance */
    LindenVector period;
    uint32_t rays; /* for each module or point */
} LindenLighting;

typedef struct LindenCanopy LindenCanopy;

/* The COUNT PLANTS are stored words.  Their symbols are numbered through them all. */
LindenCanopy *linden_begin_canopy(LindenJob *job, const LindenWorld *world,
                                  const LindenLighting *lighting, const LindenStream *plants,
                                  size_t count);

/* Returns a block with the power that each symbol absorbs. */
LindenSpectrum *linden_absorbed_by_all(const LindenCanopy *canopy);

/* Answers SURVEY's queries about light. */
void linden_canopy_answer(const LindenCanopy *canopy, const LindenSurvey *survey);

void linden_end_canopy(LindenCanopy *canopy);

#endif
