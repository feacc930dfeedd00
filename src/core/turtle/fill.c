#include "core/turtle/fill.h"

#include "core/turtle/contour.h"

#include <string.h>

typedef enum { RUN, FILL, OTHER } Sort;

/* A RUN has COUNT stems like RECORD, through the points from FIRST.  A FILL encloses the
   COUNT items after it.  An OTHER is COUNT records of the array of others, from FIRST. */
struct LindenHeld {
    LindenPrimitive record;
    Sort sort;
    bool ended; /* by the end of a fill, so that the next stem is no part of it */
    size_t first, count;
    size_t traced; /* one more than the place of the fill that this invisible run outlines, or 0 */
};

static size_t innermost(const LindenFills *fills) { return fills->open.at[fills->open.count - 1]; }

static bool continues(const LindenFills *fills, const LindenHeld *run, const LindenPrimitive *stem)
{
    const LindenPrimitive *like = &run->record;
    return run->sort == RUN && !run->ended && like->color == stem->color &&
           like->plain == stem->plain && like->depth == stem->depth &&
           like->width[0] == stem->width[0] && like->width[1] == stem->width[1] &&
           linden_same_point(fills->points.at[run->first + run->count], stem->origin);
}

void linden_fills_hold(LindenJob *job, LindenFills *fills, LindenPrimitives *records)
{
    for (size_t i = 0; i < records->count; i += linden_records(&records->at[i])) {
        const LindenPrimitive *p = &records->at[i];
        if (p->shape != LINDEN_STEM) {
            LindenPrimitives *others = &fills->others;
            size_t count = linden_records(p);
            LINDEN_PUSH(job, fills->held,
                        (LindenHeld){.sort = OTHER, .first = others->count, .count = count});
            linden_append_records(job, others, p, count);
            continue;
        }
        if (!continues(fills, &fills->held.at[fills->held.count - 1], p)) {
            LINDEN_PUSH(job, fills->held,
                        (LindenHeld){.record = *p, .sort = RUN, .first = fills->points.count});
            LINDEN_PUSH(job, fills->points, p->origin);
        }
        LINDEN_PUSH(job, fills->points, p->end);
        fills->held.at[fills->held.count - 1].count++;
    }
    records->count = 0;
}

void linden_fills_begin(LindenJob *job, LindenFills *fills)
{
    LINDEN_PUSH(job, fills->open, fills->held.count);
    LINDEN_PUSH(job, fills->held, (LindenHeld){.sort = FILL});
}

void linden_fills_end(LindenFills *fills, LindenPrimitive header)
{
    size_t place = innermost(fills);
    fills->open.count--;
    fills->held.at[place].record = header;
    fills->held.at[place].count = fills->held.count - place - 1;
    for (LindenHeld *run = fills->held.at + place; run < fills->held.at + fills->held.count; run++)
        if (run->sort == RUN && !run->traced && !linden_channel(run->record.color, 3))
            run->traced = place + 1;
    fills->held.at[fills->held.count - 1].ended = true;
}

void linden_fills_repaint(LindenFills *fills, const LindenPrimitive *like)
{
    for (size_t i = innermost(fills); i < fills->held.count; i++) {
        LindenPrimitive *stem = &fills->held.at[i].record;
        if (fills->held.at[i].sort != RUN)
            continue;
        stem->color = like->color;
        stem->plain = like->plain;
        stem->width[0] = stem->width[1] = like->width[0];
    }
}

LindenVector linden_fills_run_start(const LindenFills *fills, LindenVector pen)
{
    LindenVector start = pen;
    for (const LindenHeld *run = fills->held.at + fills->held.count - 1;
         run->sort == RUN && !run->traced &&
         linden_same_point(fills->points.at[run->first + run->count], start);
         run--)
        for (size_t i = run->count; i-- > 0;) {
            start = fills->points.at[run->first + i];
            /* An earlier closed loop ends at its own start; do not go round it. */
            if (linden_same_point(start, pen))
                return start;
        }
    return start;
}

static void add_polygon(LindenJob *job, const LindenFills *fills, size_t place,
                        LindenPrimitives *out)
{
    const LindenHeld *fill = &fills->held.at[place];
    if (!linden_channel(fill->record.color | fill->record.bottom, 3))
        return;
    LindenContours contours = linden_begin_contours(job, out, fill->record);
    const LindenVector *end = NULL;
    for (const LindenHeld *run = fill + 1; run <= fill + fill->count; run++) {
        if (run->sort != RUN || run->traced > place + 1)
            continue;
        const LindenVector *points = fills->points.at + run->first;
        if (end && !linden_same_point(*end, *points))
            linden_end_contour(&contours);
        for (size_t i = 0; i <= run->count; i++)
            linden_add_corner(&contours, points[i]);
        end = points + run->count;
    }
    linden_end_contours(&contours);
}

static void hand_over(LindenJob *job, LindenPrimitives *out, LindenSink *sink, size_t least)
{
    if (out->count < least)
        return;
    sink->take(sink, out->at, out->count, 0);
    out->count = 0;
    job->poll(job);
}

void linden_fills_release(LindenJob *job, LindenFills *fills, LindenPrimitives *scratch,
                          LindenSink *sink)
{
    for (size_t place = 0; sink && place < fills->held.count; place++) {
        const LindenHeld *held = &fills->held.at[place];
        if (held->sort == FILL)
            add_polygon(job, fills, place, scratch);
        for (size_t i = 0; held->sort == OTHER && i < held->count; i++)
            LINDEN_PUSH(job, *scratch, fills->others.at[held->first + i]);
        for (size_t i = 0; held->sort == RUN && !held->traced && i < held->count; i++) {
            LindenPrimitive stem = held->record;
            stem.origin = fills->points.at[held->first + i];
            stem.end = fills->points.at[held->first + i + 1];
            LINDEN_PUSH(job, *scratch, stem);
            hand_over(job, scratch, sink, LINDEN_BATCH_RECORDS);
        }
        hand_over(job, scratch, sink, LINDEN_BATCH_RECORDS);
    }
    fills->held.count = fills->points.count = fills->others.count = 0;
}

void linden_fills_free(LindenFills *fills)
{
    linden_free(fills->open.at);
    linden_free(fills->held.at);
    linden_free(fills->points.at);
    linden_free(fills->others.at);
}
