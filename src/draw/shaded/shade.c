#include "draw/shaded/shade.h"

#include "core/turtle/material.h"

#include "view/albedo.h"

/* The brightest linear light that the tone curve tells apart. */
static const float brightest = 4;

/* What a sample sees.  The normal is towards the eye; the axes are those of u and v. */
typedef struct {
    float normal[3], axes[2][3];
    float u, v;
    float density; /* the square of the texture's sides in a pixel */
    float anchor;  /* the depth whose perspective it has: a stem is drawn with that of its axis */
    bool back;
    bool in_lawn;
} SurfacePoint;

/* The light that reaches a point.  The samples of a pixel share it if they lie close together. */
typedef struct {
    float depth, normal[3]; /* of the point for which it was found */
    float sun;              /* the share of the sun that is not in shadow */
    float open;             /* the share of the sky that is not hidden */
    float lean;             /* how far that open sky lies towards the normal, from -1 to 1 */
    float clearness;        /* the share of it that the haze lets through to the eye */
} Irradiance;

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

/* Interpolates the corners at the sample AT, by its barycentric coordinates S and T. */
LINDEN_INLINE void point_on_triangle(SurfacePoint *point, const LindenCorner *a,
                                     const LindenCorner *b, const LindenCorner *c,
                                     const float at[3], float perspective, bool textured)
{
    const float e[] = {b->x - a->x, a->y - b->y, b->z - a->z};
    const float f[] = {c->x - a->x, a->y - c->y, c->z - a->z};
    float per_area = 1 / (e[0] * f[1] - e[1] * f[0]);
    float x = at[0] - a->x;
    float y = a->y - at[1];
    float s = linden_clampf((x * f[1] - y * f[0]) * per_area, 0, 1);
    float t = linden_clampf((y * e[0] - x * e[1]) * per_area, 0, 1);
    /* A corner has less weight the further off it is.  Depth is linear in the scale at which things
     * are seen. */
    const float scales[] = {1 + a->z * perspective, 1 + b->z * perspective, 1 + c->z * perspective};
    float per_scale = 1 / (scales[0] * (1 - s - t) + scales[1] * s + scales[2] * t);
    s *= scales[1] * per_scale;
    t *= scales[2] * per_scale;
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
    point->density = fabsf(mapped * per_area) * scales[0] * scales[1] * scales[2] * per_scale *
                     per_scale * per_scale;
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
LINDEN_INLINE void point_on_limb(SurfacePoint *point, const LindenLimbTail *limb,
                                 const float from[3], const float axis[3], const LindenCorner *ends)
{
    float square = linden_dot3(axis, axis) + 1e-12F;
    float beyond = linden_dot3(from, axis) / square;
    float t = linden_clampf(beyond, 0, 1);
    float *tangent = point->axes[1];
    float side[3];
    float out[3];
    float up[3];
    for (size_t k = 0; k < 3; k++) {
        tangent[k] = limb->tangent[0][k] * (1 - t) + limb->tangent[1][k] * t;
        side[k] = limb->side[0][k] * (1 - t) + limb->side[1][k] * t;
        out[k] = from[k] - axis[k] * t;
    }
    make_unit(tangent);
    float lead = linden_dot3(out, tangent);
    for (size_t k = 0; k < 3; k++)
        out[k] -= tangent[k] * lead;
    make_unit(out);
    cross(up, tangent, side);
    cross(point->axes[0], tangent, out);
    float wraps = limb->wraps;
    float run = limb->along[1] - limb->along[0];
    point->u = turns_of(linden_dot3(out, side), linden_dot3(out, up)) * wraps;
    point->v = limb->along[0] + run * beyond;
    float across = wraps / (6.28F * (ends[0].u + (ends[1].u - ends[0].u) * t) + 1e-9F);
    point->density = across * sqrtf(across * run / sqrtf(square)) / (fabsf(out[2]) + 0.2F);
    if ((beyond < 0 && limb->first) || (beyond > 1 && limb->last))
        return;
    float flare = limb->flare[0] * (1 - t) + limb->flare[1] * t;
    for (size_t k = 0; k < 3; k++)
        point->normal[k] = out[k] - tangent[k] * flare;
    make_unit(point->normal);
}

/* The normal points away from the nearest point of the axis, which is at T along it. */
LINDEN_INLINE void point_on_stem(SurfacePoint *point, const LindenScan *scan,
                                 const LindenAppearance *appearance, const LindenCorner *ends,
                                 const float at[3], const LindenLight *light)
{
    const float from[] = {at[0] - ends->x, ends->y - at[1], at[2] - ends->z};
    const float axis[] = {ends[1].x - ends->x, ends->y - ends[1].y, ends[1].z - ends->z};
    float flare = ends[1].u - ends->u;
    float bow = linden_dot3(axis, axis) - flare * flare;
    float t = bow > 1e-9F ? linden_clampf((linden_dot3(from, axis) + ends->u * flare) / bow, 0, 1)
                          : (float)(flare > 0);
    for (size_t k = 0; k < 3; k++)
        point->normal[k] = from[k] - axis[k] * t;
    make_unit(point->normal);
    point->anchor = ends->z + axis[2] * t;
    if (appearance->limb) {
        point_on_limb(point, &scan->limbs.at[appearance->limb - 1], from, axis, ends);
    } else if (appearance->material) {
        point->u = turns_of(linden_dot3(point->normal, light->sky_axes[2]),
                            linden_dot3(point->normal, light->sky_axes[0]));
        point->v =
            acosf(linden_clampf(-linden_dot3(point->normal, light->up), -1, 1)) / (float)M_PI;
        point->density = 1 / (20 * ends->u * ends->u);
    }
}

/* This also tilts POINT's normal by the texture's relief. */
LINDEN_INLINE void find_albedo(const LindenAppearance *appearance, SurfacePoint *point,
                               float albedo[3])
{
    const LindenMaterial *material = appearance->material;
    LindenTexelMean texel = {0};
    if (material && material->texels) {
        texel = linden_read_texture(material, point->u, point->v, point->density);
        for (size_t k = 0; k < 3; k++)
            point->normal[k] -=
                texel.slope[0] * point->axes[0][k] + texel.slope[1] * point->axes[1][k];
        make_unit(point->normal);
    }
    linden_albedo(material, appearance->color, &texel, point->back, appearance->variation, albedo);
}

LINDEN_INLINE void find_irradiance(Irradiance *irradiance, const LindenShader *shader,
                                   const LindenCamera *camera, const float at[3],
                                   const SurfacePoint *point)
{
    const LindenLight *light = &shader->light;
    const float *normal = point->normal;
    const float same_depth = 2;        /* in pixels */
    const float same_direction = 0.7F; /* the cosine of about 45 degrees */
    if (fabsf(at[2] - irradiance->depth) < same_depth &&
        linden_dot3(normal, irradiance->normal) > same_direction)
        return;
    float shrink = 1 / (1 + point->anchor * (float)(camera->nearness / camera->scale));
    const float place[] = {(at[0] - (float)camera->x) * shrink, ((float)camera->y - at[1]) * shrink,
                           at[2] * shrink};
    irradiance->depth = at[2];
    memcpy(irradiance->normal, normal, sizeof irradiance->normal);
    /* In the shadow map a lawn is a solid mat, which would put all of its own blades in the shade.
     */
    const float lawn_depth = 9; /* texels */
    irradiance->sun = linden_sunlit(light, place, normal, point->in_lawn ? lawn_depth : 0);
    linden_skylit(light, place, normal, &irradiance->open, &irradiance->lean);
    irradiance->clearness = 1;
    if (shader->scenery.haze > 0)
        irradiance->clearness = linden_clearness(
            &shader->scenery,
            linden_distance(linden_unproject(camera, at[0], at[1], at[2]), shader->scenery.eye));
}

/* The terms of the lighting model.  Each is a share of the sun's or the sky's color, and its
   constants were chosen by eye.  FACING is the cosine between the normal and the sun. */

/* How much of the open sky a surface faces: LEAN, and some for light that wraps round it. */
LINDEN_INLINE float sky_faced(float lean, float open, float wrap)
{
    return linden_clampf(lean + wrap * open, 0, 1);
}

static const float diffuse_wrap = 0.3F;

/* Light from the sky, and what the ground and the neighbours throw back. */
LINDEN_INLINE float ambient_term(const Irradiance *light, const float normal[3], float facing)
{
    const float everywhere = 0.11F;
    const float in_the_open = 0.28F;
    const float from_the_sky = 0.36F;
    /* Fill light keeps the form of what lies in deep shade. */
    const float fill_from_eye = 0.10F;
    const float fill_from_sun = 0.06F;
    const float fill_in_shade = 0.6F;
    return everywhere + in_the_open * light->open +
           from_the_sky * sky_faced(light->lean, light->open, diffuse_wrap) +
           (fill_from_eye * normal[2] + fill_from_sun * facing) * (fill_in_shade + light->open);
}

/* Light that falls on the far side of a sheet. */
LINDEN_INLINE float backlight_term(const Irradiance *light, float facing, float glow)
{
    const float everywhere = 0.10F;
    const float from_the_sky = 0.45F;
    return linden_clampf(-facing, 0, 1) * light->sun +
           glow * (everywhere + from_the_sky * sky_faced(-light->lean, light->open, diffuse_wrap));
}

/* The sun's highlight, after Blinn and Phong, and the sky's reflection at a grazing angle. */
LINDEN_INLINE float specular_term(const Irradiance *light, const float normal[3],
                                  const float halfway[3], float gloss, float direct)
{
    const float dullest_exponent = 20;
    const float exponent_range = 120;
    const float highlight = 0.65F;
    const float sheen = 0.16F;
    const float sheen_wrap = 0.2F;
    float cosine = linden_clampf(linden_dot3(normal, halfway), 0, 1);
    float grazing = 1 - linden_clampf(normal[2], 0, 1);
    /* Schlick's stand-in for the cosine to a power. */
    float peak = cosine / (cosine + (dullest_exponent + exponent_range * gloss) * (1 - cosine));
    return gloss * (highlight * peak * peak * direct +
                    sheen * grazing * grazing * sky_faced(light->lean, light->open, sheen_wrap));
}

/* Light that comes through a leaf has met the pigment twice, so it is warmer and more saturated. */
LINDEN_INLINE float transmission_filter(const float albedo[3], size_t channel)
{
    static const float warmth[] = {1.1F, 1.05F, 0.8F};
    const float unfiltered = 0.35F;
    const float filtered = 0.75F;
    float strongest = albedo[0] > albedo[1] ? albedo[0] : albedo[1];
    strongest = (strongest > albedo[2] ? strongest : albedo[2]) + 1e-6F;
    return warmth[channel] * (unfiltered + filtered * albedo[channel] / strongest);
}

static const float diffuse_share = 0.92F;

/* The sRGB of a LEVEL of light in a CHANNEL, seen through the haze. */
LINDEN_INLINE float tone_of(const LindenShader *shader, float level, size_t channel,
                            float clearness)
{
    float tone =
        shader->tones[(int)(sqrtf(linden_clampf(level / brightest, 0, 1)) * LINDEN_TONES + 0.5F)];
    return clearness < 1 ? linden_from_linear(shader->scenery.horizon[channel] * (1 - clearness) +
                                              linden_linear[(int)(tone + 0.5F)] * clearness)
                         : tone;
}

void linden_shade_ground(const LindenShader *shader, const LindenCamera *camera, LindenSpot spot,
                         float tone[3])
{
    const LindenLight *light = &shader->light;
    SurfacePoint point = {.normal = {light->up[0], light->up[1], light->up[2]},
                          .anchor = (float)spot.z};
    Irradiance irradiance = {.depth = INFINITY};
    find_irradiance(&irradiance, shader, camera,
                    (const float[]){(float)spot.x, (float)spot.y, (float)spot.z}, &point);
    float albedo[3];
    linden_ground_albedo(&shader->scenery, linden_unproject(camera, spot.x, spot.y, spot.z),
                         1 / spot.scale, albedo);
    float facing = linden_dot3(light->up, light->sun);
    float direct = diffuse_share * linden_clampf(facing, 0, 1) * irradiance.sun;
    float ambient = ambient_term(&irradiance, light->up, facing);
    for (size_t c = 0; c < 3; c++)
        tone[c] = tone_of(shader,
                          albedo[c] * (light->sunlight[c] * direct + light->skylight[c] * ambient),
                          c, irradiance.clearness);
}

/* Gives the sRGB TONE of FACET at the sample AT.  IRRADIANCE is that of the pixel's last sample. */
LINDEN_INLINE void shade_sample(const LindenShader *shader, const LindenScan *scan,
                                const LindenFacet *facet, const float at[3], Irradiance *irradiance,
                                float tone[3])
{
    const LindenLight *light = &shader->light;
    const LindenAppearance *appearance = &scan->appearances.at[facet->appearance];
    const LindenMaterial *material = appearance->material ? appearance->material : &linden_plain;
    const LindenCorner *corners = scan->corners.at;
    SurfacePoint point = {.in_lawn = appearance->ribbon && light->plan.outdoors};
    if (appearance->round)
        point_on_stem(&point, scan, appearance, &corners[facet->corners[0]], at, light);
    else
        point_on_triangle(&point, &corners[facet->corners[0]], &corners[facet->corners[1]],
                          &corners[facet->corners[2]], at,
                          (float)(scan->camera.nearness / scan->camera.scale), material->texels);
    find_irradiance(irradiance, shader, &scan->camera, at, &point);
    float albedo[3];
    find_albedo(appearance, &point, albedo);

    const float underside_gloss = 0.3F;
    float facing = linden_dot3(point.normal, light->sun);
    float direct = linden_clampf(facing, 0, 1) * irradiance->sun;
    float ambient = ambient_term(irradiance, point.normal, facing);
    float transmitted = (appearance->sheet ? material->translucency : 0) *
                        backlight_term(irradiance, facing, light->glow);
    float gloss = material->gloss * (point.back && material->underside ? underside_gloss : 1);
    float specular = specular_term(irradiance, point.normal, light->halfway, gloss, direct);
    for (size_t c = 0; c < 3; c++) {
        float from_sun = diffuse_share * direct + transmitted * transmission_filter(albedo, c);
        float level = albedo[c] * (light->sunlight[c] * from_sun + light->skylight[c] * ambient) +
                      specular * light->sunlight[c];
        tone[c] = tone_of(shader, level, c, irradiance->clearness);
    }
}

LINDEN_INLINE unsigned samples_with(const uint32_t *ids, uint32_t id)
{
    static const unsigned bits[LINDEN_SAMPLES] = {1, 2, 4, 8, 16, 32, 64, 128};
    unsigned mask = 0;
#pragma GCC unroll 1
    for (int i = 0; i < LINDEN_SAMPLES; i++)
        mask |= -(unsigned)(ids[i] == id) & bits[i];
    return mask;
}

LINDEN_VECTORISED void linden_shade_row(const LindenShader *shader, LindenScan *scan, int y,
                                        int from, int to, LindenPixelSum *row)
{
    for (int x = from; x < to; x++) {
        size_t first = ((size_t)y * scan->stride + (size_t)x) * LINDEN_SAMPLES;
        uint32_t *ids = scan->ids + first;
        LindenPixelSum paint = {0};
        Irradiance irradiance = {.depth = INFINITY};
        uint32_t appearances[LINDEN_SAMPLES];
        float tones[LINDEN_SAMPLES][3];
        size_t shaded = 0;
        /* Each primitive is shaded at the first sample that sees it, and counts for all that do. */
        for (unsigned left = ~samples_with(ids, 0) & 0xFF; left;) {
            int i = __builtin_ctz(left);
            const LindenFacet *facet = &scan->facets.at[ids[i] - 1];
            unsigned mask = samples_with(ids, ids[i]);
            left &= ~mask;
            size_t k = 0;
            while (k < shaded && appearances[k] != facet->appearance)
                k++;
            if (k == shaded) {
                appearances[shaded++] = facet->appearance;
                const float at[] = {(float)x + linden_sample_x[i], (float)y + linden_sample_y[i],
                                    scan->depth[first + (size_t)i]};
                shade_sample(shader, scan, facet, at, &irradiance, tones[k]);
            }
            float count = (float)__builtin_popcount(mask);
            for (size_t c = 0; c < 3; c++)
                paint.sum[c] += count * tones[k][c];
            paint.count += count;
        }
        row[x] = paint;
        memset(ids, 0, LINDEN_SAMPLES * sizeof *ids);
    }
}

/* Linear up to a knee, and then a shoulder that keeps the form of pale surfaces in full sun. */
static float tone_curve(float level)
{
    const float knee = 0.7F;
    /* This hyperbola leaves the knee with a slope of 1, and tends to 1. */
    return level < knee ? level : 1 - 0.09F / (level - 0.4F);
}

void linden_shader_begin(LindenShader *shader, const LindenFraming *framing)
{
    shader->scenery = linden_scenery(framing);
    for (size_t i = 0; i <= LINDEN_TONES; i++) {
        float root = (float)i / LINDEN_TONES;
        shader->tones[i] = linden_from_linear(tone_curve(brightest * root * root));
    }
    linden_light_begin(&shader->light, framing);
}
