#include "core/figure/finish.h"

#include "core/base/bezier.h"
#include "core/base/clip.h"
#include "core/turtle/contour.h"

#include <stdlib.h>

enum { CORNER_PIECES = 6 };

typedef struct Stage Stage;
struct Stage {
    LindenSink sink;
    LindenJob *job;
    const LindenFinish *finish;
    LindenSink *next;
    void (*treat)(Stage *stage, const LindenPrimitive *primitive);
    LindenPrimitives out;
    LindenPoints contour, spare;
    /* The run of joined stems in hand: its first, its last, and how many it has. */
    LindenPrimitive first, last;
    size_t run;
    double along; /* the pattern of dashes */
    uint64_t dashes;
    const LindenPrimitive *region;
    LINDEN_ARRAY(double) cuts;
};

static void flush(Stage *stage)
{
    if (stage->out.count)
        stage->next->take(stage->next, stage->out.at, stage->out.count, 0);
    stage->out.count = 0;
    stage->job->poll(stage->job);
}

static void pass(Stage *stage, const LindenPrimitive *primitive)
{
    for (size_t i = 0; i < linden_records(primitive); i++)
        LINDEN_PUSH(stage->job, stage->out, primitive[i]);
}

static void pass_between(Stage *stage, LindenPrimitive stem, LindenVector a, LindenVector b)
{
    stem.origin = a;
    stem.end = b;
    pass(stage, &stem);
}

/* Passes on STEM between two shares of its length. */
static void pass_part(Stage *stage, const LindenPrimitive *stem, double from, double to)
{
    LindenPrimitive part = *stem;
    part.width[0] = stem->width[0] + (stem->width[1] - stem->width[0]) * from;
    part.width[1] = stem->width[0] + (stem->width[1] - stem->width[0]) * to;
    pass_between(stage, part, linden_between(stem->origin, stem->end, from),
                 to == 1 ? stem->end : linden_between(stem->origin, stem->end, to));
    if (stage->out.count >= LINDEN_BATCH_RECORDS)
        flush(stage);
}

/* Puts the contour that starts at *AT into the stage's own, and moves *AT past it. */
static void load_contour(Stage *stage, const LindenVector **at)
{
    for (stage->contour.count = 0; !linden_is_gap((*at)[1]); ++*at)
        LINDEN_PUSH(stage->job, stage->contour, **at);
    *at += 2;
}

static void mark_even_odd(Stage *stage, const LindenPrimitive *primitive)
{
    size_t header = stage->out.count;
    pass(stage, primitive);
    if (primitive->shape == LINDEN_POLYGON)
        stage->out.at[header].even_odd = true;
}

/* Point I of the curve that rounds CORNER, between the lines from BEFORE and to AFTER. */
static LindenVector rounded(const Stage *stage, LindenVector before, LindenVector corner,
                            LindenVector after, size_t i)
{
    const LindenVector ends[] = {before, after};
    LindenVector arms[2];
    for (size_t e = 0; e < 2; e++)
        arms[e] = linden_times(
            linden_minus(ends[e], corner),
            linden_lesser(stage->finish->corner / linden_distance(ends[e], corner), 0.5));
    const LindenVector controls[] = {
        linden_plus(corner, arms[0]), linden_along(corner, arms[0], 1 - LINDEN_CIRCLE_HANDLE),
        linden_along(corner, arms[1], 1 - LINDEN_CIRCLE_HANDLE), linden_plus(corner, arms[1])};
    return i == CORNER_PIECES ? controls[3] : linden_bezier(controls, (double)i / CORNER_PIECES);
}

/* Passes on the curve from stem A into B. */
static void pass_corner(Stage *stage, const LindenPrimitive *a, const LindenPrimitive *b)
{
    for (size_t i = 0; i < CORNER_PIECES; i++)
        pass_between(stage, *a, rounded(stage, a->origin, a->end, b->end, i),
                     rounded(stage, a->origin, a->end, b->end, i + 1));
}

/* A run is passed on from the middle of its first stem, whose start may yet prove to be a corner.
 */
static void end_rounded_run(Stage *stage)
{
    const LindenPrimitive *first = &stage->first;
    const LindenPrimitive *last = &stage->last;
    LindenVector middle = linden_between(first->origin, first->end, 0.5);
    LindenVector last_middle = linden_between(last->origin, last->end, 0.5);
    if (stage->run > 2 && linden_distance(last->end, first->origin) <
                              1e-6 * linden_distance(first->origin, first->end)) {
        pass_between(stage, *last, last_middle,
                     rounded(stage, last->origin, last->end, first->end, 0));
        pass_corner(stage, last, first);
        pass_between(stage, *first,
                     rounded(stage, last->origin, last->end, first->end, CORNER_PIECES), middle);
    } else if (stage->run > 1) {
        pass_between(stage, *last, last_middle, last->end);
        pass_between(stage, *first, first->origin, middle);
    } else if (stage->run) {
        pass(stage, first);
    }
    stage->run = 0;
}

static void round_polygon(Stage *stage, const LindenPrimitive *polygon)
{
    LindenContours contours = linden_begin_contours(stage->job, &stage->out, *polygon);
    for (const LindenVector *at = linden_corners(polygon);
         at < linden_corners(polygon) + polygon->corner_count;) {
        load_contour(stage, &at);
        const LindenVector *v = stage->contour.at;
        for (size_t c = 0, count = stage->contour.count; c < count; c++)
            for (size_t i = 0; i <= CORNER_PIECES; i++)
                linden_add_corner(&contours, rounded(stage, v[(c + count - 1) % count], v[c],
                                                     v[(c + 1) % count], i));
        linden_end_contour(&contours);
    }
    linden_end_contours(&contours);
}

static bool joins(const Stage *stage, const LindenPrimitive *next)
{
    return stage->run && next->shape == LINDEN_STEM &&
           linden_same_point(stage->last.end, next->origin) && next->depth >= stage->last.depth;
}

static void round_corners(Stage *stage, const LindenPrimitive *next)
{
    const LindenPrimitive *last = &stage->last;
    /* Closing a path adds a stem as long as its rounding errors. */
    if (next->shape == LINDEN_STEM &&
        linden_distance(next->origin, next->end) <= 1e-9 * stage->finish->corner)
        return;
    if (joins(stage, next)) {
        pass_between(stage, *last, linden_between(last->origin, last->end, 0.5),
                     rounded(stage, last->origin, last->end, next->end, 0));
        pass_corner(stage, last, next);
        pass_between(stage, *next,
                     rounded(stage, last->origin, last->end, next->end, CORNER_PIECES),
                     linden_between(next->origin, next->end, 0.5));
    } else {
        end_rounded_run(stage);
        stage->first = *next;
    }
    if (next->shape == LINDEN_STEM) {
        stage->last = *next;
        stage->run++;
    } else {
        (next->shape == LINDEN_POLYGON ? round_polygon : pass)(stage, next);
    }
}

static void dash(Stage *stage, const LindenPrimitive *stem)
{
    const LindenFinish *finish = stage->finish;
    if (stem->shape != LINDEN_STEM) {
        pass(stage, stem);
        return;
    }
    double period = 0;
    for (size_t i = 0; i < finish->dash_count; i++)
        period += finish->dashes[i];
    double length = linden_distance(stem->origin, stem->end);
    double start = fmod(joins(stage, stem) ? stage->along : finish->dash_phase, period);
    stage->dashes += (uint64_t)linden_lesser(length / period, 1e18) * finish->dash_count;
    linden_check_size(stage->job, stage->dashes);
    double at = start < 0 ? -start - period : -start;
    for (size_t i = 0; at < length; i = i + 1 < finish->dash_count ? i + 1 : 0) {
        if (i % 2 == 0 && at + finish->dashes[i] > 0)
            pass_part(stage, stem, linden_greater(at, 0) / length,
                      linden_lesser((at + finish->dashes[i]) / length, 1));
        at += finish->dashes[i];
    }
    stage->along = start + length;
    stage->last = *stem;
    stage->run = 1;
}

static bool is_inside(const LindenPrimitive *region, LindenVector p)
{
    int winding = 0;
    LINDEN_EACH_EDGE (at, region)
        if ((at[0].y <= p.y) != (at[1].y <= p.y) &&
            (linden_beyond(linden_left_side(at[0], at[1]), p) < 0) == (at[0].y <= p.y))
            winding += at[0].y <= p.y ? 1 : -1;
    return region->even_odd ? winding % 2 : winding;
}

static int compare_shares(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void clip_stem(Stage *stage, const LindenPrimitive *stem)
{
    stage->cuts.count = 0;
    LINDEN_PUSH(stage->job, stage->cuts, 1);
    LindenHalfPlane line = linden_left_side(stem->origin, stem->end);
    LINDEN_EACH_EDGE (at, stage->region) {
        LindenHalfPlane edge = linden_left_side(at[0], at[1]);
        double from = linden_beyond(edge, stem->origin);
        double to = linden_beyond(edge, stem->end);
        if (from * to < 0 && linden_beyond(line, at[0]) * linden_beyond(line, at[1]) <= 0)
            LINDEN_PUSH(stage->job, stage->cuts, from / (from - to));
    }
    qsort(stage->cuts.at, stage->cuts.count, sizeof(double), compare_shares);
    for (size_t i = 0; i < stage->cuts.count; i++) {
        double from = i ? stage->cuts.at[i - 1] : 0;
        double to = stage->cuts.at[i];
        if (to > from &&
            is_inside(stage->region, linden_between(stem->origin, stem->end, (from + to) / 2)))
            pass_part(stage, stem, from, to);
    }
}

/* The region is a fan of triangles, some of which count negatively.  Cutting the polygon to
   each gives contours whose winding number is the polygon's times the region's. */
static void clip_polygon(Stage *stage, const LindenPrimitive *polygon)
{
    LindenContours contours = linden_begin_contours(stage->job, &stage->out, *polygon);
    LindenVector hub = *linden_corners(stage->region);
    stage->out.at[contours.header].even_odd |= stage->region->even_odd;
    LindenHalfPlane box[] = {
        {1, 0, -INFINITY}, {0, 1, -INFINITY}, {-1, 0, -INFINITY}, {0, -1, -INFINITY}};
    LINDEN_EACH_EDGE (at, stage->region)
        for (size_t i = 0; i < 4; i++)
            box[i].c = linden_greater(box[i].a * at->x + box[i].b * at->y, box[i].c);
    LINDEN_EACH_EDGE (edge, stage->region) {
        double side = linden_beyond(linden_left_side(edge[0], edge[1]), hub);
        const LindenVector fan[] = {hub, edge[side > 0], edge[side < 0], hub};
        if (side == 0 || linden_same_point(hub, fan[1]) || linden_same_point(hub, fan[2]))
            continue;
        for (const LindenVector *at = linden_corners(polygon);
             at < linden_corners(polygon) + polygon->corner_count;) {
            load_contour(stage, &at);
            for (size_t i = 0; i < 4; i++)
                linden_clip_contour(stage->job, &stage->contour, box[i], &stage->spare);
            for (size_t i = 0; i < 3; i++)
                linden_clip_contour(stage->job, &stage->contour,
                                    linden_left_side(fan[i], fan[i + 1]), &stage->spare);
            for (size_t i = 0, count = stage->contour.count; i < count; i++)
                linden_add_corner(&contours, stage->contour.at[side < 0 ? i : count - 1 - i]);
            linden_end_contour(&contours);
        }
        stage->job->poll(stage->job);
    }
    linden_end_contours(&contours);
}

static void clip(Stage *stage, const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_STEM)
        clip_stem(stage, primitive);
    else if (primitive->shape == LINDEN_POLYGON)
        clip_polygon(stage, primitive);
    else if (is_inside(stage->region, primitive->origin))
        pass(stage, primitive);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Stage *stage = (Stage *)sink;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        /* Pieces of a stem are no limb. */
        LindenPrimitive bare = *p;
        bare.material = NULL;
        stage->treat(stage, p->shape == LINDEN_STEM ? &bare : p);
    }
    flush(stage);
}

static Stage *add_stage(LindenJob *job, const LindenFinish *finish, LindenSink **next,
                        void (*treat)(Stage *, const LindenPrimitive *))
{
    Stage *stage = linden_allocate(job, 1, sizeof *stage);
    *stage = (Stage){
        .sink = {.take = take}, .job = job, .finish = finish, .next = *next, .treat = treat};
    *next = &stage->sink;
    return stage;
}

LindenSink *linden_finish_begin(LindenJob *job, const LindenFinish *finish, LindenSink *next)
{
    for (size_t i = 0; i < finish->clip_records; i += linden_records(&finish->clips[i]))
        add_stage(job, finish, &next, clip)->region = &finish->clips[i];
    if (finish->dash_count)
        add_stage(job, finish, &next, dash);
    if (finish->corner > 0)
        add_stage(job, finish, &next, round_corners);
    if (finish->even_odd)
        add_stage(job, finish, &next, mark_even_odd);
    return next;
}

void linden_finish_end(LindenSink *sink, const LindenSink *next)
{
    while (sink != next) {
        Stage *stage = (Stage *)sink;
        if (stage->treat == round_corners)
            end_rounded_run(stage);
        flush(stage);
        sink = stage->next;
        linden_free(stage->out.at);
        linden_free(stage->contour.at);
        linden_free(stage->spare.at);
        linden_free(stage->cuts.at);
        linden_free(stage);
    }
}
