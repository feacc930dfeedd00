/* Lines are sorted by direction, those of one direction by their offset, and those on one straight
   by where they start.  A sweep along the straight then keeps the topmost. */
#include "draw/pen/overlaps.h"

#include <stdlib.h>

typedef struct {
    double key, end;
    size_t line;
} Entry;

typedef struct {
    LindenJob *job;
    LindenLine *lines;
    double tolerance;
    LindenLines kept;
    LINDEN_ARRAY(Entry) heap; /* the last drawn first */
} Sweep;

static int compare_entries(const void *left, const void *right)
{
    const Entry *a = left;
    const Entry *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->line > b->line) - (a->line < b->line);
}

/* How many of COUNT sorted ENTRIES are within SPREAD of the first, or all but equal to one that is.
 */
static size_t cluster(const Entry *entries, size_t count, double spread)
{
    size_t end = 1;
    while (end < count && (entries[end].key - entries->key < spread ||
                           entries[end].key - entries[end - 1].key < spread * 1e-4))
        end++;
    return end;
}

static void push(Sweep *sweep, Entry entry)
{
    LINDEN_PUSH(sweep->job, sweep->heap, entry);
    size_t i = sweep->heap.count - 1;
    for (; i && sweep->heap.at[(i - 1) / 2].line < entry.line; i = (i - 1) / 2)
        sweep->heap.at[i] = sweep->heap.at[(i - 1) / 2];
    sweep->heap.at[i] = entry;
}

static void pop(Sweep *sweep)
{
    Entry *heap = sweep->heap.at;
    Entry last = heap[--sweep->heap.count];
    size_t i = 0;
    for (size_t child = 1; child < sweep->heap.count; child = 2 * i + 1) {
        child += child + 1 < sweep->heap.count && heap[child + 1].line > heap[child].line;
        if (heap[child].line < last.line)
            break;
        heap[i] = heap[child];
        i = child;
    }
    heap[i] = last;
}

static void sweep_straight(Sweep *sweep, Entry *entries, size_t count, LindenVector direction)
{
    for (size_t i = 0; i < count; i++) {
        LindenLine *line = &sweep->lines[entries[i].line];
        if (linden_dot(linden_minus(line->ends[1], line->ends[0]), direction) < 0)
            *line = (LindenLine){{line->ends[1], line->ends[0]}, line->color};
        entries[i].key = linden_dot(line->ends[0], direction);
        entries[i].end = linden_dot(line->ends[1], direction);
    }
    if (count > 1)
        qsort(entries, count, sizeof *entries, compare_entries);
    LindenVector pen = {0, 0, 0};
    double at = 0;
    for (size_t next = 0; next < count || sweep->heap.count;) {
        if (!sweep->heap.count) {
            pen = sweep->lines[entries[next].line].ends[0];
            at = entries[next].key;
        }
        while (next < count && entries[next].key <= at + sweep->tolerance)
            push(sweep, entries[next++]);
        LINDEN_CERTAIN(sweep->heap.count);
        Entry top = *sweep->heap.at;
        bool meets = next < count && entries[next].key < top.end - sweep->tolerance;
        LindenVector to =
            meets ? sweep->lines[entries[next].line].ends[0] : sweep->lines[top.line].ends[1];
        LINDEN_PUSH(sweep->job, sweep->kept, (LindenLine){{pen, to}, sweep->lines[top.line].color});
        pen = to;
        at = meets ? entries[next].key : top.end;
        while (sweep->heap.count && sweep->heap.at->end <= at + sweep->tolerance)
            pop(sweep);
    }
}

void linden_remove_overlaps(LindenJob *job, LindenLines *lines, double tolerance)
{
    const double skew = 0.1234567; /* no common direction lies where the angle wraps */
    Sweep sweep = {.job = job, .lines = lines->at, .tolerance = tolerance};
    size_t count = lines->count;
    Entry *entries = linden_allocate(job, count, sizeof *entries);
    for (size_t i = 0; i < count; i++) {
        LindenVector d = linden_minus(lines->at[i].ends[1], lines->at[i].ends[0]);
        entries[i] = (Entry){fmod(atan2(d.y, d.x) + M_PI + skew, M_PI), 0, i};
    }
    qsort(entries, count, sizeof *entries, compare_entries);
    job->poll(job);
    for (size_t first = 0, end = 0; first < count; first = end) {
        end += cluster(entries + first, count - first, 1e-5);
        double angle = entries[(first + end) / 2].key - skew;
        LindenVector direction = {cos(angle), sin(angle), 0};
        for (size_t i = first; i < end; i++)
            entries[i].key =
                linden_cross(direction, linden_between(lines->at[entries[i].line].ends[0],
                                                       lines->at[entries[i].line].ends[1], 0.5))
                    .z;
        qsort(entries + first, end - first, sizeof *entries, compare_entries);
        for (size_t size = 0; first < end; first += size) {
            size = cluster(entries + first, end - first, tolerance);
            sweep_straight(&sweep, entries + first, size, direction);
        }
    }
    linden_free(entries);
    linden_free(sweep.heap.at);
    linden_free(lines->at);
    *lines = sweep.kept;
}
