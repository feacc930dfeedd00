#include "core/shape/wood.h"

#include "core/base/random.h"

/* A swelling fades by a factor of e over so many of the limb's widths. */
static const double fading = 0.8;

bool linden_is_trunk(const LindenJoint *joints, const LindenDress *dress)
{
    return dress->section->flare > 0 && dress->bearer == 0 &&
           fabs(joints->point.y) < joints->width / 4 && joints[1].point.y > joints->point.y;
}

/* Draws each width towards the line between its neighbours', which rounds the step at a fork.  A
   step that is longer than the limb is wide needs less of that. */
static void relax_widths(LindenJoint *joints, size_t count)
{
    enum { PASSES = 3 };
    for (int pass = 0; pass < PASSES; pass++) {
        double before = joints->width;
        for (size_t i = 1; i + 1 < count; i++) {
            double a = linden_distance(joints[i - 1].point, joints[i].point);
            double b = linden_distance(joints[i].point, joints[i + 1].point);
            double even = (before * b + joints[i + 1].width * a) / (a + b);
            before = joints[i].width;
            joints[i].width += (even - before) * linden_clamp(4 * before / (a + b), 0.25, 0.5);
        }
    }
}

/* What a limb's base adds to its width. */
typedef struct {
    double start;  /* how far along it has its full AMOUNT */
    double amount; /* or 0 */
    double reach;  /* over which that fades by a factor of e */
    double room;   /* the most that it can be: a collar stays within its bearer's girth */
} Swelling;

static Swelling swelling_of(const LindenJoint *base, const LindenDress *dress)
{
    const double thinnest = 0.07; /* of the trunk's width: a twig's collar would never show */
    double width = base->width;
    if (linden_is_trunk(base, dress))
        return (Swelling){0, dress->section->flare * width, fading * width, INFINITY};
    double room = 0.82 * dress->bearer - width;
    if (room < 0.05 * width || width < thinnest * dress->trunk)
        return (Swelling){.amount = 0};
    return (Swelling){dress->emerges, dress->section->collar * width, fading * width, room};
}

static double swollen_by(const Swelling *swelling, double along)
{
    double free = swelling->amount * exp((swelling->start - along) / swelling->reach);
    return isfinite(swelling->room) ? swelling->room * (1 - exp(-free / swelling->room)) : free;
}

/* Adds joints to the first few stems, so that the curve can follow SWELLING. */
static void add_swollen(LindenJob *job, const LindenJoint *joints, size_t count,
                        const Swelling *swelling, LindenJoints *shaped)
{
    static const double marks[] = {0, 0.5, 1.2, 2.2, 4}; /* beyond the start, in reaches */
    const size_t mark_count = sizeof marks / sizeof *marks;
    double gap = swelling->reach / 4; /* the least between joints */
    double along = 0;
    for (size_t i = 0, mark = 0; i < count; i++) {
        double length = i ? linden_distance(joints[i - 1].point, joints[i].point) : 0;
        for (; i && mark < mark_count; mark++) {
            double into = swelling->start + marks[mark] * swelling->reach - along;
            if (into > length - gap)
                break;
            if (into < gap)
                continue;
            LindenJoint joint = joints[i];
            joint.point = linden_between(joints[i - 1].point, joint.point, into / length);
            joint.width += (joints[i - 1].width - joint.width) * (1 - into / length) +
                           swollen_by(swelling, along + into);
            LINDEN_PUSH(job, *shaped, joint);
        }
        along += length;
        LindenJoint joint = joints[i];
        joint.width += swollen_by(swelling, along);
        LINDEN_PUSH(job, *shaped, joint);
    }
}

void linden_shape_wood(LindenJob *job, const LindenJoint *joints, size_t count,
                       const LindenDress *dress, LindenJoints *shaped)
{
    /* The relaxed joints go first, and the swollen ones after them until they are moved down. */
    enum { MOST_ADDED = 8 };
    LINDEN_RESERVE(job, shaped->at, shaped->capacity, 2 * count + MOST_ADDED);
    memcpy(shaped->at, joints, count * sizeof *joints);
    shaped->count = count;
    relax_widths(shaped->at, count);
    Swelling swelling = swelling_of(joints, dress);
    if (!(swelling.amount > 0))
        return;
    add_swollen(job, shaped->at, count, &swelling, shaped);
    shaped->count -= count;
    memmove(shaped->at, shaped->at + count, shaped->count * sizeof *joints);
}

void linden_shape_root(LindenJob *job, const LindenJoint *joints, const LindenSection *form,
                       unsigned number, LindenJoints *shaped)
{
    /* From within the trunk, down its side and out along the ground: how far out, how high and how
       wide, all in the trunk's widths. */
    static const double course[][3] = {{0.12, 1.5, 0.5},
                                       {0.3, 0.75, 0.56},
                                       {0.62, 0.24, 0.44},
                                       {1.05, 0.06, 0.2},
                                       {1.45, 0, 0.02}};
    double angle = 2 * M_PI * (number + 0.5 * linden_draw(number, 0)) / form->roots;
    double spread = (0.55 + 0.9 * form->flare) * (0.85 + 0.3 * linden_draw(number, 1));
    LindenVector up = linden_unit(linden_minus(joints[1].point, joints->point));
    shaped->count = 0;
    for (size_t i = 0; i < sizeof course / sizeof *course; i++) {
        LindenJoint joint = *joints;
        double turned = angle + 0.3 * (linden_draw(number, 2) - 0.5) * course[i][0];
        LindenVector offset = linden_along(
            linden_times((LindenVector){cos(turned), 0, sin(turned)}, spread * course[i][0]), up,
            course[i][1]);
        joint.point = linden_along(joints->point, offset, joints->width);
        joint.width *= course[i][2];
        LINDEN_PUSH(job, *shaped, joint);
    }
}
