#include "draw/shaded/shade.h"

#include "core/turtle/material.h"

static const LindenMaterial plain = {.gloss = 0.15F, .translucency = 0.5F};

/* What a sample sees.  The normal is towards the eye; the axes are those of u and v. */
typedef struct {
    float normal[3], axes[2][3];
    float u, v;
    float density; /* the square of the texture's sides in a pixel */
    float anchor;  /* the depth whose perspective it has: a stem is drawn with that of its axis */
    bool back;
} Point;

/* What reaches a point. */
typedef struct {
    float depth, sun, open, lean;
    float normal[3];
} Glow;

LINDEN_INLINE float within(float x, float low, float high)
{
    x = x > low ? x : low;
    return x < high ? x : high;
}

LINDEN_INLINE void make_unit(float v[3])
{
    float scale = 1 / sqrtf(linden_dot3(v, v) + 1e-30F);
    for (size_t k = 0; k < 3; k++)
        v[k] *= scale;
}

LINDEN_INLINE void cross(float to[3], const float a[3], const float b[3])
{
    for (size_t k = 0; k < 3; k++)
        to[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

LINDEN_INLINE void see_triangle(Point *point, const LindenCorner *a, const LindenCorner *b,
                                const LindenCorner *c, const float at[3], bool textured)
{
    const float e[] = {b->x - a->x, a->y - b->y, b->z - a->z};
    const float f[] = {c->x - a->x, a->y - c->y, c->z - a->z};
    float per_area = 1 / (e[0] * f[1] - e[1] * f[0]);
    float x = at[0] - a->x;
    float y = a->y - at[1];
    float s = within((x * f[1] - y * f[0]) * per_area, 0, 1);
    float t = within((y * e[0] - x * e[1]) * per_area, 0, 1);
    point->back = per_area < 0;
    point->anchor = at[2];
    for (size_t k = 0; k < 3; k++) {
        float n = a->normal[k] * (1 - s - t) + b->normal[k] * s + c->normal[k] * t;
        point->normal[k] = point->back ? -n : n;
    }
    make_unit(point->normal);
    if (!textured)
        return;
    const float du[] = {b->u - a->u, c->u - a->u};
    const float dv[] = {b->v - a->v, c->v - a->v};
    float mapped = du[0] * dv[1] - du[1] * dv[0];
    point->u = a->u + du[0] * s + du[1] * t;
    point->v = a->v + dv[0] * s + dv[1] * t;
    point->density = fabsf(mapped * per_area);
    float sign = (mapped < 0) != point->back ? -1 : 1;
    for (size_t k = 0; k < 3; k++) {
        point->axes[0][k] = (e[k] * dv[1] - f[k] * dv[0]) * sign;
        point->axes[1][k] = (f[k] * du[0] - e[k] * du[1]) * sign;
    }
    make_unit(point->axes[0]);
    make_unit(point->axes[1]);
}

/* The angle of (X, Y) in turns, to within a thousandth. */
LINDEN_INLINE float turns_of(float x, float y)
{
    float ratio = (fabsf(x) - fabsf(y)) / (fabsf(x) + fabsf(y) + 1e-20F);
    float quarter = 0.125F + (0.03125F * ratio * ratio - 0.15625F) * ratio;
    float half = x < 0 ? 0.5F - quarter : quarter;
    return y < 0 ? 1 - half : half;
}

/* A limb is lit as the smooth tube that its stems stand for. */
LINDEN_INLINE void see_limb(Point *point, const LindenLimbTail *flow, const float from[3],
                            const float axis[3], const LindenCorner *ends)
{
    float square = linden_dot3(axis, axis) + 1e-12F;
    float beyond = linden_dot3(from, axis) / square;
    float t = within(beyond, 0, 1);
    float *tangent = point->axes[1];
    float side[3];
    float out[3];
    float up[3];
    for (size_t k = 0; k < 3; k++) {
        tangent[k] = flow->tangent[0][k] * (1 - t) + flow->tangent[1][k] * t;
        side[k] = flow->side[0][k] * (1 - t) + flow->side[1][k] * t;
        out[k] = from[k] - axis[k] * t;
    }
    make_unit(tangent);
    float lead = linden_dot3(out, tangent);
    for (size_t k = 0; k < 3; k++)
        out[k] -= tangent[k] * lead;
    make_unit(out);
    cross(up, tangent, side);
    cross(point->axes[0], tangent, out);
    float wraps = flow->wraps;
    float run = flow->along[1] - flow->along[0];
    point->u = turns_of(linden_dot3(out, side), linden_dot3(out, up)) * wraps;
    point->v = flow->along[0] + run * beyond;
    float across = wraps / (6.28F * (ends[0].u + (ends[1].u - ends[0].u) * t) + 1e-9F);
    point->density = across * sqrtf(across * run / sqrtf(square)) / (fabsf(out[2]) + 0.2F);
    if ((beyond < 0 && flow->first) || (beyond > 1 && flow->last))
        return;
    float flare = flow->flare[0] * (1 - t) + flow->flare[1] * t;
    for (size_t k = 0; k < 3; k++)
        point->normal[k] = out[k] - tangent[k] * flare;
    make_unit(point->normal);
}

LINDEN_INLINE void see_round(Point *point, const LindenScan *scan, const LindenCoat *coat,
                             const LindenCorner *ends, const float at[3], const LindenLight *light)
{
    const float from[] = {at[0] - ends->x, ends->y - at[1], at[2] - ends->z};
    const float axis[] = {ends[1].x - ends->x, ends->y - ends[1].y, ends[1].z - ends->z};
    float flare = ends[1].u - ends->u;
    float bow = linden_dot3(axis, axis) - flare * flare;
    float t = bow > 1e-9F ? within((linden_dot3(from, axis) + ends->u * flare) / bow, 0, 1)
                          : (float)(flare > 0);
    for (size_t k = 0; k < 3; k++)
        point->normal[k] = from[k] - axis[k] * t;
    make_unit(point->normal);
    point->anchor = ends->z + axis[2] * t;
    if (coat->flow) {
        see_limb(point, &scan->flows.at[coat->flow - 1], from, axis, ends);
    } else if (coat->material) {
        point->u = turns_of(linden_dot3(point->normal, light->sky_axes[2]),
                            linden_dot3(point->normal, light->sky_axes[0]));
        point->v = acosf(within(-linden_dot3(point->normal, light->up), -1, 1)) / (float)M_PI;
        point->density = 1 / (20 * ends->u * ends->u);
    }
}

/* Gives the texture's color at POINT, in sRGB, and tilts its normal by the relief. */
LINDEN_INLINE void read_texture(const LindenMaterial *material, Point *point, float color[3])
{
    int32_t bits = 0;
    memcpy(&bits, &point->density, sizeof bits);
    int order = (128 - (bits >> 23 & 0xFF)) / 2;
    order = order < 0 ? 0 : order < (int)material->order ? order : (int)material->order;
    const LindenTexel *texels = linden_texels(material, (unsigned)order);
    int last = (1 << order) - 1;
    int cells[2][2];
    float shares[2];
    for (size_t k = 0; k < 2; k++) {
        float x = within(k ? point->v : point->u, -1e5F, 1e5F);
        x = (material->tiled ? x - floorf(x) : x) * (float)(last + 1) - 0.5F;
        x = material->tiled ? x + (float)(last + 1) : within(x, 0, (float)last);
        cells[k][0] = (int)x & last;
        cells[k][1] = ((int)x + 1) & last;
        shares[k] = x - (float)(int)x;
    }
    float slope[2] = {0};
    color[0] = color[1] = color[2] = 0.5F;
    for (size_t i = 0; i < 4; i++) {
        const LindenTexel *texel = &texels[(cells[1][i / 2] << order) + cells[0][i % 2]];
        float weight = (i % 2 ? shares[0] : 1 - shares[0]) * (i / 2 ? shares[1] : 1 - shares[1]);
        for (size_t c = 0; c < 3; c++)
            color[c] += weight * (float)texel->color[c];
        for (size_t k = 0; k < 2; k++)
            slope[k] += weight * (float)texel->slope[k] / 64;
    }
    for (size_t k = 0; k < 3; k++)
        point->normal[k] -= slope[0] * point->axes[0][k] + slope[1] * point->axes[1][k];
    make_unit(point->normal);
}

LINDEN_INLINE void find_albedo(const LindenShader *shader, const LindenCoat *coat, Point *point,
                               float albedo[3])
{
    const LindenMaterial *material = coat->material;
    for (unsigned c = 0; c < 3; c++)
        albedo[c] = shader->linear[linden_channel(coat->color, c)];
    if (!material)
        return;
    if (material->texels) {
        float color[3];
        read_texture(material, point, color);
        for (unsigned c = 0; c < 3; c++)
            albedo[c] = shader->linear[(int)color[c] & 0xFF] *
                        (material->color ? 1 : LINDEN_TEXTURE_GAIN * albedo[c]);
    }
    static const float drift[] = {1.5F, 1, 0.5F};
    for (unsigned c = 0; c < 3; c++) {
        if (point->back && material->underside)
            albedo[c] = shader->linear[linden_channel(material->underside, c)] *
                        (albedo[c] + 0.02F) /
                        (shader->linear[linden_channel(coat->color, c)] + 0.02F);
        albedo[c] *= 1 + coat->variation * material->variation * drift[c];
    }
}

LINDEN_INLINE void find_glow(Glow *glow, const LindenLight *light, const LindenCamera *camera,
                             const float at[3], const Point *point)
{
    const float *normal = point->normal;
    if (fabsf(at[2] - glow->depth) < 2 && linden_dot3(normal, glow->normal) > 0.7F)
        return;
    float shrink = 1 / (1 + point->anchor * (float)(camera->nearness / camera->scale));
    const float place[] = {(at[0] - (float)camera->x) * shrink, ((float)camera->y - at[1]) * shrink,
                           at[2] * shrink};
    glow->depth = at[2];
    memcpy(glow->normal, normal, sizeof glow->normal);
    glow->sun = linden_sunlit(light, place, normal);
    linden_skylit(light, place, normal, &glow->open, &glow->lean);
}

LINDEN_INLINE void shade_sample(const LindenShader *shader, const LindenScan *scan,
                                const LindenFacet *facet, const float at[3], Glow *glow,
                                float tone[3])
{
    const LindenLight *light = &shader->light;
    const LindenCoat *coat = &scan->coats.at[facet->coat];
    const LindenMaterial *material = coat->material ? coat->material : &plain;
    const LindenCorner *corners = scan->corners.at;
    Point point = {0};
    if (coat->round)
        see_round(&point, scan, coat, &corners[facet->corners[0]], at, light);
    else
        see_triangle(&point, &corners[facet->corners[0]], &corners[facet->corners[1]],
                     &corners[facet->corners[2]], at, material->texels);
    find_glow(glow, light, &scan->camera, at, &point);
    float albedo[3];
    find_albedo(shader, coat, &point, albedo);

    float facing = linden_dot3(point.normal, light->sun);
    float through = coat->sheet ? material->translucency : 0;
    float direct = within(facing, 0, 1) * glow->sun;
    /* Light from the ground and from neighbours comes from all round, and most from the open. */
    float ambient = 0.11F + 0.28F * glow->open +
                    0.36F * within(glow->lean + 0.3F * glow->open, 0, 1) +
                    (0.10F * point.normal[2] + 0.06F * facing) * (0.6F + glow->open);
    float behind = through * (within(-facing, 0, 1) * glow->sun + 0.10F +
                              0.45F * within(0.3F * glow->open - glow->lean, 0, 1));
    float mirror = within(linden_dot3(point.normal, light->halfway), 0, 1);
    float gloss = material->gloss * (point.back && material->underside ? 0.3F : 1);
    float graze = 1 - within(point.normal[2], 0, 1);
    /* Schlick's stand-in for a power. */
    float peak = mirror / (mirror + (20 + 120 * gloss) * (1 - mirror));
    float shine = gloss * (0.65F * peak * peak * direct +
                           0.16F * graze * graze * within(glow->lean + 0.2F * glow->open, 0, 1));
    float strongest = within(albedo[0], within(albedo[1], albedo[2], 9), 9) + 1e-6F;
    static const float warmth[] = {1.1F, 1.05F, 0.8F};
    for (size_t c = 0; c < 3; c++) {
        /* What comes through has met the pigment twice. */
        float filter = warmth[c] * (0.35F + 0.75F * albedo[c] / strongest);
        float level = albedo[c] * (light->sunlight[c] * (0.92F * direct + behind * filter) +
                                   light->skylight[c] * ambient) +
                      shine * light->sunlight[c];
        tone[c] = shader->tones[(int)(sqrtf(within(level / 4, 0, 1)) * LINDEN_TONES + 0.5F)];
    }
}

LINDEN_INLINE unsigned samples_with(const uint32_t *seen, uint32_t id)
{
    static const unsigned bits[LINDEN_SAMPLES] = {1, 2, 4, 8, 16, 32, 64, 128};
    unsigned mask = 0;
#pragma GCC unroll 1
    for (int i = 0; i < LINDEN_SAMPLES; i++)
        mask |= -(unsigned)(seen[i] == id) & bits[i];
    return mask;
}

LINDEN_VECTORISED void linden_shade_row(const LindenShader *shader, LindenScan *scan, int y,
                                        int from, int to, LindenPaint *row)
{
    for (int x = from; x < to; x++) {
        size_t first = ((size_t)y * scan->stride + (size_t)x) * LINDEN_SAMPLES;
        uint32_t *seen = scan->seen + first;
        LindenPaint paint = {0};
        Glow glow = {.depth = INFINITY};
        uint32_t coats[LINDEN_SAMPLES];
        float tones[LINDEN_SAMPLES][3];
        size_t shaded = 0;
        for (unsigned left = ~samples_with(seen, 0) & 0xFF; left;) {
            int i = __builtin_ctz(left);
            const LindenFacet *facet = &scan->facets.at[seen[i] - 1];
            unsigned mask = samples_with(seen, seen[i]);
            left &= ~mask;
            size_t k = 0;
            while (k < shaded && coats[k] != facet->coat)
                k++;
            if (k == shaded) {
                coats[shaded++] = facet->coat;
                const float at[] = {(float)x + linden_sample_x[i], (float)y + linden_sample_y[i],
                                    scan->depth[first + (size_t)i]};
                shade_sample(shader, scan, facet, at, &glow, tones[k]);
            }
            float count = (float)__builtin_popcount(mask);
            for (size_t c = 0; c < 3; c++)
                paint.sum[c] += count * tones[k][c];
            paint.count += count;
        }
        row[x] = paint;
        memset(seen, 0, LINDEN_SAMPLES * sizeof *seen);
    }
}

void linden_shader_begin(LindenShader *shader, const LindenFraming *framing)
{
    for (unsigned i = 0; i < 256; i++)
        shader->linear[i] = linden_to_linear(i);
    for (size_t i = 0; i <= LINDEN_TONES; i++) {
        float level = 4 * ((float)i / LINDEN_TONES) * ((float)i / LINDEN_TONES);
        /* A shoulder keeps the form of pale surfaces in full sun. */
        shader->tones[i] = linden_from_linear(level < 0.7F ? level : 1 - 0.09F / (level - 0.4F));
    }
    linden_light_begin(&shader->light, framing);
}
