#include "ray/area.h"

#include "ray/bsdf.h"
#include "ray/hit.h"

/* The surface of the hull of two balls: a cap of each, and the side that touches both. */
typedef struct {
    LindenVector centers[2], axis;
    double radii[2];
    double slope;    /* the cosine between the axis and the side's normal */
    double areas[3]; /* running totals: the first cap, the side, and the second */
} Cone;

static Cone cone_of(const LindenAssembly *assembly, size_t number)
{
    const LindenRayBall *balls = &assembly->balls.at[assembly->cones.at[number].first];
    Cone cone = {
        .centers = {linden_from_floats(balls[0].center), linden_from_floats(balls[1].center)},
        .radii = {balls[0].radius, balls[1].radius}};
    const double *r = cone.radii;
    double length = linden_distance(cone.centers[0], cone.centers[1]);
    cone.axis = linden_unit(linden_minus(cone.centers[1], cone.centers[0]));
    cone.slope = linden_clamp((r[0] - r[1]) / length, -1, 1);
    cone.areas[0] = 2 * M_PI * r[0] * r[0] * (1 + cone.slope);
    cone.areas[1] = cone.areas[0] + M_PI * (r[0] + r[1]) * length * (1 - cone.slope * cone.slope);
    cone.areas[2] = cone.areas[1] + 2 * M_PI * r[1] * r[1] * (1 - cone.slope);
    return cone;
}

static void corners_of(const LindenAssembly *assembly, size_t triangle, LindenVector corners[3])
{
    for (size_t k = 0; k < 3; k++)
        corners[k] = linden_from_floats(
            assembly->vertices.at[assembly->triangles.at[triangle].corners[k]].position);
}

static LindenVector twice_area(const LindenVector corners[3])
{
    return linden_cross(linden_minus(corners[1], corners[0]), linden_minus(corners[2], corners[0]));
}

/* For an instance that is stretched this is a guess, which each of its samples corrects. */
static double area_of(const LindenAssembly *assembly, const LindenPiece *piece)
{
    if (piece->kind == LINDEN_TRIANGLES)
        return assembly->triangle_areas[piece->first + piece->count] -
               assembly->triangle_areas[piece->first];
    if (piece->kind == LINDEN_CONE)
        return cone_of(assembly, piece->first).areas[2];
    const LindenRayInstance *instance = &assembly->instances.at[piece->first];
    return instance->assembly->piece_areas[instance->assembly->pieces.count] *
           linden_length(linden_cross(instance->placing.frame.x, instance->placing.frame.y));
}

void linden_measure_scene(const LindenRayScene *scene)
{
    for (size_t a = 0; a < scene->assemblies.count; a++) {
        LindenAssembly *own = scene->assemblies.at[a];
        own->triangle_areas = linden_zeroed(scene->job, own->triangles.count + 1, sizeof(double));
        for (size_t i = 0; i < own->triangles.count; i++) {
            LindenVector corners[3];
            corners_of(own, i, corners);
            own->triangle_areas[i + 1] =
                own->triangle_areas[i] + linden_length(twice_area(corners)) / 2;
        }
        own->piece_areas = linden_zeroed(scene->job, own->pieces.count + 1, sizeof(double));
        for (size_t i = 0; i < own->pieces.count; i++)
            own->piece_areas[i + 1] = own->piece_areas[i] + area_of(own, &own->pieces.at[i]);
    }
}

/* The item from FIRST up to END that *SHARE of their running TOTALS falls in.  *SHARE becomes that
   of the way through it. */
static size_t pick(const double *totals, size_t first, size_t end, double *share)
{
    double wanted = totals[first] + *share * (totals[end] - totals[first]);
    while (end - first > 1) {
        size_t middle = (first + end) / 2;
        *(totals[middle] <= wanted ? &first : &end) = middle;
    }
    *share = linden_clamp((wanted - totals[first]) / (totals[first + 1] - totals[first]), 0, 1);
    return first;
}

static LindenAreaSample sample_cone(const Cone *cone, LindenSample sample)
{
    size_t part =
        pick((const double[]){0, cone->areas[0], cone->areas[1], cone->areas[2]}, 0, 3, &sample.u);
    const double *r = cone->radii;
    /* A sphere's area is even in the cosine, and the side's in the square of the radius. */
    const double cosines[] = {-1 + (1 + cone->slope) * sample.u, cone->slope,
                              cone->slope + (1 - cone->slope) * sample.u};
    double radius = sqrt(r[0] * r[0] + (r[1] * r[1] - r[0] * r[0]) * sample.u);
    const double along[] = {0, linden_clamp(sample.u * (r[0] + r[1]) / (r[0] + radius), 0, 1), 1};
    LindenVector normal = linden_about(cone->axis, cosines[part], sample.v);
    return (LindenAreaSample){
        .point = linden_along(linden_between(cone->centers[0], cone->centers[1], along[part]),
                              normal, r[0] + (r[1] - r[0]) * along[part]),
        .normal = normal,
        .area = cone->areas[2],
        .round = true};
}

static LindenAreaSample sample_triangles(const LindenAssembly *assembly, const LindenPiece *piece,
                                         LindenSample sample)
{
    LindenVector corners[3];
    corners_of(assembly,
               pick(assembly->triangle_areas, piece->first, piece->first + piece->count, &sample.u),
               corners);
    return (LindenAreaSample){
        .point = linden_between(corners[0], linden_between(corners[1], corners[2], sample.v),
                                sqrt(sample.u)),
        .normal = linden_unit(twice_area(corners)),
        .area = area_of(assembly, piece)};
}

static LindenAreaSample placed_sample(LindenAreaSample sample, const LindenPlacing *placing)
{
    LindenFrame normals = linden_for_normals(&placing->frame);
    LindenVector normal = linden_out_of(&normals, sample.normal);
    sample.point = linden_placed(placing, sample.point);
    sample.normal =
        linden_times(linden_unit(normal), linden_dot(normals.x, placing->frame.x) < 0 ? -1 : 1);
    sample.area *= linden_length(normal);
    return sample;
}

/* In the axes of RANGE's assembly. */
static LindenAreaSample sample_range(LindenPieceRange range, LindenSample sample)
{
    const LindenAssembly *own = range.assembly;
    double total = own->piece_areas[range.end] - own->piece_areas[range.first];
    if (!(total > 0))
        return (LindenAreaSample){0};
    size_t number = pick(own->piece_areas, range.first, range.end, &sample.u);
    const LindenPiece *piece = &own->pieces.at[number];
    LindenAreaSample found;
    if (piece->kind == LINDEN_INSTANCE) {
        const LindenRayInstance *instance = &own->instances.at[piece->first];
        found = placed_sample(sample_range((LindenPieceRange){instance->assembly, 0,
                                                              instance->assembly->pieces.count},
                                           sample),
                              &instance->placing);
    } else if (piece->kind == LINDEN_CONE) {
        Cone cone = cone_of(own, piece->first);
        found = sample_cone(&cone, sample);
        found.error = linden_cone_error(own, piece->first);
    } else {
        found = sample_triangles(own, piece, sample);
    }
    found.area *= total / (own->piece_areas[number + 1] - own->piece_areas[number]);
    found.radius = piece->radius;
    return found;
}

LindenAreaSample linden_sample_area(const LindenRayScene *scene, LindenPieceRange range,
                                    LindenSample sample)
{
    double unit = scene->unit;
    LindenAreaSample found =
        placed_sample(sample_range(range, sample),
                      &(LindenPlacing){scene->origin, {{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}}});
    found.radius *= unit;
    return found;
}
