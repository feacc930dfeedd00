#include "core/figure/blend.h"

static LindenColor mix_colors(LindenColor a, LindenColor b, double t)
{
    LindenColor color = 0;
    for (unsigned c = 0; c < 4; c++)
        color = color << 8 |
                (LindenColor)(linden_channel(a, c) * (1 - t) + linden_channel(b, c) * t + 0.5);
    return color;
}

/* An axis keeps its length as it swings. */
static LindenVector swing(LindenVector a, LindenVector b, double t, LindenVector square_to)
{
    LindenVector v = linden_between(a, b, t);
    v = linden_along(v, square_to, -linden_dot(v, square_to));
    return linden_times(linden_length(v) > 0 ? linden_unit(v) : linden_across(square_to),
                        linden_length(a) * (1 - t) + linden_length(b) * t);
}

static void mix_blades(LindenBladeTail *to, const LindenBladeTail *a, const LindenBladeTail *b,
                       LindenVector axis, double t)
{
    to->half_width = swing(a->half_width, b->half_width, t, linden_unit(axis));
    to->curl = a->curl + (b->curl - a->curl) * t;
    to->fold = a->fold + (b->fold - a->fold) * t;
    to->widest = a->widest + (b->widest - a->widest) * t;
}

static void mix_organs(LindenOrganTail *to, const LindenOrganTail *a, const LindenOrganTail *b,
                       LindenVector y_axis, double t)
{
    to->x_axis = swing(a->x_axis, b->x_axis, t, linden_unit(y_axis));
    to->z_axis = linden_times(linden_unit(linden_cross(to->x_axis, y_axis)),
                              linden_length(a->z_axis) * (1 - t) + linden_length(b->z_axis) * t);
}

static void mix(LindenPrimitive *p, const LindenPrimitive *a, const LindenPrimitive *b, double t)
{
    const LindenVector none = {0, 0, 0};
    p->color = a->plain == b->plain ? mix_colors(a->color, b->color, t) : p->color;
    if (p->shape == LINDEN_POLYGON) {
        p->bottom = a->plain == b->plain ? mix_colors(a->bottom, b->bottom, t) : p->bottom;
        for (size_t i = 0; i < p->corner_count; i++)
            if (!linden_is_gap(linden_corners(a)[i]))
                linden_writable_corners(p)[i] =
                    linden_between(linden_corners(a)[i], linden_corners(b)[i], t);
        return;
    }
    p->origin = linden_between(a->origin, b->origin, t);
    if (linden_shapes[p->shape].has_end)
        p->end = linden_between(a->end, b->end, t);
    else
        p->axis = swing(a->axis, b->axis, t, none);
    for (size_t end = 0; end < 2; end++)
        p->width[end] = a->width[end] + (b->width[end] - a->width[end]) * t;
    if (p->shape == LINDEN_BLADE)
        mix_blades(LINDEN_BLADE_TAIL(p), LINDEN_BLADE_TAIL(a), LINDEN_BLADE_TAIL(b), p->axis, t);
    else if (p->shape == LINDEN_ORGAN)
        mix_organs(LINDEN_ORGAN_TAIL(p), LINDEN_ORGAN_TAIL(a), LINDEN_ORGAN_TAIL(b), p->axis, t);
}

/* Organs */

static const LindenOrgan *morph(LindenJob *job, LindenMorphs *morphs, const LindenOrgan *a,
                                const LindenOrgan *b);

/* Appends to OUT what lies between A and B. */
static LindenPrimitive *append_mixed(LindenJob *job, LindenMorphs *morphs, LindenPrimitives *out,
                                     const LindenPrimitive *a, const LindenPrimitive *b)
{
    linden_append_records(job, out, morphs->time < 0.5 ? a : b, linden_records(a));
    LindenPrimitive *p = out->at + out->count - linden_records(a);
    mix(p, a, b, morphs->time);
    if (p->shape == LINDEN_ORGAN && LINDEN_ORGAN_TAIL(a)->organ != LINDEN_ORGAN_TAIL(b)->organ)
        LINDEN_ORGAN_TAIL(p)->organ =
            morph(job, morphs, LINDEN_ORGAN_TAIL(a)->organ, LINDEN_ORGAN_TAIL(b)->organ);
    return p;
}

/* Each of A's levels keeps its triangles, and its vertices go as those that they came from do. */
static void mix_meshes(LindenJob *job, LindenOrgan *to, const LindenOrgan *a, const LindenOrgan *b,
                       double t)
{
    const LindenVertex *starts = a->levels->mesh.vertices.at;
    const LindenVertex *ends = b->levels->mesh.vertices.at;
    for (LindenLevel *level = to->levels; level < to->levels + to->level_count; level++) {
        const LindenVertex *own = level->mesh.vertices.at;
        size_t count = level->mesh.vertices.count;
        LindenVertex *mixed = level->mesh.vertices.at = linden_allocate(job, count, sizeof *mixed);
        for (size_t i = 0; i < count; i++) {
            size_t source = level->sources ? level->sources[i] : i;
            mixed[i] = own[i];
            mixed[i].position = linden_along(
                own[i].position, linden_minus(ends[source].position, starts[source].position), t);
            mixed[i].normal = linden_unit(linden_between(own[i].normal, ends[source].normal, t));
        }
    }
}

static void mix_groups(LindenJob *job, LindenMorphs *morphs, LindenOrgan *to, const LindenOrgan *a,
                       const LindenOrgan *b)
{
    const LindenPrimitives *starts = &a->levels->records;
    to->level_count = 1;
    to->as_drawn = to->levels->records = (LindenPrimitives){0};
    for (size_t i = 0; i < starts->count; i += linden_records(&starts->at[i]))
        append_mixed(job, morphs, &to->levels->records, &starts->at[i], &b->levels->records.at[i]);
    to->textured |= b->textured;
    to->translucent |= b->translucent;
}

static const LindenOrgan *morph(LindenJob *job, LindenMorphs *morphs, const LindenOrgan *a,
                                const LindenOrgan *b)
{
    LindenMorph like = {{(uintptr_t)a, (uintptr_t)b}, NULL};
    size_t place = LINDEN_FIND_KEY(job, morphs->index, morphs->made, like);
    if (morphs->made.at[place].organ)
        return morphs->made.at[place].organ;
    double t = morphs->time;
    LindenOrgan *organ = morphs->made.at[place].organ = linden_allocate(job, 1, sizeof *organ);
    *organ = *a;
    organ->ball.center = linden_between(a->ball.center, b->ball.center, t);
    organ->ball.radius = a->ball.radius + (b->ball.radius - a->ball.radius) * t;
    organ->area = a->area + (b->area - a->area) * t;
    /* It lies within the hull of the two. */
    organ->tips.at = NULL;
    organ->tips.count = organ->tips.capacity = 0;
    for (size_t i = 0; i < a->tips.count + b->tips.count; i++)
        LINDEN_PUSH(job, organ->tips,
                    i < a->tips.count ? a->tips.at[i] : b->tips.at[i - a->tips.count]);
    if (a->depth)
        mix_groups(job, morphs, organ, a, b);
    else
        mix_meshes(job, organ, a, b, t);
    return organ;
}

static void forget_morphs(LindenMorphs *morphs)
{
    for (size_t i = 0; i < morphs->made.count; i++) {
        LindenOrgan *organ = morphs->made.at[i].organ;
        for (size_t level = 0; level < organ->level_count; level++)
            LINDEN_FREE_EACH(organ->levels[level].mesh.vertices.at,
                             organ->levels[level].records.at);
        LINDEN_FREE_EACH(organ->tips.at, organ);
    }
    LINDEN_FREE_EACH(morphs->made.at, morphs->index.slots);
    *morphs = (LindenMorphs){.time = 0};
}

void linden_blend(const LindenPrimitives *from, const LindenPrimitives *to, double time,
                  LindenMorphs *morphs, LindenTurtle *turtle)
{
    if (morphs->time != time)
        forget_morphs(morphs);
    morphs->time = time;
    for (size_t i = 0; i < from->count; i += linden_records(&from->at[i])) {
        LindenPrimitive *p =
            append_mixed(turtle->job, morphs, &turtle->out, &from->at[i], &to->at[i]);
        if (linden_is_in_limb(p) && turtle->fills.open.count) {
            p->material = NULL;
            turtle->out.count--;
        }
        if (turtle->out.count >= LINDEN_BATCH_RECORDS)
            linden_turtle_flush(turtle);
    }
}
