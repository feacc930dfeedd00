#include "ray/hit.h"

#include "core/base/random.h"

#include <stdatomic.h>

/* A bound on the error of a hit, as a share of the coordinates that went into it. */
static const double float_error = 4e-6;

static struct RTCRay embree_ray(const LindenRayScene *scene, LindenRay ray)
{
    LindenVector from = linden_times(linden_minus(ray.origin, scene->origin), 1 / scene->unit);
    return (struct RTCRay){(float)from.x,
                           (float)from.y,
                           (float)from.z,
                           0,
                           (float)ray.direction.x,
                           (float)ray.direction.y,
                           (float)ray.direction.z,
                           0,
                           (float)(ray.length / scene->unit),
                           UINT32_MAX,
                           0,
                           0};
}

/* Embree takes no larger coordinates. */
static bool is_traceable(const struct RTCRay *ray)
{
    return fabsf(ray->org_x) + fabsf(ray->org_y) + fabsf(ray->org_z) < 1e15F && ray->tfar > 0;
}

static void begin_context(LindenRayContext *context)
{
    linden_embree_context(&context->embree);
    context->level = 0;
}

static _Thread_local uint64_t rays_uncounted;
static _Atomic uint64_t rays_counted;

uint64_t linden_count_rays(void)
{
    uint64_t more = rays_uncounted;
    rays_uncounted = 0;
    return atomic_fetch_add(&rays_counted, more) + more;
}

bool linden_occluded(const LindenRayScene *scene, LindenRay ray)
{
    LindenRayContext context;
    begin_context(&context);
    struct RTCRay own = embree_ray(scene, ray);
    if (!is_traceable(&own))
        return false;
    rays_uncounted++;
    linden_embree_occlude(scene->root->whole.embree, &context.embree, &own);
    return own.tfar < 0;
}

/* A NORMAL in the axes of HIT's assembly, as a unit vector in the model's. */
static LindenVector normal_in_model(const LindenHit *hit, LindenVector normal)
{
    for (unsigned level = hit->context.depth; level-- > 0;) {
        const float(*rows)[4] = hit->context.path[level]->inverse;
        normal =
            linden_out_of(&(LindenFrame){linden_from_floats(rows[0]), linden_from_floats(rows[1]),
                                         linden_from_floats(rows[2])},
                          normal);
    }
    return linden_unit(normal);
}

static LindenVector vector_in_model(const LindenRayScene *scene, const LindenHit *hit,
                                    LindenVector vector)
{
    for (unsigned level = hit->context.depth; level-- > 0;)
        vector = linden_out_of(&hit->context.path[level]->placing.frame, vector);
    return linden_times(vector, scene->unit);
}

/* Finds HIT's piece, as the instances round it color it.  Returns the radius of the outermost. */
static double find_piece(const LindenRayScene *scene, LindenHit *hit)
{
    const LindenRayContext *context = &hit->context;
    const LindenAssembly *own = hit->assembly =
        context->depth ? context->path[context->depth - 1]->assembly : scene->root;
    uint32_t number = context->kind == LINDEN_CONE ? own->cones.at[hit->element].piece
                                                   : own->triangles.at[hit->element].piece;
    hit->piece = *(hit->element_of = &own->pieces.at[number]);
    hit->identity = number;
    double radius = hit->piece.radius;
    for (unsigned level = context->depth; level-- > 0;) {
        const LindenRayInstance *instance = context->path[level];
        const LindenPiece *outer =
            &(level ? context->path[level - 1]->assembly : scene->root)->pieces.at[instance->piece];
        if (instance->assembly->is_mesh) {
            hit->piece = *outer;
        } else if (hit->piece.plain && !outer->plain) {
            hit->piece.plain = false;
            hit->piece.color = outer->color;
        }
        radius = outer->radius > 0 ? outer->radius : radius;
        hit->identity = linden_mix(hit->identity) + instance->piece;
    }
    hit->piece.kind = (uint8_t)context->kind;
    return radius;
}

/* Embree takes the difference of two squares as large as the cone's length. */
double linden_cone_error(const LindenAssembly *assembly, size_t cone)
{
    const double error_per_slenderness = 5e-7;
    const double most = 2e-3;
    const LindenRayBall *balls = &assembly->balls.at[assembly->cones.at[cone].first];
    double length =
        linden_distance(linden_from_floats(balls[0].center), linden_from_floats(balls[1].center));
    return linden_lesser(
        error_per_slenderness * length / (0.5 * (balls[0].radius + balls[1].radius) + 1e-30), most);
}

bool linden_intersect(const LindenRayScene *scene, LindenRay ray, LindenHit *hit)
{
    struct RTCRayHit own;
    own.ray = embree_ray(scene, ray);
    own.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    begin_context(&hit->context);
    rays_uncounted++;
    if (is_traceable(&own.ray))
        linden_embree_intersect(scene->root->whole.embree, &hit->context.embree, &own);
    if (own.hit.geomID == RTC_INVALID_GEOMETRY_ID)
        return false;
    if (own.hit.geomID != LINDEN_INSTANCE) {
        hit->context.depth = 0;
        hit->context.kind = own.hit.geomID;
    }
    hit->element = own.hit.primID;
    hit->u = own.hit.u;
    hit->v = own.hit.v;
    hit->distance = own.ray.tfar * scene->unit;
    hit->point = linden_along(ray.origin, ray.direction, hit->distance);
    double radius = find_piece(scene, hit) * scene->unit;
    hit->clearance =
        float_error * (linden_distance(hit->point, scene->origin) + hit->distance + radius);
    if (hit->context.kind == LINDEN_CONE)
        hit->clearance += radius * linden_cone_error(hit->assembly, hit->element);
    hit->own_normal = (LindenVector){own.hit.Ng_x, own.hit.Ng_y, own.hit.Ng_z};
    hit->normal = normal_in_model(hit, hit->own_normal);
    hit->back = linden_dot(hit->normal, ray.direction) > 0;
    if (hit->back)
        hit->normal = linden_times(hit->normal, -1);
    return true;
}

size_t linden_piece_hit(const LindenHit *hit, const LindenAssembly *assembly)
{
    for (unsigned level = 0; level < hit->context.depth; level++) {
        uintptr_t offset = (uintptr_t)hit->context.path[level] - (uintptr_t)assembly->instances.at;
        if (offset < assembly->instances.count * sizeof(LindenRayInstance))
            return hit->context.path[level]->piece;
    }
    return hit->assembly == assembly ? (size_t)(hit->element_of - assembly->pieces.at) : SIZE_MAX;
}

/* A place in a texture, in an assembly's axes.  BY_U and BY_V are how the point moves with each. */
typedef struct {
    LindenVector normal, by_u, by_v;
    float u, v;
} Mapping;

static Mapping map_triangle(const LindenHit *hit, bool textured)
{
    const uint32_t *corners = hit->assembly->triangles.at[hit->element].corners;
    const LindenRayVertex *a = &hit->assembly->vertices.at[corners[0]];
    const LindenRayVertex *b = &hit->assembly->vertices.at[corners[1]];
    const LindenRayVertex *c = &hit->assembly->vertices.at[corners[2]];
    Mapping mapping = {
        .normal = linden_along(
            linden_along(linden_times(linden_from_floats(a->normal), 1 - hit->u - hit->v),
                         linden_from_floats(b->normal), hit->u),
            linden_from_floats(c->normal), hit->v)};
    if (!textured)
        return mapping;
    const float du[] = {b->u - a->u, c->u - a->u};
    const float dv[] = {b->v - a->v, c->v - a->v};
    mapping.u = a->u + du[0] * hit->u + du[1] * hit->v;
    mapping.v = a->v + dv[0] * hit->u + dv[1] * hit->v;
    LindenVector e = linden_minus(linden_from_floats(b->position), linden_from_floats(a->position));
    LindenVector f = linden_minus(linden_from_floats(c->position), linden_from_floats(a->position));
    double mapped = du[0] * dv[1] - du[1] * dv[0];
    mapped = fabs(mapped) > 1e-12 ? mapped : 1e-12;
    mapping.by_u = linden_times(linden_along(linden_times(e, dv[1]), f, -dv[0]), 1 / mapped);
    mapping.by_v = linden_times(linden_along(linden_times(f, du[0]), e, -du[1]), 1 / mapped);
    return mapping;
}

LindenVector linden_smooth_normal(const LindenHit *hit)
{
    LindenVector normal = normal_in_model(hit, map_triangle(hit, false).normal);
    return linden_times(normal, linden_dot(normal, hit->normal) < 0 ? -1 : 1);
}

static float turns_of(double x, double y)
{
    float turns = atan2f((float)y, (float)x) / (float)(2 * M_PI);
    return turns < 0 ? turns + 1 : turns;
}

/* A limb is shaded as the smooth tube that its stems stand for, and a sphere as a globe. */
static Mapping map_cone(const LindenHit *hit, bool textured)
{
    const LindenRayBall *balls =
        &hit->assembly->balls.at[hit->assembly->cones.at[hit->element].first];
    Mapping mapping = {.normal = linden_unit(hit->own_normal)};
    if (!textured)
        return mapping;
    double t = hit->u;
    double radius = balls[0].radius + (balls[1].radius - balls[0].radius) * t;
    if (!hit->element_of->limb) {
        mapping.u = turns_of(mapping.normal.z, mapping.normal.x);
        mapping.v = (float)(acos(linden_clamp(-mapping.normal.y, -1, 1)) / M_PI);
        mapping.by_u = linden_times(
            linden_unit((LindenVector){mapping.normal.z, 0, -mapping.normal.x}), 2 * M_PI * radius);
        mapping.by_v = linden_times(linden_cross(mapping.normal, mapping.by_u), 0.5);
        return mapping;
    }
    const LindenLimbTail *limb = &hit->assembly->limbs.at[hit->element_of->limb - 1];
    LindenVector axis =
        linden_minus(linden_from_floats(balls[1].center), linden_from_floats(balls[0].center));
    LindenVector tangent = linden_unit(linden_between(linden_from_floats(limb->tangent[0]),
                                                      linden_from_floats(limb->tangent[1]), t));
    LindenVector side =
        linden_between(linden_from_floats(limb->side[0]), linden_from_floats(limb->side[1]), t);
    LindenVector out =
        linden_unit(linden_along(mapping.normal, tangent, -linden_dot(mapping.normal, tangent)));
    double beyond = t + radius * linden_dot(mapping.normal, axis) / linden_dot(axis, axis);
    double run = limb->along[1] - limb->along[0];
    mapping.u = turns_of(linden_dot(out, side), linden_dot(out, linden_cross(tangent, side))) *
                (float)limb->wraps;
    mapping.v = (float)(limb->along[0] + run * beyond);
    mapping.by_u = linden_times(linden_cross(tangent, out),
                                2 * M_PI * radius / linden_greater(limb->wraps, 1));
    mapping.by_v = linden_times(tangent, linden_length(axis) / linden_greater(run, 1e-9));
    if (!(beyond < 0 && limb->first) && !(beyond > 1 && limb->last))
        mapping.normal =
            linden_along(out, tangent, -(limb->flare[0] + (limb->flare[1] - limb->flare[0]) * t));
    return mapping;
}

LindenShadingPoint linden_surface_at(const LindenRayScene *scene, const LindenHit *hit,
                                     double footprint)
{
    const LindenMaterial *material = hit->piece.material;
    bool textured = material && material->texels;
    Mapping mapping = (hit->piece.kind == LINDEN_CONE ? map_cone : map_triangle)(hit, textured);
    LindenShadingPoint point = {.normal = normal_in_model(hit, mapping.normal)};
    LindenTexelMean texel = {0};
    if (textured) {
        LindenVector by_u = vector_in_model(scene, hit, mapping.by_u);
        LindenVector by_v = vector_in_model(scene, hit, mapping.by_v);
        texel = linden_read_texture(
            material, mapping.u, mapping.v,
            (float)(footprint * footprint / linden_length(linden_cross(by_u, by_v))));
        point.normal =
            linden_unit(linden_along(linden_along(point.normal, linden_unit(by_u), -texel.slope[0]),
                                     linden_unit(by_v), -texel.slope[1]));
    }
    if (linden_dot(point.normal, hit->normal) < 0)
        point.normal = linden_times(point.normal, -1);
    /* The sum of two draws is seldom extreme.  A limb is many pieces, which must match. */
    double variation = 0.7 * (linden_draw(hit->identity, 1) + linden_draw(hit->identity, 2) - 1);
    linden_albedo(material, hit->piece.color, &texel, hit->back,
                  hit->piece.of_stem ? 0 : (float)variation, point.albedo);
    return point;
}
