/* A module that draws a stem is a beam.  It is taken as rigid bodies joined by two springs, at its
   Gauss points, which gives just the sag of beam theory for a small bend.

   The bodies are then turned until the energy is least.  Each round is a Newton step in which a
   body's weight is given the most stiffness that it could have.  So no step overshoots, however
   limp the plant; and since the bodies form a tree, a step is solved in one pass inwards and one
   outwards. */
#include "measure/weight.h"

#include "core/shape/sizes.h"

enum { MOST_ROUNDS = 500, GROUND = 0 };

static const double gravity = 9.81;
static const double settled = 1e-4; /* radians */
/* Where along a beam its first spring is.  The second is as far from its end. */
static const double gauss_point = 0.21132486540518713;

/* A unit quaternion. */
typedef struct {
    LindenVector v;
    double w;
} Rotation;

LINDEN_INLINE Rotation product(Rotation a, Rotation b)
{
    return (Rotation){linden_along(linden_along(linden_cross(a.v, b.v), a.v, b.w), b.v, a.w),
                      a.w * b.w - linden_dot(a.v, b.v)};
}

static Rotation inverse(Rotation a) { return (Rotation){linden_times(a.v, -1), a.w}; }

static LindenVector rotated(Rotation a, LindenVector v)
{
    LindenVector twice = linden_times(linden_cross(a.v, v), 2);
    return linden_plus(linden_along(v, twice, a.w), linden_cross(a.v, twice));
}

typedef struct {
    size_t parent;
    LindenVector hinge;  /* where its spring is, with no load */
    double spring;       /* the torque for a radian */
    double weight;       /* its own and, once they are summed, its descendants' */
    LindenVector moment; /* of those about the hinge, with each child's taken at that one's hinge */
    Rotation rotation;
    /* For one round: the torque on it and its stiffness, with its descendants free to follow. */
    LindenVector torque;
    double resistance;
} Body;

typedef struct {
    LindenWood wood;
    LindenSizer sizer;
    LINDEN_ARRAY(Body) bodies;      /* the ground, then two for each beam */
    LindenBendings bends;           /* by beam */
    LINDEN_ARRAY(LindenFrame) axes; /* likewise */
    LindenAnnotations earlier;      /* with only the bends that are still to come */
    size_t body;                    /* to which what is drawn next is fixed */
    LINDEN_ARRAY(size_t) forks;
} Structure;

static void add_mass(Structure *structure, size_t number, double mass, LindenVector center)
{
    Body *body = &structure->bodies.at[number];
    body->weight += gravity * mass;
    body->moment = linden_along(body->moment, linden_minus(center, body->hinge), gravity * mass);
}

/* The second moment of area of the stems on VISIT's own axis, as one even beam would have it; or 0.
 */
static double second_moment(const LindenVisit *visit)
{
    double length = 0;
    double compliance = 0;
    for (size_t i = 0; i < visit->record_count; i += linden_records(&visit->records[i])) {
        const LindenPrimitive *p = &visit->records[i];
        if (p->shape != LINDEN_STEM || p->depth != visit->depth)
            continue;
        double diameter = (p->width[0] + p->width[1]) / 2;
        length += linden_distance(p->origin, p->end);
        compliance += linden_distance(p->origin, p->end) /
                      (M_PI / 64 * diameter * diameter * diameter * diameter);
    }
    return compliance > 0 ? length / compliance : 0;
}

/* Wood that is added to a bent beam has no strain in it, so its share of the bend stays. */
static void inherit_set(Structure *structure, LindenBending *bend)
{
    LindenAnnotations *earlier = &structure->earlier;
    for (; earlier->bend_count && earlier->bends->position < bend->position; earlier->bend_count--)
        earlier->bends++;
    if (!earlier->bend_count || earlier->bends->position != bend->position)
        return;
    const LindenBending *old = earlier->bends;
    float new_wood = (float)linden_greater(1 - old->rigidity / bend->rigidity, 0);
    for (size_t end = 0; end < 2; end++)
        for (size_t k = 0; k < 3; k++)
            bend->turns[end][k] = bend->set[end][k] =
                old->set[end][k] + new_wood * (old->turns[end][k] - old->set[end][k]);
}

static double rigidity_of(const Structure *structure, const LindenVisit *visit)
{
    return linden_same_point(visit->pose.position, visit->end)
               ? 0
               : structure->wood.stiffness * second_moment(visit);
}

/* Notes a beam, with the bend that has set in it. */
static void add_beam(void *data, const LindenVisit *visit)
{
    Structure *structure = data;
    LindenBending bend = {.position = visit->position, .rigidity = rigidity_of(structure, visit)};
    if (!(bend.rigidity > 0))
        return;
    inherit_set(structure, &bend);
    LINDEN_PUSH(structure->sizer.job, structure->bends, bend);
}

static void add_bodies(Structure *structure, const LindenVisit *visit, double rigidity)
{
    LindenJob *job = structure->sizer.job;
    size_t beam = structure->axes.count;
    LINDEN_PUSH(job, structure->axes, visit->pose.frame);
    if (beam == structure->bends.count)
        LINDEN_PUSH(job, structure->bends,
                    (LindenBending){.position = visit->position, .rigidity = rigidity});
    for (size_t end = 0; end < 2; end++) {
        LINDEN_PUSH(
            job, structure->bodies,
            (Body){.parent = structure->body,
                   .hinge = linden_between(visit->pose.position, visit->end,
                                           end ? 1 - gauss_point : gauss_point),
                   .spring = 2 * rigidity / linden_distance(visit->pose.position, visit->end),
                   .rotation = {.w = 1}});
        structure->body = structure->bodies.count - 1;
    }
}

/* Shares the MASS of a beam's own stems among the body before it and its two. */
static void add_beam_mass(Structure *structure, const LindenVisit *visit, double mass)
{
    const double limits[] = {0, gauss_point, 1 - gauss_point, 1};
    const size_t bodies[] = {structure->bodies.at[structure->body - 1].parent, structure->body - 1,
                             structure->body};
    for (size_t k = 0; k < 3; k++)
        add_mass(structure, bodies[k], mass * (limits[k + 1] - limits[k]),
                 linden_between(visit->pose.position, visit->end, (limits[k] + limits[k + 1]) / 2));
}

static void add_module(void *data, const LindenVisit *visit)
{
    Structure *structure = data;
    LindenJob *job = structure->sizer.job;
    if (visit->id == LINDEN_OPEN) {
        LINDEN_PUSH(job, structure->forks, structure->body);
    } else if (visit->id == LINDEN_CLOSE) {
        LINDEN_CERTAIN(structure->forks.count);
        structure->body = structure->forks.at[--structure->forks.count];
    } else if (linden_kinds[visit->id].name == LINDEN_HANG_MASS) {
        if (linden_kinds[visit->id].arity != 1 || !linden_is_number(*visit->parameters) ||
            !(linden_number(*visit->parameters) >= 0))
            linden_fail(job, "write (hang-mass KILOGRAMS), with a number that is 0 or more");
        add_mass(structure, structure->body, linden_number(*visit->parameters),
                 visit->pose.position);
    }
    double rigidity = rigidity_of(structure, visit);
    if (rigidity > 0)
        add_bodies(structure, visit, rigidity);
    for (size_t i = 0; i < visit->record_count; i += linden_records(&visit->records[i])) {
        const LindenPrimitive *p = &visit->records[i];
        LindenSizes sizes = linden_sizes_of(&structure->sizer, p, 1);
        double mass = structure->wood.density * (sizes.volume + sizes.bulk);
        if (rigidity > 0 && p->shape == LINDEN_STEM && p->depth == visit->depth)
            add_beam_mass(structure, visit, mass);
        else if (mass > 0)
            add_mass(structure, structure->body, mass, linden_ball_round(p).center);
    }
}

static void sum_weights(Body *bodies, size_t count)
{
    for (Body *body = bodies + count - 1; body > bodies; body--) {
        Body *parent = &bodies[body->parent];
        parent->weight += body->weight;
        parent->moment =
            linden_along(parent->moment, linden_minus(body->hinge, parent->hinge), body->weight);
    }
}

/* Returns the largest turn that it made. */
static double take_round(Body *bodies, size_t count)
{
    for (Body *body = bodies + count - 1; body > bodies; body--) {
        Body *parent = &bodies[body->parent];
        Rotation strain = product(body->rotation, inverse(parent->rotation));
        LindenVector spring_torque = linden_times(strain.v, copysign(2, strain.w) * body->spring);
        LindenVector arm = rotated(body->rotation, body->moment);
        body->torque = linden_minus(linden_plus(body->torque, (LindenVector){arm.z, 0, -arm.x}),
                                    spring_torque);
        body->resistance += linden_length(arm);
        double share = body->spring / (body->spring + body->resistance);
        parent->torque =
            linden_along(linden_plus(parent->torque, spring_torque), body->torque, share);
        parent->resistance += share * body->resistance;
    }
    /* On the way out, each torque gives way to the turn that it causes. */
    double largest = 0;
    bodies[GROUND].torque = (LindenVector){0, 0, 0};
    for (Body *body = bodies + 1; body < bodies + count; body++) {
        LindenVector turn = body->torque =
            linden_times(linden_along(body->torque, bodies[body->parent].torque, body->spring),
                         1 / (body->spring + body->resistance));
        double shrink = 1 / sqrt(4 + linden_dot(turn, turn));
        body->rotation =
            product((Rotation){linden_times(turn, shrink), 2 * shrink}, body->rotation);
        largest = linden_greater(linden_dot(turn, turn), largest);
    }
    for (Body *body = bodies; body < bodies + count; body++) {
        body->torque = (LindenVector){0, 0, 0};
        body->resistance = 0;
    }
    return sqrt(largest);
}

/* How far BODY is turned from its parent, as a rotation vector in the turtle's AXES. */
static LindenVector strain_of(const Body *bodies, const Body *body, const LindenFrame *axes)
{
    Rotation strain = product(inverse(bodies[body->parent].rotation), body->rotation);
    double sine = linden_length(strain.v);
    return linden_into(axes,
                       linden_times(strain.v, sine > 0 ? 2 * atan(sine / strain.w) / sine : 0));
}

/* The turtle draws a beam's chord, so it turns once before that and once after. */
static void note_bends(const Structure *structure)
{
    const Body *bodies = structure->bodies.at;
    for (size_t i = 0; i < structure->axes.count; i++) {
        LindenBending *bend = &structure->bends.at[i];
        LindenVector first = strain_of(bodies, &bodies[2 * i + 1], &structure->axes.at[i]);
        LindenVector second = strain_of(bodies, &bodies[2 * i + 2], &structure->axes.at[i]);
        for (size_t end = 0; end < 2; end++)
            linden_to_floats(
                bend->turns[end],
                linden_plus(linden_from_floats(bend->set[end]),
                            linden_between(first, second, end ? 1 - gauss_point : gauss_point)));
    }
}

LindenBendings linden_bend_by_weight(LindenJob *job, const LindenStream *plant, LindenWood wood)
{
    Structure structure = {.wood = wood, .sizer = {.job = job}, .earlier = plant->annotations};
    LindenStream unloaded = *plant;
    unloaded.annotations.bend_count = 0;
    if (wood.sets && plant->annotations.bend_count) {
        linden_traverse_stream(job, &unloaded, add_beam, &structure);
        /* Rules that read the turtle may yet make more beams, so the array must not move. */
        LINDEN_RESERVE(job, structure.bends.at, structure.bends.capacity, plant->axiom.length);
        unloaded.annotations.bends = structure.bends.at;
        unloaded.annotations.bend_count = structure.bends.count;
    }
    LINDEN_PUSH(job, structure.bodies, (Body){.rotation = {.w = 1}});
    linden_traverse_stream(job, &unloaded, add_module, &structure);
    sum_weights(structure.bodies.at, structure.bodies.count);
    for (int round = 0;
         round < MOST_ROUNDS && take_round(structure.bodies.at, structure.bodies.count) > settled;
         round++)
        job->poll(job);
    if (!isfinite(structure.bodies.at[GROUND].weight))
        linden_exceed(job, "the plant's weight is not finite");
    note_bends(&structure);
    linden_sizer_free(&structure.sizer);
    linden_free(structure.bodies.at);
    linden_free(structure.axes.at);
    linden_free(structure.forks.at);
    return structure.bends;
}
