/* Shapes of one color gather in a layer of coverage, which is blended into the
   picture when the color changes; so stems that overlap at a joint do not darken
   it.  A stem covers a pixel by the distance between them, and a polygon by its
   exact area.  Blending is in sRGB, as SVG and PDF do it. */
#include "draw/flat/painter.h"

#include "core/shape/silhouette.h"

static const float solid = 0.98F;    /* coverage to which more paint would add nothing visible */
static const double faintest = 0.25; /* the least width of a stem, in pixels */
static const float thin_radius = 0.499F;

LindenPainter linden_blank_painter(const LindenFraming *framing, LindenImage *image)
{
    LindenJob *job = framing->figure->job;
    size_t height = (size_t)image->height;
    size_t stride = (size_t)image->width + 2 * (size_t)LINDEN_RUN;
    LindenRange *spans = linden_allocate(job, height, sizeof *spans);
    for (size_t y = 0; y < height; y++)
        spans[y] = LINDEN_NO_RANGE;
    return (LindenPainter){framing,
                           image,
                           stride,
                           linden_allocate(job, stride * height, sizeof(float)),
                           .spans = spans,
                           .rows = linden_rows(0, image->height, 0, 1, LINDEN_STRIPE),
                           .dirty = LINDEN_NO_RANGE};
}

void linden_blank_painter_free(LindenPainter *painter)
{
    LINDEN_FREE_EACH(painter->spans, painter->coverage, painter->area, painter->rims);
}

LINDEN_INLINE void widen(LindenRange *range, int from, int to)
{
    range->from = from < range->from ? from : range->from;
    range->to = to > range->to ? to : range->to;
}

static void blend(uint8_t *pixel, const float color[4], float coverage)
{
    float alpha = coverage * color[3] / 255;
    float beneath = (float)pixel[3] / 255 * (1 - alpha);
    float total = alpha + beneath;
    if (total <= 0)
        return;
    for (size_t c = 0; c < 3; c++)
        pixel[c] = (uint8_t)((color[c] * alpha + (float)pixel[c] * beneath) / total + 0.5F);
    pixel[3] = (uint8_t)(total * 255 + 0.5F);
}

void linden_blend_layer(LindenPainter *painter)
{
    LINDEN_EACH_ROW (y, &painter->rows, painter->dirty.from, painter->dirty.to) {
        double down =
            painter->color == painter->bottom
                ? 0
                : linden_clamp((y + 0.5 - painter->top_y) / (painter->bottom_y - painter->top_y), 0,
                               1);
        float color[4];
        uint8_t pure[4];
        for (unsigned c = 0; c < 4; c++) {
            color[c] = (float)(linden_channel(painter->color, c) * (1 - down) +
                               linden_channel(painter->bottom, c) * down);
            pure[c] = (uint8_t)(color[c] + 0.5F);
        }
        float hiding = pure[3] == 255 ? 0.9999F : INFINITY; /* coverage that hides all beneath */
        float *coverage = painter->coverage + (size_t)y * painter->stride;
        uint8_t *row = painter->image->pixels + (size_t)y * (size_t)painter->image->width * 4;
        LindenRange span = painter->spans[y];
        for (int x = span.from, width = painter->image->width; x < span.to; x++)
            if (coverage[x] > 0) {
                if (x < width && coverage[x] > hiding)
                    memcpy(row + 4 * (size_t)x, pure, sizeof pure);
                else if (x < width)
                    blend(row + 4 * (size_t)x, color, coverage[x] < 1 ? coverage[x] : 1);
                coverage[x] = 0;
            }
        painter->spans[y] = LINDEN_NO_RANGE;
    }
    painter->dirty = LINDEN_NO_RANGE;
}

LINDEN_INLINE float clamp_unit(float x, float most)
{
    x = x > 0 ? x : 0;
    return x < most ? x : most;
}

/* A stem in its own terms: unit direction, length, radius at the start and its growth. */
typedef struct {
    float dx, dy, length, radius, flare, lean;
} Stroke;

LINDEN_INLINE void cover_wide(float *restrict coverage, float x, float y, Stroke s)
{
#pragma GCC unroll 1
    for (int i = 0; i < LINDEN_RUN; i++) {
        float along = (x + (float)i) * s.dx + y * s.dy;
        float across = fabsf((x + (float)i) * s.dy - y * s.dx);
        float nearest = clamp_unit(along + across * s.lean, s.length);
        float radius = s.radius + s.flare * nearest;
        float distance = sqrtf((along - nearest) * (along - nearest) + across * across);
        float covered = clamp_unit((radius > 0.5F ? radius : 0.5F) + 0.5F - distance, 1) *
                        clamp_unit(2 * radius, 1);
        coverage[i] = covered > coverage[i] ? covered : coverage[i];
    }
}

/* Stems thinner than a pixel seldom overlap within it, so their ink adds up. */
LINDEN_INLINE void cover_thin(float *restrict coverage, float x, float y, Stroke s)
{
#pragma GCC unroll 1
    for (int i = 0; i < LINDEN_RUN; i++) {
        float along = (x + (float)i) * s.dx + y * s.dy;
        float across = fabsf((x + (float)i) * s.dy - y * s.dx);
        float overlap = clamp_unit(along + 0.5F, s.length) - clamp_unit(along - 0.5F, s.length);
        float radius = s.radius + s.flare * clamp_unit(along, s.length);
        coverage[i] += overlap * clamp_unit(1 - across, 1) * 2 * radius;
    }
}

/* Most stems of a large figure are a pixel or two long.  Paints one of even RADIUS, at
   least half a pixel, unless it is more than a run wide or high. */
LINDEN_INLINE bool paint_dab(LindenPainter *painter, LindenSpot a, LindenSpot b, double radius)
{
    double reach = radius + 0.5;
    double left = linden_lesser(a.x, b.x) - reach;
    double top = linden_lesser(a.y, b.y) - reach;
    double tall = fabs(b.y - a.y) + 2 * reach;
    if (!(linden_greater(fabs(b.x - a.x) + 2 * reach, tall) < LINDEN_RUN - 1))
        return false;
    int from = linden_pixel_from(left, 0, painter->image->width);
    float dx = (float)(b.x - a.x);
    float dy = (float)(b.y - a.y);
    float per_square = 1 / (dx * dx + dy * dy + 1e-12F);
    float x = (float)(from + 0.5 - a.x);
    LINDEN_EACH_ROW (row, &painter->rows, top, top + tall) {
        float *restrict coverage = painter->coverage + (size_t)row * painter->stride + from;
        float y = (float)(row + 0.5 - a.y);
#pragma GCC unroll 1
        for (int i = 0; i < LINDEN_RUN; i++) {
            float share = clamp_unit(((x + (float)i) * dx + y * dy) * per_square, 1);
            float u = x + (float)i - share * dx;
            float v = y - share * dy;
            float covered = (float)reach - sqrtf(u * u + v * v);
            coverage[i] = covered > coverage[i] ? covered : coverage[i];
        }
        widen(&painter->spans[row], from, from + LINDEN_RUN);
        widen(&painter->dirty, row, row + 1);
    }
    return true;
}

/* The SCALEs of A and B are radii. */
LINDEN_INLINE void paint_stem(LindenPainter *painter, LindenSpot a, LindenSpot b)
{
    double reach = linden_greater(linden_greater(a.scale, b.scale), 0.5) + 0.5;
    double top = linden_lesser(a.y, b.y) - reach;
    double bottom = linden_greater(a.y, b.y) + reach;
    const LindenRows *rows = &painter->rows;
    if (linden_own_row(rows, linden_pixel_from(top, 0, rows->bottom)) >=
        linden_pixel_from(bottom, 0, rows->bottom))
        return;
    if (fabs(b.x - a.x) + fabs(b.y - a.y) > 1000 &&
        !linden_clip_segment(&painter->framing->camera, &a, &b))
        return;
    double length = sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
    Stroke s = {1, 0, 0, (float)linden_greater(a.scale, b.scale), 0, 0};
    bool thin = s.radius < thin_radius;
    if (length > fabs(b.scale - a.scale) + 1e-9) {
        double flare = (b.scale - a.scale) / length;
        s = (Stroke){(float)((b.x - a.x) / length),
                     (float)((b.y - a.y) / length),
                     (float)length,
                     (float)a.scale,
                     (float)flare,
                     flare == 0 ? 0 : (float)(flare / sqrt(1 - flare * flare))};
    } else {
        a = b = a.scale > b.scale ? a : b;
        thin = false;
    }
    LINDEN_EACH_ROW (y, rows, top, bottom) {
        double span[2];
        linden_row_span(&a, &b, y + 0.5, reach, span);
        int from = linden_pixel_from(span[0], 0, painter->image->width);
        int to = linden_pixel_from(span[1], 0, painter->image->width);
        float *coverage = painter->coverage + (size_t)y * painter->stride;
        int x = from;
        for (; x < to; x += LINDEN_RUN)
            if (thin)
                cover_thin(coverage + x, (float)(x + 0.5 - a.x), (float)(y + 0.5 - a.y), s);
            else
                cover_wide(coverage + x, (float)(x + 0.5 - a.x), (float)(y + 0.5 - a.y), s);
        widen(&painter->spans[y], from, x);
        widen(&painter->dirty, y, y + 1);
    }
}

/* Adds to a row of AREA the step that an edge of signed HEIGHT makes between two x's. */
static void add_edge_piece(float *area, int width, double from, double to, double height)
{
    double left = linden_lesser(from, to);
    double right = linden_greater(from, to) + 1e-9;
    double density = height / (right - left);
    if (left < 0)
        area[0] += (float)(right > left ? density * (linden_lesser(right, 0) - left) : height);
    for (int x = (int)linden_clamp(left, 0, width); x < width && x < right; x++) {
        double start = linden_greater(left, x);
        double end = linden_lesser(right, x + 1);
        double beyond = (start + end) / 2 - x;
        area[x] += (float)(density * (end - start) * (1 - beyond));
        area[x + 1] += (float)(density * (end - start) * beyond);
    }
}

/* The coverage to paint with, for a surface that covers a share INSIDE of a pixel.  If an earlier
   layer of COLOR covered part of it, this is taken to cover the rest, as a neighbour would. */
static float seamless(LindenRim *rim, LindenColor color, float inside, bool in_this_layer)
{
    if (rim->color != color || rim->covered > solid)
        *rim = (LindenRim){color, 0, 0};
    if (!in_this_layer)
        rim->blended = rim->covered;
    rim->covered += inside;
    return inside / (1 - rim->blended);
}

static void paint_surface(LindenPainter *painter, const LindenPrimitive *primitive)
{
    const LindenCamera *camera = &painter->framing->camera;
    int width = painter->image->width;
    const LindenPrimitive *polygon = linden_silhouette(
        painter->framing->figure->job, primitive, linden_towards_eye(camera, primitive->origin),
        camera->scale, &painter->silhouette);
    if (!polygon->corner_count)
        return;
    LindenBox box = LINDEN_NO_BOX;
    LINDEN_EACH_EDGE (at, polygon) {
        LindenSpot a = linden_project(camera, at[0]);
        LindenSpot b = linden_project(camera, at[1]);
        linden_box_add(&box, (LindenVector){b.x, b.y, 0}, 0);
        LINDEN_EACH_ROW (y, &painter->rows, linden_lesser(a.y, b.y) - 0.5,
                         linden_greater(a.y, b.y) + 0.5) {
            double from = linden_clamp(a.y, y, y + 1);
            double to = linden_clamp(b.y, y, y + 1);
            double slope = (b.x - a.x) / (b.y - a.y);
            if (from != to)
                add_edge_piece(painter->area + (size_t)y * painter->stride, width,
                               a.x + slope * (from - a.y), a.x + slope * (to - a.y), to - from);
        }
    }
    painter->top_y = box.low.y;
    painter->bottom_y = box.high.y;
    int from = linden_pixel_from(box.low.x - 1, 0, width);
    int to = linden_pixel_from(box.high.x + 2, 0, width) + 1;
    LINDEN_EACH_ROW (y, &painter->rows, box.low.y - 0.5, box.high.y + 0.5) {
        float *area = painter->area + (size_t)y * painter->stride;
        float *coverage = painter->coverage + (size_t)y * painter->stride;
        LindenRim *rims = painter->rims + (size_t)y * painter->stride;
        float winding = 0;
        for (int x = from; x < to; x++) {
            winding += area[x];
            area[x] = 0;
            float inside = fabsf(polygon->even_odd ? winding - 2 * roundf(winding / 2) : winding);
            if (inside > 1e-4F)
                coverage[x] += seamless(&rims[x], painter->color, inside, coverage[x] > 0);
        }
        widen(&painter->spans[y], from, to);
        widen(&painter->dirty, y, y + 1);
    }
}

/* The radius in pixels of one END of a round primitive, where the picture has SCALE. */
LINDEN_INLINE double radius_seen(const LindenSettings *settings, const LindenPrimitive *p,
                                 size_t end, double scale)
{
    if (linden_is_hairline(p))
        return settings->line_width / 2;
    return linden_greater(scale * p->width[end], faintest) / 2;
}

bool linden_is_thin(const LindenFraming *framing, const LindenPrimitive *stem)
{
    size_t wider = stem->width[1] > stem->width[0];
    return (float)radius_seen(framing->settings, stem, wider, framing->camera.scale) < thin_radius;
}

LINDEN_VECTORISED void linden_paint(LindenPainter *painter, const LindenPrimitive *records,
                                    size_t count)
{
    const LindenSettings *settings = painter->framing->settings;
    const LindenCamera camera = painter->framing->camera;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        LindenColor color = linden_color_of(settings, p, false);
        LindenColor bottom =
            p->shape == LINDEN_POLYGON && color == p->color && !p->plain ? p->bottom : color;
        /* A translucent shape shows through the next, but stems are one stroke. */
        bool alone = color != bottom || (p->shape != LINDEN_STEM && linden_channel(color, 3) < 255);
        if (color != painter->color || bottom != painter->bottom || alone)
            linden_blend_layer(painter);
        painter->color = color;
        painter->bottom = bottom;
        if (!linden_is_round(p)) {
            paint_surface(painter, p);
            continue;
        }
        LindenSpot a = linden_project(&camera, p->origin);
        LindenSpot b = linden_project(&camera, p->end);
        if (p->shape == LINDEN_SPHERE && p->width[0] == 0)
            continue;
        a.scale = radius_seen(settings, p, 0, a.scale);
        b.scale = radius_seen(settings, p, 1, b.scale);
        if (a.scale != b.scale || a.scale < 0.5 || !paint_dab(painter, a, b, a.scale))
            paint_stem(painter, a, b);
    }
}

/* Narrows SPAN to the x for which START + x * STEP lies from 0 to MOST. */
LINDEN_INLINE void keep_within(double span[2], double start, double step, double most)
{
    double per_step = 1 / (fabs(step) > 1e-9 ? step : 1e-9);
    span[0] = linden_greater(span[0], linden_lesser(-start * per_step, (most - start) * per_step));
    span[1] = linden_lesser(span[1], linden_greater(-start * per_step, (most - start) * per_step));
}

/* STAMP's coverage at a place among its texels, by bilinear interpolation. */
LINDEN_INLINE float read_stamp(const LindenStamp *stamp, float u, float v)
{
    u = clamp_unit(u, (float)(stamp->width - 2));
    v = clamp_unit(v, (float)(stamp->height - 2));
    const float *above = stamp->coverage + (ptrdiff_t)(int)v * stamp->width + (int)u;
    const float *below = above + stamp->width;
    float right = u - (float)(int)u;
    float down = v - (float)(int)v;
    float left_mean = above[0] + (below[0] - above[0]) * down;
    float right_mean = above[1] + (below[1] - above[1]) * down;
    return left_mean + (right_mean - left_mean) * right;
}

LINDEN_VECTORISED void linden_paint_stamp(LindenPainter *painter, const LindenStamp *stamp,
                                          const LindenPlacing *placing)
{
    const LindenCamera *camera = &painter->framing->camera;
    if (stamp->color != painter->color || stamp->color != painter->bottom)
        linden_blend_layer(painter);
    painter->color = painter->bottom = stamp->color;
    /* The stamp's corner in the picture, and the ways along its rows and down its columns. */
    LindenSpot corner = linden_project(camera, linden_placed(placing, stamp->corner));
    LindenVector x_axis = linden_into(&camera->axes, placing->frame.x);
    LindenVector y_axis = linden_into(&camera->axes, placing->frame.y);
    const double along[] = {x_axis.x, -x_axis.y};
    const double down[] = {-y_axis.x, y_axis.y};
    double wide = (double)stamp->width / LINDEN_STAMP_TEXELS;
    double high = (double)stamp->height / LINDEN_STAMP_TEXELS;
    double middle = corner.y + (along[1] * wide + down[1] * high) / 2;
    double reach = (fabs(along[1]) * wide + fabs(down[1]) * high) / 2;
    LINDEN_EACH_ROW (y, &painter->rows, middle - reach, middle + reach) {
        double u = (y + 0.5 - corner.y) * along[1];
        double v = (y + 0.5 - corner.y) * down[1];
        double span[] = {-INFINITY, INFINITY};
        keep_within(span, u, along[0], wide);
        keep_within(span, v, down[0], high);
        int from = linden_pixel_from(corner.x + span[0], 0, painter->image->width);
        int to = linden_pixel_from(corner.x + span[1], 0, painter->image->width);
        float *coverage = painter->coverage + (size_t)y * painter->stride;
        for (int x = from; x < to; x++) {
            double right = x + 0.5 - corner.x;
            float ink = read_stamp(stamp, (float)((u + right * along[0]) * LINDEN_STAMP_TEXELS),
                                   (float)((v + right * down[0]) * LINDEN_STAMP_TEXELS));
            coverage[x] = stamp->thin ? coverage[x] + ink : ink > coverage[x] ? ink : coverage[x];
        }
        if (from < to) {
            widen(&painter->spans[y], from, to);
            widen(&painter->dirty, y, y + 1);
        }
    }
}

bool linden_is_covered(const LindenPainter *painter, LindenSpot center, double reach)
{
    int from = linden_pixel_from(center.x - reach, 0, painter->image->width);
    int to = linden_pixel_from(center.x + reach, 0, painter->image->width);
    LINDEN_EACH_ROW (y, &painter->rows, center.y - reach, center.y + reach)
        for (int x = from; x < to; x++)
            if (painter->coverage[(size_t)y * painter->stride + (size_t)x] < solid)
                return false;
    return true;
}
