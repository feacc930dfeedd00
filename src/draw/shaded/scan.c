/* A round stem is not cut into triangles.  It is the union of the spheres along it, and the one
   that comes nearest the eye at a sample is found in closed form, so it is exact at any size. */
#include "draw/shaded/scan.h"

#include "draw/shaded/frustum.h"

#include "core/base/noise.h"
#include "core/base/random.h"

enum {
    WIDE = 5,         /* pixels; in a wider triangle it pays to trim each row to the edges */
    FEW_VERTICES = 12 /* a mesh with no more is scanned sooner than it is tested a second time */
};

/* Samples lie between these offsets in a pixel, so a shape that stays outside them misses it. */
static const float first_sample = 0.06F;
static const float last_sample = 0.94F;

LINDEN_INLINE float lesser(float a, float b) { return a < b ? a : b; }
LINDEN_INLINE float greater(float a, float b) { return a > b ? a : b; }
LINDEN_INLINE int pixel_at(float x, int most) { return (int)lesser(greater(x, 0), (float)most); }

LINDEN_INLINE bool any(const uint32_t passed[LINDEN_SAMPLES])
{
    uint64_t words[LINDEN_SAMPLES / 2];
    memcpy(words, passed, sizeof words);
    return words[0] | words[1] | words[2] | words[3];
}

/* The depth test of one sample.  It is written with masks, since a compiler may turn a choice into
   a branch, and then not vectorise. */
LINDEN_INLINE void keep_nearer(float *restrict depth, uint32_t *restrict ids,
                               uint32_t *restrict passed, bool keeps_ids, bool covers, float z,
                               uint32_t id)
{
    union {
        float real;
        uint32_t bits;
    } old = {*depth}, new = {z};
    uint32_t mask = -(uint32_t)(covers & (z > old.real));
    old.bits ^= (old.bits ^ new.bits) & mask;
    *depth = old.real;
    if (keeps_ids) {
        *ids ^= (*ids ^ id) & mask;
        *passed |= mask;
    }
}

/* Occlusion culling: whether each sample in FOOTPRINT already sees something nearer.  What is
   outside the tile has no samples, so it is hidden too. */
LINDEN_INLINE bool is_hidden(const LindenScan *scan, LindenFootprint footprint)
{
    int left = pixel_at(footprint.left + first_sample, scan->width);
    int right = pixel_at(footprint.right + last_sample, scan->width);
    int bottom = pixel_at(footprint.bottom + last_sample, scan->height);
    for (int y = pixel_at(footprint.top + first_sample, scan->height); y < bottom; y++) {
        const float *depth = scan->depth + (size_t)y * scan->stride * LINDEN_SAMPLES;
        uint32_t shows[LINDEN_SAMPLES] = {0};
        for (int x = left; x < right; x++)
            LINDEN_EACH_SAMPLE (i)
                shows[i] |= -(uint32_t)(footprint.nearest > depth[x * LINDEN_SAMPLES + i]);
        if (any(shows))
            return false;
    }
    return true;
}

/* A stem on the screen, as the spheres along it from T = 0 to 1.  The square of the half-chord that
   a sample's ray cuts from each is a parabola in T, which opens downward by a number called BOW. */
typedef struct {
    float x, y, z, radius;   /* of the first sphere */
    float dx, dy, dz, flare; /* how each changes by the last */
    float per_bow;
    float lean;  /* the sine of its tilt towards the eye */
    float fixed; /* the T of the nearest sphere, if it is seen end on */
    float cover; /* the share of its samples that it takes */
} Cone;

LINDEN_INLINE void scan_cone_pixel(const Cone *c, float x, float y, float chance, uint32_t id,
                                   float *restrict depth, uint32_t *restrict ids,
                                   uint32_t *restrict passed, bool keeps_ids)
{
    /* A thin stem takes the samples whose rank, shifted by CHANCE, is under its cover. */
    static const float ranks[LINDEN_SAMPLES] = {0.0F,   0.5F,   0.25F,  0.75F,
                                                0.125F, 0.375F, 0.875F, 0.625F};
    LINDEN_EACH_SAMPLE (i) {
        float qx = x + linden_sample_x[i];
        float qy = y + linden_sample_y[i];
        float middle = (c->radius * c->flare + qx * c->dx + qy * c->dy) * c->per_bow;
        float t = middle + c->fixed;
        t += c->lean *
             sqrtf(greater(
                 middle * middle + (c->radius * c->radius - qx * qx - qy * qy) * c->per_bow, 0));
        t = lesser(greater(t, 0), 1);
        float radius = c->radius + c->flare * t;
        float right = qx - c->dx * t;
        float down = qy - c->dy * t;
        float rest = radius * radius - right * right - down * down;
        float z = c->z + c->dz * t + sqrtf(greater(rest, 0));
        float rank = ranks[i] + chance;
        rank = rank < 1 ? rank : rank - 1;
        keep_nearer(depth + i, keeps_ids ? ids + i : NULL, passed + i, keeps_ids,
                    (rest > 0) & (rank < c->cover), z, id);
    }
}

LINDEN_INLINE bool scan_cone(LindenScan *scan, LindenSpot a, LindenSpot b, double cover,
                             uint32_t salt, bool keeps_ids)
{
    double reach = linden_greater(a.scale, b.scale);
    LindenSpot d = {b.x - a.x, b.y - a.y, b.z - a.z, b.scale - a.scale};
    double bow = d.x * d.x + d.y * d.y - d.scale * d.scale;
    bool end_on = bow < 1e-6;
    const Cone cone = {(float)a.x,
                       (float)a.y,
                       (float)a.z,
                       (float)a.scale,
                       (float)d.x,
                       (float)d.y,
                       (float)d.z,
                       (float)d.scale,
                       end_on ? 0 : (float)(1 / bow),
                       end_on ? 0 : (float)(d.z / sqrt(d.z * d.z + bow)),
                       end_on && (d.scale > 0 || (d.scale == 0 && d.z > 0)) ? 1.0F : 0.0F,
                       (float)cover};
    uint32_t passed[LINDEN_SAMPLES] = {0};
    uint32_t id = (uint32_t)scan->facets.count + 1;
    int bottom = pixel_at((float)(linden_greater(a.y, b.y) + reach + last_sample), scan->height);
    for (int y = pixel_at((float)(linden_lesser(a.y, b.y) - reach + first_sample), scan->height);
         y < bottom; y++) {
        double span[2];
        linden_row_span(&a, &b, y + 0.5, reach + 0.5, span);
        size_t row = (size_t)y * scan->stride;
        for (int x = pixel_at((float)(span[0] + 0.5 + first_sample), scan->width),
                 end = pixel_at((float)(span[1] - 0.5 + last_sample), scan->width);
             x < end; x++) {
            size_t at = (row + (size_t)x) * LINDEN_SAMPLES;
            /* Roberts's R2 sequence spreads the dither evenly over the pixels. */
            uint32_t chance = salt + (uint32_t)x * 0xC13FA9A9U + (uint32_t)y * 0x91E10DA5U;
            scan_cone_pixel(&cone, (float)x - cone.x, (float)y - cone.y,
                            (float)(int32_t)(chance >> 8) * 0x1p-24F, id, scan->depth + at,
                            keeps_ids ? scan->ids + at : NULL, passed, keeps_ids);
        }
    }
    return keeps_ids && any(passed);
}

/* For each edge of a triangle, the column beyond which a row Y has nothing: START + Y * STEP.  The
   edges that bound the rows on the other side have an infinite START. */
typedef struct {
    float left_start[3], right_start[3], step[3];
} RowBounds;

/* An edge's function is BY_X * x + BY_Y * y + BASE, which is positive inside. */
LINDEN_INLINE RowBounds bound_rows(const float by_x[3], const float by_y[3], const float base[3])
{
    RowBounds bounds;
    LINDEN_EACH_OF_3 (k) {
        /* An edge that is all but level bounds no columns. */
        float least = 1e-3F * fabsf(by_y[k]);
        float per_x = fabsf(by_x[k]) > least ? -1 / by_x[k] : 0;
        float start = (base[k] + greater(by_y[k], 0)) * per_x;
        bounds.left_start[k] = per_x < 0 ? start : -INFINITY;
        bounds.right_start[k] = per_x > 0 ? start + 1 : INFINITY;
        bounds.step[k] = by_y[k] * per_x;
    }
    return bounds;
}

LINDEN_INLINE void trim_row(const RowBounds *bounds, int y, int *from, int *to)
{
    float first = (float)*from;
    float end = (float)*to;
    LINDEN_EACH_OF_3 (k) {
        first = greater(first, bounds->left_start[k] + (float)y * bounds->step[k]);
        end = lesser(end, bounds->right_start[k] + (float)y * bounds->step[k]);
    }
    *from = (int)lesser(first, (float)*to);
    *to = (int)greater(end, 0);
}

/* Scans by edge functions.  The two triangles at an edge get the same function but for its sign,
   so they leave no gap.  Returns whether any sample now sees it. */
LINDEN_INLINE bool scan_triangle(LindenScan *scan, const LindenCorner *a, const LindenCorner *b,
                                 const LindenCorner *c, bool keeps_ids)
{
    int top = pixel_at(lesser(a->y, lesser(b->y, c->y)) + first_sample, scan->height);
    int bottom = pixel_at(greater(a->y, greater(b->y, c->y)) + last_sample, scan->height);
    int left = pixel_at(lesser(a->x, lesser(b->x, c->x)) + first_sample, scan->width);
    int right = pixel_at(greater(a->x, greater(b->x, c->x)) + last_sample, scan->width);
    float area = (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
    if (top >= bottom || left >= right || !(fabsf(area) > 1e-9F))
        return false;
    const LindenCorner *ring[] = {a, area > 0 ? b : c, area > 0 ? c : b, a};
    float by_x[3];
    float by_y[3];
    float base[3];
    LINDEN_EACH_OF_3 (k) {
        by_x[k] = ring[k]->y - ring[k + 1]->y;
        by_y[k] = ring[k + 1]->x - ring[k]->x;
        base[k] =
            (float)((double)ring[k]->x * ring[k + 1]->y - (double)ring[k + 1]->x * ring[k]->y);
    }
    float zx = ((b->z - a->z) * (c->y - a->y) - (c->z - a->z) * (b->y - a->y)) / area;
    float zy = ((c->z - a->z) * (b->x - a->x) - (b->z - a->z) * (c->x - a->x)) / area;
    float origin = a->z - zx * a->x - zy * a->y;
    uint32_t passed[LINDEN_SAMPLES] = {0};
    uint32_t id = (uint32_t)scan->facets.count + 1;
    bool wide = right - left > WIDE;
    RowBounds bounds;
    if (wide)
        bounds = bound_rows(by_x, by_y, base);
    for (int y = top; y < bottom; y++) {
        int from = left;
        int to = right;
        if (wide)
            trim_row(&bounds, y, &from, &to);
        size_t at = ((size_t)y * scan->stride + (size_t)from) * LINDEN_SAMPLES;
        for (int x = from; x < to; x++, at += LINDEN_SAMPLES) {
            float *restrict depth = scan->depth + at;
            uint32_t *restrict ids = keeps_ids ? scan->ids + at : NULL;
            LINDEN_EACH_SAMPLE (i) {
                float px = (float)x + linden_sample_x[i];
                float py = (float)y + linden_sample_y[i];
                float inside = lesser(by_x[0] * px + (by_y[0] * py + base[0]),
                                      lesser(by_x[1] * px + (by_y[1] * py + base[1]),
                                             by_x[2] * px + (by_y[2] * py + base[2])));
                float z = zx * px + (zy * py + origin);
                keep_nearer(depth + i, keeps_ids ? ids + i : NULL, passed + i, keeps_ids,
                            inside >= 0, z, id);
            }
        }
    }
    return keeps_ids && any(passed);
}

LINDEN_INLINE void add_appearance(LindenScan *scan, const LindenPrimitive *p, LindenColor color,
                                  bool round)
{
    LindenAppearance appearance = {p->material, color, linden_is_sheet(p) || p->for_sheet,
                                   .round = round};
    appearance.ribbon = appearance.sheet && p->shape == LINDEN_STEM;
    if (p->material && p->material->variation > 0 && p->shape != LINDEN_STEM)
        appearance.variation =
            linden_noise(linden_times(linden_ball_round(p).center, scan->per_variation),
                         (const uint32_t[]){1U << 30, 1U << 30});
    if (round && p->shape == LINDEN_STEM && p->material) {
        LindenLimbTail tail = *LINDEN_LIMB_TAIL(p);
        for (size_t end = 0; end < 2; end++) {
            linden_to_floats(tail.tangent[end], linden_into(&scan->camera.axes,
                                                            linden_from_floats(tail.tangent[end])));
            linden_to_floats(tail.side[end],
                             linden_into(&scan->camera.axes, linden_from_floats(tail.side[end])));
        }
        LINDEN_PUSH(scan->job, scan->limbs, tail);
        appearance.limb = (uint32_t)scan->limbs.count;
    }
    LINDEN_PUSH(scan->job, scan->appearances, appearance);
}

LINDEN_INLINE void scan_round(LindenScan *scan, const LindenPrimitive *p, LindenColor color,
                              bool keeps_ids)
{
    LindenSpot ends[2];
    linden_project_ends(&scan->camera, p, scan->hairline, ends);
    if (is_hidden(scan, linden_footprint_between(ends[0], ends[1])))
        return;
    LindenSpot a = ends[0];
    LindenSpot b = ends[1];
    double cover = 1;
    if (a.scale + b.scale < 2 * linden_least_radius) {
        double length = sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
        double radius = (a.scale + b.scale) / 2;
        cover = radius * (length + M_PI / 2 * radius) /
                (linden_least_radius * (length + M_PI / 2 * linden_least_radius));
        a.scale = b.scale = linden_least_radius;
    }
    /* Floats hold a long stem's place only near its start. */
    if (fabs(b.x - a.x) + fabs(b.y - a.y) > 4 * LINDEN_TILE &&
        !linden_clip_segment(&scan->camera, &a, &b))
        return;
    uint32_t salt = (uint32_t)linden_mix(
        linden_real(p->origin.x + 3 * p->origin.y + 5 * p->end.z + 7 * p->end.x));
    if (!scan_cone(scan, a, b, cover, salt, keeps_ids))
        return;
    uint32_t first = (uint32_t)scan->corners.count;
    for (size_t i = 0; i < 2; i++)
        LINDEN_PUSH(scan->job, scan->corners,
                    (LindenCorner){(float)ends[i].x, (float)ends[i].y, (float)ends[i].z,
                                   .u = (float)(cover < 1 ? linden_least_radius : ends[i].scale)});
    LINDEN_PUSH(scan->job, scan->facets,
                (LindenFacet){(uint32_t)scan->appearances.count, {first, first + 1, 0}});
    add_appearance(scan, p, color, true);
}

LINDEN_INLINE void scan_surface(LindenScan *scan, const LindenPrimitive *p, LindenColor color,
                                bool keeps_ids)
{
    const LindenCamera *camera = &scan->camera;
    if (is_hidden(scan, linden_footprint(camera, p, scan->hairline)))
        return;
    LindenSurface surface = linden_surface(
        scan->job, p,
        scan->grain /
            linden_project(camera, p->shape == LINDEN_POLYGON ? *linden_corners(p) : p->origin)
                .scale,
        0, &scan->scratch);
    LindenCluster ball = camera->nearness > 0 ? linden_ball_round(p) : (LindenCluster){0};
    if (camera->nearness > 0 && linden_nears_eye(camera, &ball))
        surface = linden_clip_to_view(scan->job, camera, surface, &scan->clipped);
    const LindenMesh *mesh = surface.mesh;
    const LindenFrame *own = &surface.placing.frame;
    const LindenPlacing view = {
        linden_into(&camera->axes, linden_minus(surface.placing.position, camera->target)),
        {linden_into(&camera->axes, own->x), linden_into(&camera->axes, own->y),
         linden_into(&camera->axes, own->z)}};
    size_t first = scan->corners.count;
    LINDEN_RESERVE(scan->job, scan->corners.at, scan->corners.capacity,
                   first + mesh->vertices.count);
    LindenCorner *corners = scan->corners.at + first;
    LindenFootprint tight = {INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        LindenVector v = linden_placed(&view, mesh->vertices.at[i].position);
        double scale = camera->scale / linden_greater(1 - v.z * camera->nearness, 1e-3);
        corners[i].x = (float)(camera->x + v.x * scale);
        corners[i].y = (float)(camera->y - v.y * scale);
        corners[i].z = (float)(v.z * scale);
        tight = (LindenFootprint){lesser(tight.left, corners[i].x), lesser(tight.top, corners[i].y),
                                  greater(tight.right, corners[i].x),
                                  greater(tight.bottom, corners[i].y),
                                  greater(tight.nearest, corners[i].z)};
    }
    if (mesh->vertices.count > FEW_VERTICES && is_hidden(scan, tight))
        return;
    size_t before = scan->facets.count;
    for (const uint32_t *at = mesh->indices.at, *end = at + mesh->indices.count; at != end; at += 3)
        if (scan_triangle(scan, &corners[at[0]], &corners[at[1]], &corners[at[2]], keeps_ids))
            LINDEN_PUSH(scan->job, scan->facets,
                        (LindenFacet){(uint32_t)scan->appearances.count,
                                      {(uint32_t)first + at[0], (uint32_t)first + at[1],
                                       (uint32_t)first + at[2]}});
    if (scan->facets.count == before)
        return;
    LindenFrame normals = linden_for_normals(&view.frame);
    double shrink = 1 / linden_stretch(&normals);
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        const LindenVertex *vertex = &mesh->vertices.at[i];
        linden_to_floats(corners[i].normal,
                         linden_times(linden_out_of(&normals, vertex->normal), shrink));
        corners[i].u = vertex->u;
        corners[i].v = vertex->v;
    }
    scan->corners.count += mesh->vertices.count;
    add_appearance(scan, p, color, false);
}

LINDEN_VECTORISED static void scan_solid(LindenScan *scan, const LindenPrimitive *p,
                                         LindenColor color)
{
    if (linden_is_round(p) && scan->ids)
        scan_round(scan, p, color, true);
    else if (linden_is_round(p))
        scan_round(scan, p, color, false);
    else if (scan->ids)
        scan_surface(scan, p, color, true);
    else
        scan_surface(scan, p, color, false);
}

static void scan_member(void *scan, const LindenPrimitive *member) { linden_scan(scan, member); }

LINDEN_VECTORISED static void scan_group(LindenScan *scan, const LindenPrimitive *group)
{
    if (is_hidden(scan, linden_footprint(&scan->camera, group, scan->hairline)))
        return;
    double grain = 1.5 * scan->grain / linden_project(&scan->camera, group->origin).scale;
    linden_visit_members(scan->job, group, grain, &scan->room, scan_member, scan);
}

void linden_scan(LindenScan *scan, const LindenPrimitive *primitive)
{
    if (linden_is_group(primitive)) {
        scan_group(scan, primitive);
        return;
    }
    LindenColor color = linden_color_of(scan->settings, primitive, true);
    if (linden_channel(color, 3) < scan->least_alpha || linden_channel(color, 3) > scan->most_alpha)
        return;
    scan_solid(scan, primitive, color);
    if (scan->flush && scan->facets.count >= scan->most_facets)
        scan->flush(scan, primitive);
}

void linden_scan_free(LindenScan *scan)
{
    LINDEN_FREE_EACH(scan->facets.at, scan->corners.at, scan->appearances.at, scan->limbs.at);
    linden_mesh_free(&scan->clipped);
    linden_scratch_free(&scan->scratch);
    linden_member_room_free(&scan->room);
}
