#include "core/figure/shared_bounds.h"

LindenDrawing linden_drawing_of(const LindenPrimitive *primitive)
{
    LindenDrawing drawing = {.chord = *primitive};
    LindenPrimitive *chord = &drawing.chord;
    LindenCluster *cluster = &drawing.cluster;
    double widest = linden_greater(primitive->width[0], primitive->width[1]);
    *cluster = (LindenCluster){.center = primitive->origin, .normal = {0, 0, 1}};
    if (primitive->shape == LINDEN_STEM) {
        cluster->center = linden_between(primitive->origin, primitive->end, 0.5);
        cluster->radius = linden_distance(primitive->origin, primitive->end) / 2;
        cluster->girth = widest / 2;
        cluster->flat = primitive->origin.z == 0 && primitive->end.z == 0;
        drawing.ink = 2 * cluster->radius * widest;
    } else if (primitive->shape == LINDEN_BLADE) {
        const LindenBladeTail *tail = LINDEN_BLADE_TAIL(primitive);
        double length = linden_length(primitive->axis);
        double half_width = linden_length(tail->half_width);
        cluster->radius = length + half_width;
        cluster->flat = primitive->origin.z == 0 && primitive->axis.z == 0 &&
                        tail->half_width.z == 0 && tail->curl == 0 && tail->fold == 0;
        chord->end = linden_plus(primitive->origin, primitive->axis);
        drawing.ink = length * half_width;
    } else {
        cluster->radius = widest / 2;
        cluster->flat = primitive->origin.z == 0 &&
                        (primitive->shape == LINDEN_SPHERE || fabs(primitive->normal.z) == 1);
        chord->end = chord->origin;
        drawing.ink = widest * widest;
    }
    if (primitive->shape != LINDEN_STEM)
        chord->width[0] = chord->width[1] = 0;
    chord->shape = LINDEN_STEM;
    return drawing;
}

static double reach(const LindenDrawing *parts, size_t count, LindenVector center, size_t *furthest)
{
    double radius = -1;
    for (size_t i = 0; i < count; i++) {
        double distance =
            linden_distance(center, parts[i].cluster.center) + parts[i].cluster.radius;
        if (distance > radius) {
            radius = distance;
            *furthest = i;
        }
    }
    return radius;
}

/* Slack compounds from step to step, so the ball is shrunk by moving it towards
   its furthest part, after Bădoiu and Clarkson. */
static LindenCluster enclose(const LindenDrawing *parts, size_t count, LindenVector center)
{
    enum { ROUNDS = 24 };
    LindenCluster best = {.radius = INFINITY, .normal = {0, 0, 1}, .flat = true};
    for (size_t round = 0; round < ROUNDS; round++) {
        size_t furthest = 0;
        double radius = reach(parts, count, center, &furthest);
        if (radius < best.radius) {
            best.center = center;
            best.radius = radius;
        }
        center = linden_between(center, parts[furthest].cluster.center, 1 / (double)(round + 4));
    }
    for (size_t i = 0; i < count; i++) {
        const LindenCluster *part = &parts[i].cluster;
        best.girth = linden_greater(best.girth, part->girth);
        best.flat &= part->flat && part->center.z == 0 && fabs(part->normal.z) > 1 - 1e-12;
    }
    return best;
}

/* Of the ends of the PARTS' chords, the furthest from FROM.  Sets WIDTH to the chord's there. */
static LindenVector furthest_end(const LindenDrawing *parts, size_t count, LindenVector from,
                                 double *width)
{
    LindenVector best = from;
    double most = -1;
    for (size_t i = 0; i < 2 * count; i++) {
        const LindenPrimitive *chord = &parts[i / 2].chord;
        LindenVector end = i % 2 ? chord->end : chord->origin;
        if (linden_distance(end, from) > most) {
            most = linden_distance(end, from);
            best = end;
            *width = chord->width[i % 2];
        }
    }
    return best;
}

static LindenDrawing combine(const LindenDrawing *parts, size_t count)
{
    LindenDrawing whole = {0};
    size_t boldest = 0;
    for (size_t i = 0; i < count; i++) {
        whole.ink += parts[i].ink;
        if (parts[i].ink > parts[boldest].ink ||
            (parts[boldest].ink == 0 && parts[i].cluster.radius > parts[boldest].cluster.radius))
            boldest = i;
    }
    LindenPrimitive *chord = &whole.chord;
    *chord = parts[boldest].chord;
    chord->end = furthest_end(parts, count, parts[0].chord.origin, &chord->width[1]);
    chord->origin = furthest_end(parts, count, chord->end, &chord->width[0]);
    whole.cluster = enclose(parts, count, linden_between(chord->origin, chord->end, 0.5));
    double length = linden_distance(chord->origin, chord->end);
    double spread = linden_lesser(whole.ink / length, 2 * whole.cluster.radius);
    whole.sketch_width = linden_greater(spread, 2 * whole.cluster.girth);
    return whole;
}

static double snap(double x) { return fabs(x - round(x)) < 1e-11 ? round(x) + 0.0 : x; }

/* A rounding error in a net turn is multiplied at every step above it.  Turns are
   nearly always a short decimal of degrees, so one that close to such is taken as it. */
static LindenFrame true_turn(LindenFrame turn)
{
    if (turn.z.z == 1) {
        double degrees = atan2(turn.x.y, turn.x.x) * (180 / M_PI);
        double short_form = round(degrees * 1e5) / 1e5;
        LindenAngle angle = linden_angle(fabs(degrees - short_form) < 1e-10 ? short_form : degrees);
        return (LindenFrame){
            {angle.cosine, angle.sine, 0}, {-angle.sine, angle.cosine, 0}, {0, 0, 1}};
    }
    turn.y = linden_unit(turn.y);
    turn.z = linden_unit(linden_cross(turn.x, turn.y));
    turn.x = linden_cross(turn.y, turn.z);
    LindenVector *columns[] = {&turn.x, &turn.y, &turn.z};
    for (size_t i = 0; i < 3; i++)
        *columns[i] = (LindenVector){snap(columns[i]->x), snap(columns[i]->y), snap(columns[i]->z)};
    return turn;
}

LindenPartBounds linden_bound_part(const LindenDrawing *parts, size_t count, const LindenPose *end)
{
    LindenPartBounds bounds = {
        .shift = end->position, .turn = true_turn(end->frame), .draws = count > 0};
    const LindenFrame same = LINDEN_IDENTITY;
    bounds.turns =
        !linden_same_point(bounds.turn.x, same.x) || !linden_same_point(bounds.turn.y, same.y);
    if (count)
        bounds.drawing = combine(parts, count);
    return bounds;
}
