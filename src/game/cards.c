#include "game/cards.h"

/* What a spray's sprigs come to, with each weighted by its area. */
typedef struct {
    double area;
    LindenVector center, heading, facing, color;
    LindenFrame spread; /* their covariance */
} Moments;

typedef struct {
    LindenJob *job;
    const LindenFoliage *foliage;
    LindenCards *made;
} Maker;

static const LindenSprig *member(const Maker *maker, const LindenSampleCluster *spray, size_t i)
{
    return &maker->foliage->sprigs.at[maker->made->members[spray->first + i].number];
}

static void add_spread(LindenFrame *spread, LindenVector v, double weight)
{
    *spread = (LindenFrame){linden_along(spread->x, v, weight * v.x),
                            linden_along(spread->y, v, weight * v.y),
                            linden_along(spread->z, v, weight * v.z)};
}

static Moments moments_of(const Maker *maker, const LindenSampleCluster *spray)
{
    Moments sum = {0};
    for (size_t i = 0; i < spray->count; i++)
        sum.area += member(maker, spray, i)->area;
    for (size_t i = 0; i < spray->count; i++) {
        const LindenSprig *sprig = member(maker, spray, i);
        double share = sprig->area / sum.area;
        sum.center = linden_along(sum.center, sprig->center, share);
        sum.heading = linden_along(sum.heading, linden_unit(sprig->reach.y), share);
        sum.facing = linden_along(sum.facing,
                                  linden_unit(linden_cross(sprig->reach.x, sprig->reach.y)), share);
        sum.color = linden_along(sum.color, sprig->color, share);
    }
    for (size_t i = 0; i < spray->count; i++) {
        const LindenSprig *sprig = member(maker, spray, i);
        double share = sprig->area / sum.area;
        add_spread(&sum.spread, linden_minus(sprig->center, sum.center), share);
        /* A box's variance along an axis is a third of the square of its reach. */
        add_spread(&sum.spread, sprig->reach.x, share / 3);
        add_spread(&sum.spread, sprig->reach.y, share / 3);
        add_spread(&sum.spread, sprig->reach.z, share / 3);
    }
    return sum;
}

/* The way in which SPREAD is greatest, at right angles to EXCEPT, by power iteration from START.  A
   few rounds leave a lone leaf its own axes, and a round spray those of its sprigs. */
static LindenVector principal_axis(const LindenFrame *spread, LindenVector start,
                                   LindenVector except)
{
    enum { ROUNDS = 6 };
    LindenVector axis = linden_unit(start);
    for (int round = 0; round < ROUNDS; round++) {
        axis = linden_out_of(spread, axis);
        axis = linden_unit(linden_along(axis, except, -linden_dot(axis, except)));
    }
    return fabs(linden_dot(axis, except)) < 1e-3 ? axis : linden_across(except);
}

/* The area of SPRIG's shadow along the unit vector WAY. */
static double area_along(const LindenSprig *sprig, LindenVector way)
{
    LindenVector normal = linden_unit(linden_cross(sprig->reach.x, sprig->reach.y));
    return sprig->flat ? 2 * sprig->area * fabs(linden_dot(normal, way)) : sprig->area;
}

/* The weights say how much a difference in each feature shows. */
static void describe(LindenCard *card, LindenVector color, double form)
{
    const double by_cover = 1.5;
    const double by_color = 12;
    const double by_form = 1000;
    double cover = card->area / (4 * card->extent.x * card->extent.y);
    const double features[LINDEN_DIMENSIONS] = {log(card->extent.x),
                                                log(card->extent.y),
                                                by_cover * log(cover + 0.01),
                                                by_color * sqrt(color.x),
                                                by_color * sqrt(color.y),
                                                by_color * sqrt(color.z),
                                                by_form * form};
    for (size_t k = 0; k < LINDEN_DIMENSIONS; k++)
        card->features[k] = (float)features[k];
}

static LindenCard card_for(const Maker *maker, const LindenSampleCluster *spray,
                           const Moments *moments, LindenFrame axes)
{
    const LindenSprig *first = member(maker, spray, 0);
    LindenCard card = {.axes = axes,
                       .first = spray->first,
                       .count = spray->count,
                       .part = maker->foliage->parts.at[first->part],
                       .lone = spray->count == 1 && first->flat};
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < spray->count; i++) {
        const LindenSprig *sprig = member(maker, spray, i);
        LindenVector at = linden_into(&axes, linden_minus(sprig->center, moments->center));
        /* A leaf does not fill the corners of its box, so this takes it for an ellipsoid. */
        LindenVector reach = {linden_length(linden_into(&sprig->reach, axes.x)),
                              linden_length(linden_into(&sprig->reach, axes.y)),
                              linden_length(linden_into(&sprig->reach, axes.z))};
        linden_box_add(&box, linden_plus(at, reach), 0);
        linden_box_add(&box, linden_minus(at, reach), 0);
        card.area += area_along(sprig, axes.z);
    }
    LindenVector middle = linden_box_center(&box);
    card.center =
        linden_plus(moments->center, linden_out_of(&axes, (LindenVector){middle.x, middle.y, 0}));
    card.extent =
        (LindenVector){box.high.x - middle.x, box.high.y - middle.y, fmax(box.high.z, -box.low.z)};
    card.spray = (LindenCluster){.center = moments->center, .radius = linden_length(card.extent)};
    describe(&card, moments->color, spray->count == 1 ? first->form : 0);
    return card;
}

static void add_spray(const Maker *maker, const LindenSampleCluster *spray)
{
    const double least_cross =
        0.2; /* of the first card's area, for the second to be worth having */
    const double least_agreement = 0.45;
    Moments moments = moments_of(maker, spray);
    /* Sprigs that point one way, as on a willow, must do so in whichever card shows their picture.
     */
    LindenVector up =
        linden_length(moments.heading) > least_agreement
            ? linden_unit(moments.heading)
            : principal_axis(&moments.spread, moments.heading, (LindenVector){0, 0, 0});
    LindenVector right = principal_axis(&moments.spread, linden_cross(up, moments.facing), up);
    LindenVector front = linden_cross(right, up);
    LindenCard face = card_for(maker, spray, &moments, (LindenFrame){right, up, front});
    LindenCard cross =
        card_for(maker, spray, &moments, (LindenFrame){linden_times(front, -1), up, right});
    LINDEN_PUSH(maker->job, maker->made->cards, face);
    if (cross.area > least_cross * face.area && cross.extent.x > least_cross * face.extent.x / 2)
        LINDEN_PUSH(maker->job, maker->made->cards, cross);
    linden_box_add(&maker->made->crown, moments.center, face.spray.radius / 2);
}

/* Makes the members, in a cluster for each part.  Floats need places and areas of about 1. */
static LindenSampleClusters sort_by_part(const Maker *maker)
{
    const LindenFoliage *foliage = maker->foliage;
    LindenBox box = LINDEN_NO_BOX;
    double largest = 0;
    for (size_t i = 0; i < foliage->sprigs.count; i++) {
        const LindenSprig *sprig = &foliage->sprigs.at[i];
        linden_box_add(&box, sprig->center, sqrt(sprig->area));
        largest = linden_greater(sprig->area, largest);
    }
    LindenSampleClusters sprays = {0};
    LindenSample *members = maker->made->members;
    for (size_t part = 0, count = 0; part < foliage->parts.count; part++) {
        size_t first = count;
        for (size_t i = 0; i < foliage->sprigs.count; i++) {
            const LindenSprig *sprig = &foliage->sprigs.at[i];
            if (sprig->part != part)
                continue;
            members[count] = (LindenSample){.weight = (float)fmax(sprig->area / largest, 1e-9),
                                            .number = (uint32_t)i};
            linden_to_floats(members[count++].at, linden_times(linden_minus(sprig->center, box.low),
                                                               1 / linden_box_size(&box)));
        }
        if (count > first)
            linden_add_cluster(maker->job, &sprays, members, first, count - first);
    }
    return sprays;
}

LindenCards linden_make_cards(LindenJob *job, const LindenFoliage *foliage, size_t most)
{
    LindenCards made = {.members =
                            linden_allocate(job, foliage->sprigs.count, sizeof(LindenSample))};
    Maker maker = {job, foliage, &made};
    LindenSampleClusters sprays = sort_by_part(&maker);
    /* A split adds three cards at most, if a flat spray becomes two that are not.  So each round is
       sure to fit, and the next spends what flat sprays have saved. */
    for (size_t wanted = most / 2; wanted > sprays.count || !made.cards.at; job->poll(job)) {
        linden_split_clusters(job, &sprays, made.members, wanted);
        made.cards.count = 0;
        made.crown = LINDEN_NO_BOX;
        for (size_t i = 0; i < sprays.count; i++)
            add_spray(&maker, &sprays.at[i]);
        size_t spare = most > made.cards.count ? most - made.cards.count : 0;
        if (!sprays.count || sprays.count < wanted || spare < most / 20)
            break;
        wanted += spare / 3;
    }
    linden_free(sprays.at);
    return made;
}

/* The normal that an ellipsoid in the box CROWN has at POINT, leaning to the sky.  With it a crown
   is lit as one volume, and its cards do not flash as they turn from the sun. */
static LindenVector crown_normal(const LindenBox *crown, LindenVector point)
{
    const double skyward = 0.15;
    LindenVector out = linden_minus(point, linden_box_center(crown));
    LindenVector side = linden_minus(crown->high, crown->low);
    return linden_unit(
        (LindenVector){2 * out.x / side.x, 2 * out.y / side.y + skyward, 2 * out.z / side.z});
}

void linden_mesh_cards(const LindenCards *cards, const LindenMaterial *atlas, LindenMeshSink *sink)
{
    const double own_share = 0.5; /* of a card's normal, so that its back is not far darker */
    uint32_t windings[2][6] = {{0, 1, 3, 0, 3, 2}, {0, 3, 1, 0, 2, 3}};
    for (const LindenCard *card = cards->cards.at; card != cards->cards.at + cards->cards.count;
         card++) {
        /* A reader turns the normals round on a card's back, so that is the side towards the trunk.
         */
        bool reversed =
            !card->lone && linden_dot(crown_normal(&cards->crown, card->center), card->axes.z) < 0;
        LindenVector front = linden_times(card->axes.z, reversed ? -1 : 1);
        LindenVertex corners[4];
        for (size_t i = 0; i < 4; i++) {
            LindenVector offset = {i % 2 ? card->extent.x : -card->extent.x,
                                   i / 2 ? card->extent.y : -card->extent.y, 0};
            LindenVector point = linden_plus(card->center, linden_out_of(&card->axes, offset));
            LindenVector normal =
                card->lone ? front
                           : linden_unit(linden_between(crown_normal(&cards->crown, point), front,
                                                        own_share));
            corners[i] =
                (LindenVertex){point, normal, card->window[i % 2][0], card->window[i / 2][1]};
        }
        LindenPartStyle style = {
            card->part,          atlas, atlas->color, .sheet = true, .cutoff = cards->cutoff,
            .owner = card->spray};
        sink->take(sink, &(LindenMesh){{corners, 4, 4}, {windings[reversed], 6, 6}}, &style);
    }
}

void linden_cards_free(LindenCards *cards) { LINDEN_FREE_EACH(cards->cards.at, cards->members); }
