#include "draw/shaded/fragments.h"

/* What a sample sees.  The normal is towards the eye; the axes are those of u and v. */
typedef struct {
    float normal[3], axes[2][3];
    float u, v;
    float density; /* the square of the texture's sides in a pixel */
    float anchor;  /* the depth whose perspective it has: a stem is drawn with that of its axis */
    bool back;
} SurfacePoint;

LINDEN_INLINE void make_unit(float v[3])
{
    float scale = 1 / sqrtf(linden_dot3(v, v) + 1e-30F);
    LINDEN_EACH_OF_3 (k)
        v[k] *= scale;
}

LINDEN_INLINE void cross(float to[3], const float a[3], const float b[3])
{
    LINDEN_EACH_OF_3 (k)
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
    LINDEN_EACH_OF_3 (k) {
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
    LINDEN_EACH_OF_3 (k) {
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
    LINDEN_EACH_OF_3 (k) {
        tangent[k] = limb->tangent[0][k] * (1 - t) + limb->tangent[1][k] * t;
        side[k] = limb->side[0][k] * (1 - t) + limb->side[1][k] * t;
        out[k] = from[k] - axis[k] * t;
    }
    make_unit(tangent);
    float lead = linden_dot3(out, tangent);
    LINDEN_EACH_OF_3 (k)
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
    LINDEN_EACH_OF_3 (k)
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
    LINDEN_EACH_OF_3 (k)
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
        LINDEN_EACH_OF_3 (k)
            point->normal[k] -=
                texel.slope[0] * point->axes[0][k] + texel.slope[1] * point->axes[1][k];
        make_unit(point->normal);
    }
    linden_albedo(material, appearance->color, &texel, point->back, appearance->variation, albedo);
}

/* Adds to BATCH what the shading needs to know of the surface of its last receiver. */
LINDEN_INLINE void add_surface(LindenFragments *batch, const float normal[3], const float albedo[3],
                               float gloss, float translucency)
{
    size_t i = batch->receivers.count - 1;
    LINDEN_EACH_OF_3 (k) {
        batch->normal[k][i] = normal[k];
        batch->albedo[k][i] = albedo[k];
    }
    batch->gloss[i] = gloss;
    batch->translucency[i] = translucency;
}

LINDEN_VECTORISED void linden_sample_facets(LindenFragments *restrict batch,
                                            const LindenLight *light, const LindenScan *scan,
                                            const LindenSample *samples, size_t count)
{
    const float underside_gloss = 0.3F;
    /* In the shadow map a lawn is a solid mat, which would put all its own blades in the shade. */
    const float lawn_depth = light->plan.outdoors ? 9 : 0; /* texels */
    const LindenCorner *corners = scan->corners.at;
    float perspective = (float)(scan->camera.nearness / scan->camera.scale);
    batch->receivers.count = 0;
    for (const LindenSample *sample = samples; sample < samples + count; sample++) {
        const uint32_t *own = sample->facet->corners;
        const LindenAppearance *appearance = &scan->appearances.at[sample->facet->appearance];
        const LindenMaterial *material =
            appearance->material ? appearance->material : &linden_plain;
        SurfacePoint point = {0};
        if (appearance->round)
            point_on_stem(&point, scan, appearance, &corners[own[0]], sample->at, light);
        else
            point_on_triangle(&point, &corners[own[0]], &corners[own[1]], &corners[own[2]],
                              sample->at, perspective, material->texels);
        float place[3];
        linden_place_seen(&scan->camera, sample->at, point.anchor, place);
        linden_add_receiver(&batch->receivers, place, point.normal,
                            appearance->ribbon ? lawn_depth : 0);
        float albedo[3];
        find_albedo(appearance, &point, albedo);
        add_surface(batch, point.normal, albedo,
                    material->gloss * (point.back && material->underside ? underside_gloss : 1),
                    appearance->sheet ? material->translucency : 0);
    }
}

void linden_sample_ground(LindenFragments *batch, const LindenLight *light,
                          const LindenScenery *scenery, const LindenCamera *camera,
                          const float at[3])
{
    float place[3];
    linden_place_seen(camera, at, at[2], place);
    linden_add_receiver(&batch->receivers, place, light->up, 0);
    float albedo[3];
    linden_ground_albedo(scenery, linden_unproject(camera, at[0], at[1], at[2]),
                         1 / (camera->scale + at[2] * camera->nearness), albedo);
    add_surface(batch, light->up, albedo, 0, 0);
}
