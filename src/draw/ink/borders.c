#include "draw/ink/borders.h"

#include "core/base/threads.h"
#include "core/turtle/contour.h"

/* The ways from a corner: right, down, left and up.  A corner has a bit for each border that leaves
 * it. */
enum { WAYS = 4, JUNCTION = 1 << WAYS };
static const int step_x[WAYS] = {1, 0, -1, 0};
static const int step_y[WAYS] = {0, 1, 0, -1};

typedef struct {
    LindenInkDrawing *drawing;
    uint8_t *corners;
    LindenPoints chain; /* in cells */
    LINDEN_ARRAY(bool) kept;
    LINDEN_ARRAY(size_t) joined; /* corners */
} Tracer;

static uint8_t *corner_at(const Tracer *tracer, int x, int y)
{
    return &tracer->corners[(size_t)y * ((size_t)tracer->drawing->visible.width + 1) + (size_t)x];
}

static Tracer begin_tracer(LindenInkDrawing *drawing)
{
    return (Tracer){drawing,
                    .corners = linden_zeroed(drawing->job, (size_t)drawing->visible.width + 1,
                                             (size_t)drawing->visible.height + 1)};
}

/* The cell on the right of the border that leaves a corner by WAY.  That on its left is on the
 * right of the way before. */
static const LindenSeen *on_right(const LindenVisible *visible, int x, int y, unsigned way)
{
    way %= WAYS;
    return linden_seen_at(visible, x - (way == 1 || way == 2), y - (way >= 2));
}

/* Smoothing */

/* Douglas and Peucker's method: marks the points between FIRST and LAST that are needed. */
static void keep_corners(Tracer *tracer, size_t first, size_t last)
{
    const double tolerance = 0.22; /* cells */
    const LindenVector *points = tracer->chain.at;
    while (first + 1 < last) {
        size_t furthest = 0;
        double most = tolerance;
        for (size_t i = first + 1; i < last; i++) {
            double off = linden_distance(
                points[i],
                linden_between(points[first], points[last],
                               linden_share_along(points[first], points[last], points[i])));
            furthest = off > most ? i : furthest;
            most = linden_greater(off, most);
        }
        if (!furthest)
            return;
        tracer->kept.at[furthest] = true;
        /* Only the shorter part is done by recursion, which bounds its depth. */
        bool early = furthest - first < last - furthest;
        keep_corners(tracer, early ? first : furthest, early ? furthest : last);
        *(early ? &first : &last) = furthest;
    }
}

/* Takes the steps out of the chain, and leaves it in pixels.  Its ends stay.  Taubin's filter
 * smooths without shrinking. */
static void smooth_chain(Tracer *tracer)
{
    enum { PASSES = 14 };
    LindenVector *points = tracer->chain.at;
    size_t count = tracer->chain.count;
    for (unsigned pass = 0; pass < PASSES; pass++) {
        double pull = pass % 3 == 2 ? -0.55 : 0.55;
        LindenVector before = points[0];
        for (size_t i = 1; i + 1 < count; i++) {
            LindenVector here = points[i];
            points[i] = linden_between(here, linden_between(before, points[i + 1], 0.5), pull);
            before = here;
        }
    }
    LINDEN_RESERVE(tracer->drawing->job, tracer->kept.at, tracer->kept.capacity, count);
    memset(tracer->kept.at, 0, count);
    tracer->kept.at[0] = tracer->kept.at[count - 1] = true;
    keep_corners(tracer, 0, count - 1);
    tracer->chain.count = 0;
    for (size_t i = 0; i < count; i++)
        if (tracer->kept.at[i])
            points[tracer->chain.count++] =
                linden_times(points[i], 1 / tracer->drawing->visible.cells_per_pixel);
}

/* Outlines */

/* Whether a line runs between A and the next cell B, which lies along WAY. */
static bool divides(const LindenVisible *visible, const LindenSeen *a, const LindenSeen *b,
                    unsigned way)
{
    const double mass_gap = 0.035; /* in the picture's sizes */
    const double crease_cosine = 0.6;
    const double least_step = 1.2; /* in cells */
    const double slack = 0.3;      /* for normals that are smoother than their triangles */
    if (a->depth == -INFINITY || b->depth == -INFINITY)
        return a->depth != b->depth;
    /* Fine foliage is drawn as masses, each outlined where it stands well before the next. */
    if (a->fine && b->fine)
        return fabsf(a->depth - b->depth) * visible->cells_per_pixel >
               mass_gap * (visible->width + visible->height);
    /* The stems of a limb, and a limb and its branches, are one surface. */
    bool stems = a->of_stem && b->of_stem;
    if (a->color != b->color || (!stems && a->identity != b->identity) ||
        (a->identity == b->identity && a->back != b->back))
        return true;
    LindenVector m =
        linden_times((LindenVector){a->normal[0], a->normal[1], a->normal[2]}, 1.0 / 127);
    LindenVector n =
        linden_times((LindenVector){b->normal[0], b->normal[1], b->normal[2]}, 1.0 / 127);
    /* On a smooth surface, the chord between two points is square to the sum of their normals. */
    LindenVector chord = {step_x[way], -step_y[way],
                          (b->depth - a->depth) * visible->cells_per_pixel};
    return fabs(linden_dot(chord, linden_plus(m, n))) / 2 >
               least_step + slack * linden_length(chord) ||
           (!stems && linden_dot(m, n) < crease_cosine);
}

static void find_borders(void *data, size_t row, unsigned worker)
{
    (void)worker;
    const Tracer *tracer = data;
    const LindenVisible *visible = &tracer->drawing->visible;
    int y = (int)row;
    for (int x = 0; x <= visible->width; x++) {
        const LindenSeen *round[WAYS];
        for (unsigned way = 0; way < WAYS; way++)
            round[way] = on_right(visible, x, y, way);
        /* The edge of the picture is no outline. */
        bool inner_row = y != 0 && y != visible->height;
        bool inner_column = x != 0 && x != visible->width;
        const bool inside[WAYS] = {inner_row && x != visible->width,
                                   inner_column && y != visible->height, inner_row && x != 0,
                                   inner_column && y != 0};
        const bool lines[WAYS] = {
            divides(visible, round[3], round[0], 1), divides(visible, round[1], round[0], 0),
            divides(visible, round[2], round[1], 1), divides(visible, round[2], round[3], 0)};
        unsigned bits = 0;
        for (unsigned way = 0; way < WAYS; way++)
            bits |= (unsigned)(inside[way] && lines[way]) << way;
        *corner_at(tracer, x, y) = (uint8_t)(bits | (__builtin_popcount(bits) > 2 ? JUNCTION : 0));
    }
}

/* Erases the borders that are joined to the corner at START, if they are so few as to be a speck.
   Marks their corners as SEEN. */
static void erase_speck(Tracer *tracer, size_t start, bool *seen)
{
    enum { LARGEST_SPECK = 20 };
    const ptrdiff_t row = tracer->drawing->visible.width + 1;
    tracer->joined.count = 0;
    LINDEN_PUSH(tracer->drawing->job, tracer->joined, start);
    seen[start] = true;
    for (size_t i = 0; i < tracer->joined.count; i++)
        for (unsigned way = 0; way < WAYS; way++) {
            size_t next = tracer->joined.at[i] + (size_t)(step_y[way] * row + step_x[way]);
            if (tracer->corners[tracer->joined.at[i]] & 1U << way && !seen[next]) {
                seen[next] = true;
                LINDEN_PUSH(tracer->drawing->job, tracer->joined, next);
            }
        }
    for (size_t i = 0; tracer->joined.count <= LARGEST_SPECK && i < tracer->joined.count; i++)
        tracer->corners[tracer->joined.at[i]] = 0;
}

static void erase_specks(Tracer *tracer)
{
    const LindenVisible *visible = &tracer->drawing->visible;
    size_t count = ((size_t)visible->width + 1) * ((size_t)visible->height + 1);
    bool *seen = linden_zeroed(tracer->drawing->job, count, sizeof *seen);
    for (size_t i = 0; i < count; i++)
        if (tracer->corners[i] && !seen[i])
            erase_speck(tracer, i, seen);
    LINDEN_FREE_EACH(seen, tracer->joined.at);
}

/* Follows a border from a corner to the next junction, or to its end, and draws it. */
static void follow_outline(Tracer *tracer, int x, int y)
{
    enum { SHORTEST_LOOSE = 9, SHORTEST_LOOP = 12 }; /* in cells; anything less is a stray */
    const double bold_gap =
        0.12; /* a line is bold if what it hides is so far behind, in the picture's sizes */
    LindenInkDrawing *drawing = tracer->drawing;
    const LindenVisible *visible = &drawing->visible;
    uint8_t *start = corner_at(tracer, x, y);
    uint8_t *corner = start;
    size_t bold = 0;
    size_t fine = 0;
    tracer->chain.count = 0;
    LINDEN_PUSH(drawing->job, tracer->chain, (LindenVector){x, y, 0});
    do {
        unsigned way = (unsigned)__builtin_ctz(*corner);
        bold +=
            fabsf(on_right(visible, x, y, way)->depth - on_right(visible, x, y, way + 3)->depth) *
                visible->cells_per_pixel >
            bold_gap * (visible->width + visible->height);
        fine += on_right(visible, x, y, way)->fine || on_right(visible, x, y, way + 3)->fine;
        *corner &= (uint8_t) ~(1U << way);
        corner = corner_at(tracer, x += step_x[way], y += step_y[way]);
        *corner &= (uint8_t) ~(1U << (way + 2) % WAYS);
        LINDEN_PUSH(drawing->job, tracer->chain, (LindenVector){x, y, 0});
    } while (*corner && !(*corner & JUNCTION));
    size_t length = tracer->chain.count - 1;
    if (corner == start ? length < SHORTEST_LOOP
                        : !(*start & *corner & JUNCTION) && length < SHORTEST_LOOSE)
        return;
    smooth_chain(tracer);
    LindenNib nib = 2 * bold > length ? LINDEN_BOLD_NIB : LINDEN_MEDIUM_NIB;
    if (2 * fine > length)
        nib--;
    for (size_t i = 1; i < tracer->chain.count; i++)
        linden_ink_line(drawing, nib, tracer->chain.at[i - 1], tracer->chain.at[i]);
}

void linden_ink_outlines(LindenInkDrawing *drawing)
{
    const LindenVisible *visible = &drawing->visible;
    Tracer tracer = begin_tracer(drawing);
    linden_parallel(drawing->job, (size_t)visible->height + 1, find_borders, &tracer);
    erase_specks(&tracer);
    /* What is left after the lines that have ends is loops. */
    for (unsigned loops = 0; loops < 2; loops++)
        for (int y = 0; y <= visible->height; y++)
            for (int x = 0; x <= visible->width; x++) {
                const uint8_t *corner = corner_at(&tracer, x, y);
                while (*corner % JUNCTION &&
                       (loops || *corner & JUNCTION || !(*corner & (*corner - 1))))
                    follow_outline(&tracer, x, y);
            }
    LINDEN_FREE_EACH(tracer.corners, tracer.chain.at, tracer.kept.at);
}

/* Washes */

typedef struct {
    uint64_t key[1];      /* its color */
    LindenPoints corners; /* each contour ends with a gap */
} Wash;

/* Colors that are nearly alike share a wash.  There is none where nothing is seen. */
static LindenColor wash_of(const LindenSeen *seen)
{
    return seen->depth == -INFINITY ? 0 : (seen->color & 0xF0F0F000U) | 0x080808FFU;
}

/* Goes once round a region of COLOR, keeping it on the right, from a corner on its top. */
static void follow_wash(Tracer *tracer, int x, int y, LindenColor color)
{
    const LindenVisible *visible = &tracer->drawing->visible;
    tracer->chain.count = 0;
    for (unsigned way = 0; !(*corner_at(tracer, x, y) & 1U << way);) {
        *corner_at(tracer, x, y) |= (uint8_t)(1U << way);
        LINDEN_PUSH(tracer->drawing->job, tracer->chain, (LindenVector){x, y, 0});
        x += step_x[way];
        y += step_y[way];
        way = (way + (wash_of(on_right(visible, x, y, way)) != color       ? 1
                      : wash_of(on_right(visible, x, y, way + 3)) == color ? 3
                                                                           : 0)) %
              WAYS;
    }
    LINDEN_PUSH(tracer->drawing->job, tracer->chain, (LindenVector){x, y, 0});
    smooth_chain(tracer);
}

/* A wash is thin, so the paper shows through. */
static LindenColor diluted(LindenColor color)
{
    const double strength = 0.68;
    LindenColor result = 0;
    for (unsigned c = 0; c < 3; c++)
        result = (result | (LindenColor)(255 - (255 - linden_channel(color, c)) * strength)) << 8;
    return result | 0xFF;
}

static void add_polygon(LindenInkDrawing *drawing, const Wash *wash)
{
    LindenColor color = diluted((LindenColor)*wash->key);
    LindenContours contours = linden_begin_contours(
        drawing->job, &drawing->washes, (LindenPrimitive){.color = color, .bottom = color});
    for (size_t i = 0; i < wash->corners.count; i++)
        if (linden_is_gap(wash->corners.at[i]))
            linden_end_contour(&contours);
        else
            linden_add_corner(&contours, wash->corners.at[i]);
    linden_end_contours(&contours);
}

void linden_ink_washes(LindenInkDrawing *drawing)
{
    const LindenVisible *visible = &drawing->visible;
    Tracer tracer = begin_tracer(drawing);
    LINDEN_ARRAY(Wash) washes = {0};
    LindenIndex index = {0};
    for (int y = 0; y < visible->height; y++)
        for (int x = 0; x < visible->width; x++) {
            LindenColor color = wash_of(linden_seen_at(visible, x, y));
            if (!color || color == wash_of(linden_seen_at(visible, x, y - 1)) ||
                *corner_at(&tracer, x, y) & 1)
                continue;
            follow_wash(&tracer, x, y, color);
            Wash like = {.key = {color}};
            size_t place = LINDEN_FIND_KEY(drawing->job, index, washes, like);
            LINDEN_CERTAIN(washes.at);
            for (size_t i = 0; i < tracer.chain.count; i++)
                LINDEN_PUSH(drawing->job, washes.at[place].corners,
                            i + 1 < tracer.chain.count ? tracer.chain.at[i] : LINDEN_GAP);
        }
    for (size_t i = 0; i < washes.count; i++) {
        add_polygon(drawing, &washes.at[i]);
        linden_free(washes.at[i].corners.at);
    }
    LINDEN_FREE_EACH(tracer.corners, tracer.chain.at, tracer.kept.at, washes.at, index.slots);
}
