/* Each bone turns in proportion to its length, so a coarse skeleton bends as far as a fine one.
   Lags change smoothly from place to place, so a plant that is growing does not jerk. */
#include "wind/sway.h"

#include "core/shape/place.h"

double linden_suppleness(const LindenSkeleton *skeleton, const LindenSegment *segment)
{
    const double softening = 0.28;
    return 1 - pow(linden_clamp(segment->load / skeleton->heaviest_load, 0, 1), softening);
}

double linden_sway_lag(const LindenSkeleton *skeleton, LindenVector point)
{
    const LindenVector turns_across = {0.9, 0.6, 1.3}; /* over the figure's size */
    double turns = linden_dot(point, turns_across) / linden_box_size(&skeleton->box);
    return turns - floor(turns);
}

/* A whole number of CYCLES keeps the motion a loop. */
static double wave(int cycles, double phase, double lag)
{
    return sin(2 * M_PI * (cycles * phase - lag));
}

LindenVector linden_bone_turn(const LindenSkeleton *skeleton, size_t number, double strength,
                              double phase)
{
    const double trunk_bend = 0.035; /* radians along the longest path, if it were all as stiff */
    const double twig_gain = 7;      /* how many times as far the most supple part bends */
    const double flutter = 0.16;     /* radians, for a leaf up to this share of the longest path: */
    const double largest_fluttering = 0.04;
    const LindenBone *bone = &skeleton->bones.at[number];
    if (!number || !(bone->length > 0))
        return (LindenVector){0, 0, 0};
    const LindenSegment *first = &skeleton->segments.at[bone->first];
    double supple = linden_suppleness(skeleton, first);
    double lag = linden_sway_lag(skeleton, bone->pivot);
    double share = bone->length / skeleton->longest_path;

    /* A gust passes along x and moves all together, and supple parts also swing on their own. */
    double gust_lag = 0.3 * bone->pivot.x / linden_box_size(&skeleton->box);
    LindenVector push = {0.75 * wave(1, phase, gust_lag) + 0.25 * wave(2, phase, gust_lag + 0.2), 0,
                         0.2 * wave(1, phase, gust_lag + 0.25)};
    push = linden_along(
        push, (LindenVector){wave(3, phase, lag), wave(2, phase, 2 * lag), wave(3, phase, -lag)},
        0.5 * supple);
    double angle = trunk_bend * share / (1 - supple + 1 / twig_gain);
    LindenVector way = linden_unit(linden_minus(bone->tip, bone->pivot));
    LindenVector turn = linden_times(linden_cross(way, push), angle);
    if (!first->stem)
        turn = linden_along(turn,
                            (LindenVector){wave(7, phase, 9 * lag), wave(6, phase, 13 * lag),
                                           wave(9, phase, 11 * lag)},
                            flutter * fmin(largest_fluttering / share, 1));
    return linden_times(turn, strength);
}

/* Returns the skeleton's records, each moved with its bone. */
static LindenPrimitives bent(LindenJob *job, const LindenSkeleton *skeleton, double strength,
                             double phase)
{
    LindenPlacing *moves = linden_allocate(job, skeleton->bones.count, sizeof *moves);
    moves[0] = (LindenPlacing){.frame = LINDEN_IDENTITY};
    for (size_t i = 1; i < skeleton->bones.count; i++) {
        const LindenBone *bone = &skeleton->bones.at[i];
        LindenVector turn = linden_bone_turn(skeleton, i, strength, phase);
        LindenFrame own = LINDEN_IDENTITY;
        linden_swing(&own, linden_unit(turn), linden_length(turn));
        moves[i].frame = linden_compose(&moves[bone->parent].frame, &own);
        moves[i].position = linden_minus(linden_placed(&moves[bone->parent], bone->pivot),
                                         linden_out_of(&moves[i].frame, bone->pivot));
    }
    LindenPrimitives records = {0};
    for (size_t i = 0; i < skeleton->segments.count; i++) {
        const LindenSegment *segment = &skeleton->segments.at[i];
        linden_place(job, &records, &moves[segment->bone], 1,
                     &skeleton->records.at[segment->record]);
        /* Stems join into limbs only where they meet exactly. */
        const LindenSegment *parent =
            segment->parent == LINDEN_ON_GROUND ? NULL : &skeleton->segments.at[segment->parent];
        if (segment->stem && parent && linden_same_point(parent->tip, segment->base))
            records.at[segment->record].origin = records.at[parent->record].end;
    }
    linden_free(moves);
    return records;
}

const LindenFraming *linden_begin_sway(LindenSwayed *swayed, const LindenFraming *framing)
{
    *swayed = (LindenSwayed){.framing = *framing, .figure = *framing->figure};
    if (!framing->sways)
        return framing;
    LindenSkeleton skeleton = linden_skeleton(framing, SIZE_MAX);
    LindenPrimitives records =
        bent(framing->figure->job, &skeleton, framing->settings->wind_strength, framing->phase);
    linden_skeleton_free(&skeleton);
    swayed->part =
        (LindenPart){.records = records.at, .record_count = records.count, .as_drawn = true};
    swayed->figure.parts = &swayed->part;
    swayed->figure.count = 1;
    swayed->figure.stems = LINDEN_ROUNDED; /* the records are styled already */
    swayed->framing.figure = &swayed->figure;
    return &swayed->framing;
}

void linden_end_sway(LindenSwayed *swayed) { linden_free((void *)swayed->part.records); }
