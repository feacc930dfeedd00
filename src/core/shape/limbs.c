/* The curve is a cubic Hermite spline with Bessel's tangents, and the width one that never
   overshoots (Fritsch and Butland).  The side is carried along by reflection, so it does not twist.
 */
#include "core/shape/limbs.h"

#include "core/shape/organ.h"

enum { MOST_PIECES = 16, MOST_WRAPS = 1000 };

/* A place on a limb.  FLARE is the slope of its width. */
typedef struct {
    LindenVector point, tangent;
    double width, flare;
} Station;

/* Where the last stem of the limb in hand ended. */
typedef struct {
    LindenLimbs *limbs;
    const LindenDress *dress;
    Station at;
    LindenVector side;
    double along, per_length; /* the texture's v coordinate, and its rate */
    LindenLimbTail tail;      /* with the flags of the next stem */
} Cursor;

static Station station(const LindenJoint *joints, size_t count, size_t i)
{
    const LindenJoint *here = joints + i;
    const LindenJoint *early = i ? here - 1 : here;
    const LindenJoint *late = i + 1 < count ? here : here - 1;
    LindenVector before = linden_minus(early[1].point, early->point);
    LindenVector after = linden_minus(late[1].point, late->point);
    double a = linden_length(before);
    double b = linden_length(after);
    double m = (early[1].width - early->width) / a;
    double n = (late[1].width - late->width) / b;
    return (Station){
        here->point, linden_unit(linden_along(linden_times(before, b / a), after, a / b)),
        here->width, m * n > 0 ? 3 * (a + b) * m * n / ((a + 2 * b) * n + (2 * a + b) * m) : 0};
}

static Station between(const Station *a, const Station *b, double length, double t)
{
    double s = 1 - t;
    const double weights[] = {t * t * (3 - 2 * t), t * s * s * length, -t * t * s * length};
    const double slopes[] = {6 * t * s / length, s * (1 - 3 * t), t * (3 * t - 2)};
    LindenVector chord = linden_minus(b->point, a->point);
    double gain = b->width - a->width;
    return (Station){
        linden_along(
            linden_along(linden_along(a->point, chord, weights[0]), a->tangent, weights[1]),
            b->tangent, weights[2]),
        linden_unit(
            linden_along(linden_along(linden_times(chord, slopes[0]), a->tangent, slopes[1]),
                         b->tangent, slopes[2])),
        linden_greater(a->width + gain * weights[0] + a->flare * weights[1] + b->flare * weights[2],
                       0),
        gain * slopes[0] + a->flare * slopes[1] + b->flare * slopes[2]};
}

/* Enough that no corner is over a few degrees, unless the limb's width hides it. */
static unsigned pieces_for(const Station *a, const Station *b, double length)
{
    LindenVector chord = linden_times(linden_minus(b->point, a->point), 1 / length);
    double turn = linden_distance(a->tangent, chord) + linden_distance(b->tangent, chord);
    double slope = (b->width - a->width) / length;
    double swell = fabs(a->flare - slope) + fabs(b->flare - slope);
    double width = linden_greater(a->width, b->width);
    double by_sag = sqrt(2 * length * (turn + 2 * swell) / width);
    return (unsigned)linden_clamp(ceil(linden_lesser(by_sag + 3 * turn, 12 * (turn + swell))), 1,
                                  MOST_PIECES);
}

static LindenVector square_to(LindenVector side, LindenVector tangent)
{
    side = linden_along(side, tangent, -linden_dot(side, tangent));
    return linden_length(side) > 1e-6 ? linden_unit(side) : linden_across(tangent);
}

static void note_end(Cursor *cursor, size_t end)
{
    LindenLimbTail *tail = &cursor->tail;
    linden_to_floats(tail->tangent[end], cursor->at.tangent);
    linden_to_floats(tail->side[end], cursor->side);
    tail->flare[end] = (float)(cursor->at.flare / 2);
    tail->along[end] = (float)cursor->along;
}

/* TO lies a SHARE of the way from the joint before LIKE. */
static void go_to(Cursor *cursor, Station to, const LindenJoint *like, double share)
{
    LindenPrimitive head = {.origin = cursor->at.point,
                            .end = to.point,
                            .width = {cursor->at.width, to.width},
                            .color = like->color,
                            .plain = like->plain,
                            .material = cursor->dress->material};
    note_end(cursor, 0);
    LindenVector mitre = linden_unit(linden_plus(cursor->at.tangent, to.tangent));
    const LindenSection *section = cursor->dress->section;
    cursor->side =
        square_to(section && section->twists
                      ? linden_between(linden_from_floats(like[-1].side),
                                       linden_from_floats(like->side), share)
                      : linden_along(cursor->side, mitre, -2 * linden_dot(cursor->side, mitre)),
                  to.tangent);
    cursor->along += linden_distance(cursor->at.point, to.point) * cursor->per_length;
    cursor->at = to;
    note_end(cursor, 1);
    linden_append_records(cursor->limbs->strands.job, &cursor->limbs->out,
                          (const LindenPrimitive[]){head, {.limb_tail = cursor->tail}}, 2);
    cursor->tail.first = false;
}

static void pass_on(LindenLimbs *limbs, size_t least)
{
    if (limbs->out.count < least)
        return;
    limbs->next->take(limbs->next, limbs->out.at, limbs->out.count, 0);
    limbs->out.count = 0;
}

static void add_curve(LindenStrands *strands, const LindenJoint *joints, size_t count,
                      const LindenDress *dress, bool steep)
{
    Cursor cursor = {(LindenLimbs *)strands, dress, station(joints, count, 0),
                     .tail = {.section = dress->section, .first = true, .steep = steep}};
    cursor.side = square_to(linden_from_floats(joints->side), cursor.at.tangent);
    double whole = 0;
    double girth = 0;
    for (size_t i = 1; i < count; i++) {
        double length = linden_distance(joints[i - 1].point, joints[i].point);
        whole += length;
        if (dress->smooth && fabs(joints[i].width - joints[i - 1].width) > 0.8 * length)
            cursor.tail.steep = true;
        girth = linden_greater(girth, M_PI / 2 * (joints[i - 1].width + joints[i].width));
    }
    const LindenMaterial *material = dress->material;
    double tile = material->tile > 0 ? material->tile : girth;
    double wraps = material->tiled ? linden_clamp(round(girth / tile), 1, MOST_WRAPS) : 1;
    cursor.per_length =
        1 / (material->tiled ? linden_greater(tile * material->stretch, whole * 1e-4) : whole);
    cursor.tail.wraps = (uint16_t)wraps;
    for (size_t i = 1; i < count; i++) {
        Station from = cursor.at;
        Station to = station(joints, count, i);
        double length = linden_distance(from.point, to.point);
        unsigned pieces = dress->smooth ? pieces_for(&from, &to, length) : 1;
        for (unsigned k = 1; k < pieces; k++)
            go_to(&cursor, between(&from, &to, length, (double)k / pieces), &joints[i],
                  (double)k / pieces);
        cursor.tail.last = i + 1 == count;
        go_to(&cursor, to, &joints[i], 1);
        pass_on(cursor.limbs, LINDEN_BATCH_RECORDS);
    }
}

static void add_limb(LindenStrands *strands, const LindenJoint *joints, size_t count,
                     const LindenDress *dress)
{
    if (!dress->section || !dress->section->woody) {
        add_curve(strands, joints, count, dress, false);
        return;
    }
    LindenJoints *shaped = &((LindenLimbs *)strands)->shaped;
    LindenDress round = {.material = dress->material, .smooth = true};
    bool trunk = linden_is_trunk(joints, dress);
    linden_shape_wood(strands->job, joints, count, dress, shaped);
    /* A trunk is not drawn as spheres, since it is cut off level at the ground. */
    add_curve(strands, shaped->at, shaped->count, &round, trunk);
    for (unsigned root = 0; trunk && root < dress->section->roots; root++) {
        linden_shape_root(strands->job, joints, dress->section, root, shaped);
        add_curve(strands, shaped->at, shaped->count, &round, true);
    }
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    LindenLimbs *limbs = (LindenLimbs *)((char *)sink - offsetof(LindenLimbs, sink));
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (!linden_is_in_limb(p))
            linden_append_records(limbs->strands.job, &limbs->out, p, linden_records(p));
        else if (!(linden_distance(p->origin, p->end) <= 0))
            linden_strands_add(&limbs->strands, p, p->color);
        pass_on(limbs, LINDEN_BATCH_RECORDS);
    }
}

LindenLimbs linden_limbs(LindenJob *job, LindenSink *next)
{
    return (LindenLimbs){.strands = {.finished = add_limb, .job = job, .tubes = true},
                         .sink = {.take = take},
                         .next = next};
}

void linden_limbs_end(LindenLimbs *limbs)
{
    linden_strands_flush(&limbs->strands);
    pass_on(limbs, 1);
    linden_strands_free(&limbs->strands);
    LINDEN_FREE_EACH(limbs->out.at, limbs->shaped.at);
}
