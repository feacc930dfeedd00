/* Points and directions in double precision.  A float turtle drifts visibly. */
#ifndef LINDEN_VECTOR_H
#define LINDEN_VECTOR_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y, z;
} LindenVector;

/* The columns of a matrix. */
typedef struct {
    LindenVector x, y, z;
} LindenFrame;

#define LINDEN_IDENTITY ((LindenFrame){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})

/* Unlike fmin and fmax, these are one instruction.  A NaN in A gives B. */
static inline double linden_lesser(double a, double b) { return a < b ? a : b; }
static inline double linden_greater(double a, double b) { return a > b ? a : b; }

static inline double linden_clamp(double x, double low, double high)
{
    return linden_lesser(linden_greater(x, low), high);
}

/* From 0 to 1 as X goes from 0 to 1, and level at both ends. */
static inline float linden_ease(float x)
{
    x = x < 0 ? 0 : x < 1 ? x : 1;
    return x * x * (3 - 2 * x);
}

static inline LindenVector linden_times(LindenVector v, double s)
{
    return (LindenVector){v.x * s, v.y * s, v.z * s};
}

/* A + B S */
static inline LindenVector linden_along(LindenVector a, LindenVector b, double s)
{
    return (LindenVector){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}

static inline LindenVector linden_plus(LindenVector a, LindenVector b)
{
    return linden_along(a, b, 1);
}
static inline LindenVector linden_minus(LindenVector a, LindenVector b)
{
    return linden_along(a, b, -1);
}

static inline LindenVector linden_between(LindenVector a, LindenVector b, double t)
{
    return linden_along(a, linden_minus(b, a), t);
}

static inline double linden_dot(LindenVector a, LindenVector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline LindenVector linden_cross(LindenVector a, LindenVector b)
{
    return (LindenVector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double linden_length(LindenVector v) { return sqrt(linden_dot(v, v)); }

static inline double linden_distance(LindenVector a, LindenVector b)
{
    return linden_length(linden_minus(a, b));
}

static inline bool linden_same_point(LindenVector a, LindenVector b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

/* The z axis if V has no direction. */
static inline LindenVector linden_unit(LindenVector v)
{
    double length = linden_length(v);
    return length > 0 && isfinite(length) ? linden_times(v, 1 / length) : (LindenVector){0, 0, 1};
}

/* A unit vector at right angles to the unit vector V. */
static inline LindenVector linden_across(LindenVector v)
{
    return linden_unit(
        linden_cross(v, fabs(v.z) < 0.9 ? (LindenVector){0, 0, 1} : (LindenVector){0, 1, 0}));
}

static inline LindenVector linden_out_of(const LindenFrame *frame, LindenVector v)
{
    return linden_along(linden_along(linden_times(frame->x, v.x), frame->y, v.y), frame->z, v.z);
}

/* The inverse of linden_out_of, for a rotation. */
static inline LindenVector linden_into(const LindenFrame *frame, LindenVector v)
{
    return (LindenVector){linden_dot(frame->x, v), linden_dot(frame->y, v),
                          linden_dot(frame->z, v)};
}

static inline LindenFrame linden_compose(const LindenFrame *outer, const LindenFrame *inner)
{
    return (LindenFrame){linden_out_of(outer, inner->x), linden_out_of(outer, inner->y),
                         linden_out_of(outer, inner->z)};
}

/* Rotates all of FRAME about the unit vector AXIS. */
static inline void linden_swing(LindenFrame *frame, LindenVector axis, double radians)
{
    double c = cos(radians);
    double s = sin(radians);
    LindenVector *columns[] = {&frame->x, &frame->y, &frame->z};
    for (int i = 0; i < 3; i++) {
        LindenVector v = *columns[i];
        *columns[i] = linden_along(linden_along(linden_times(v, c), linden_cross(axis, v), s), axis,
                                   linden_dot(axis, v) * (1 - c));
    }
}

static inline LindenVector linden_from_doubles(const double parts[3])
{
    return (LindenVector){parts[0], parts[1], parts[2]};
}

static inline LindenVector linden_from_floats(const float parts[3])
{
    return (LindenVector){parts[0], parts[1], parts[2]};
}

static inline void linden_to_floats(float parts[3], LindenVector v)
{
    parts[0] = (float)v.x;
    parts[1] = (float)v.y;
    parts[2] = (float)v.z;
}

typedef struct {
    LindenVector position;
    LindenFrame frame;
} LindenPlacing;

static inline LindenVector linden_placed(const LindenPlacing *placing, LindenVector local)
{
    return linden_plus(placing->position, linden_out_of(&placing->frame, local));
}

/* What becomes of normals, but for their length, when FRAME is applied to points. */
static inline LindenFrame linden_for_normals(const LindenFrame *frame)
{
    return (LindenFrame){linden_cross(frame->y, frame->z), linden_cross(frame->z, frame->x),
                         linden_cross(frame->x, frame->y)};
}

typedef struct {
    LindenVector low, high;
} LindenBox;

#define LINDEN_NO_BOX                                                                              \
    ((LindenBox){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

/* Widens BOX to hold the ball of radius R about P. */
static inline void linden_box_add(LindenBox *box, LindenVector p, double r)
{
    box->low =
        (LindenVector){linden_lesser(p.x - r, box->low.x), linden_lesser(p.y - r, box->low.y),
                       linden_lesser(p.z - r, box->low.z)};
    box->high =
        (LindenVector){linden_greater(p.x + r, box->high.x), linden_greater(p.y + r, box->high.y),
                       linden_greater(p.z + r, box->high.z)};
}

/* The square of the distance from P to BOX. */
static inline double linden_box_square(const LindenBox *box, LindenVector p)
{
    LindenVector d = {p.x - linden_clamp(p.x, box->low.x, box->high.x),
                      p.y - linden_clamp(p.y, box->low.y, box->high.y),
                      p.z - linden_clamp(p.z, box->low.z, box->high.z)};
    return linden_dot(d, d);
}

/* The point nearest P from A to B, as a share of the way. */
static inline double linden_share_along(LindenVector a, LindenVector b, LindenVector p)
{
    LindenVector d = linden_minus(b, a);
    return linden_clamp(linden_dot(linden_minus(p, a), d) / linden_dot(d, d), 0, 1);
}

static inline double linden_box_size(const LindenBox *box)
{
    LindenVector side = linden_minus(box->high, box->low);
    return linden_greater(side.x, linden_greater(side.y, side.z));
}

static inline LindenVector linden_box_center(const LindenBox *box)
{
    return linden_between(box->low, box->high, 0.5);
}

/* Bit 0 of NUMBER picks the high x, bit 1 the high y, and bit 2 the high z. */
static inline LindenVector linden_box_corner(const LindenBox *box, unsigned number)
{
    return (LindenVector){(number & 1 ? box->high : box->low).x,
                          (number & 2 ? box->high : box->low).y,
                          (number & 4 ? box->high : box->low).z};
}

#endif
