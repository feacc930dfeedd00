#include "ray/scene.h"

#include "core/word/value.h"

enum {
    MOST_COPIED = 24, /* an organ with more triangles is placed as an instance */
    /* But rays find copies sooner, so organs of up to SMALL_ORGAN are copied until there are so
       many triangles and cones. */
    SMALL_ORGAN = 200,
    SMALL_GROUP = 40, /* likewise, in primitives */
    ROOM_FOR_COPIES = 1200000,
    GRAINS_ACROSS = 64, /* a primitive's radius, in an exact scene */
    FINEST_GRAIN = -14  /* a power of two: the share of its radius below which a group is exact */
};

static LindenAssembly *new_assembly(LindenRayScene *scene)
{
    LindenAssembly *assembly = linden_zeroed(scene->job, 1, sizeof *assembly);
    assembly->whole.box = LINDEN_NO_BOX;
    return assembly;
}

static void add_piece(LindenRayScene *scene, LindenAssembly *to, LindenPiece piece,
                      LindenPieceKind kind, size_t first, size_t count)
{
    if (first + count > UINT32_MAX / 4)
        linden_exceed(scene->job, "the scene for the rays is over the limit of a billion parts");
    piece.kind = (uint8_t)kind;
    piece.first = (uint32_t)first;
    piece.count = (uint32_t)count;
    LINDEN_PUSH(scene->job, to->pieces, piece);
}

static void add_triangles(LindenRayScene *scene, LindenAssembly *to, LindenSurface surface,
                          LindenPiece piece)
{
    const LindenMesh *mesh = surface.mesh;
    LindenFrame normals = linden_for_normals(&surface.placing.frame);
    uint32_t first = (uint32_t)to->vertices.count;
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        const LindenVertex *at = &mesh->vertices.at[i];
        LindenVector position = linden_placed(&surface.placing, at->position);
        LindenRayVertex vertex = {.u = at->u, .v = at->v};
        linden_to_floats(vertex.position, position);
        linden_to_floats(vertex.normal, linden_unit(linden_out_of(&normals, at->normal)));
        LINDEN_PUSH(scene->job, to->vertices, vertex);
        linden_box_add(&to->whole.box, position, 0);
    }
    size_t count = mesh->indices.count / 3;
    scene->elements += count;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *at = mesh->indices.at + 3 * i;
        LINDEN_PUSH(scene->job, to->triangles,
                    (LindenRayTriangle){{first + at[0], first + at[1], first + at[2]},
                                        (uint32_t)to->pieces.count});
    }
    add_piece(scene, to, piece, LINDEN_TRIANGLES, to->triangles.count - count, count);
}

static void add_cone(LindenRayScene *scene, LindenAssembly *to, const LindenPrimitive *p,
                     double hairline, LindenPiece piece)
{
    bool bare = linden_is_hairline(p);
    LindenVector ends[] = {p->origin, p->end};
    /* A sphere is a very short cone. */
    if (linden_same_point(p->origin, p->end))
        ends[1].y += 1e-3 * (bare ? hairline : p->width[0]);
    LINDEN_PUSH(scene->job, to->cones,
                (LindenRayCone){(uint32_t)to->balls.count, (uint32_t)to->pieces.count});
    for (size_t end = 0; end < 2; end++) {
        LindenRayBall ball = {.radius = (float)((bare ? hairline : p->width[end]) / 2)};
        linden_to_floats(ball.center, ends[end]);
        LINDEN_PUSH(scene->job, to->balls, ball);
        linden_box_add(&to->whole.box, ends[end], ball.radius);
    }
    if (linden_is_in_limb(p) && p->material->design) {
        LINDEN_PUSH(scene->job, to->limbs, *LINDEN_LIMB_TAIL(p));
        piece.limb = (uint32_t)to->limbs.count;
    }
    scene->elements++;
    add_piece(scene, to, piece, LINDEN_CONE, to->cones.count - 1, 1);
}

static double determinant(const LindenFrame *frame)
{
    return linden_dot(linden_cross(frame->x, frame->y), frame->z);
}

static void add_instance(LindenRayScene *scene, LindenAssembly *to, LindenAssembly *of,
                         LindenPlacing placing, LindenPiece piece)
{
    if (!of->pieces.count)
        return;
    LindenRayInstance instance = {
        .placing = placing, .assembly = of, .piece = (uint32_t)to->pieces.count};
    LindenFrame cofactors = linden_for_normals(&placing.frame);
    const LindenVector rows[] = {cofactors.x, cofactors.y, cofactors.z};
    for (size_t k = 0; k < 3; k++) {
        LindenVector row = linden_times(rows[k], 1 / determinant(&placing.frame));
        linden_to_floats(instance.inverse[k], row);
        instance.inverse[k][3] = (float)-linden_dot(row, placing.position);
    }
    for (unsigned corner = 0; corner < 8; corner++)
        linden_box_add(&to->whole.box,
                       linden_placed(&placing, linden_box_corner(&of->whole.box, corner)), 0);
    LINDEN_PUSH(scene->job, to->instances, instance);
    add_piece(scene, to, piece, LINDEN_INSTANCE, to->instances.count - 1, 1);
}

/* Giving an assembly to Embree */

static void attach(const LindenAssembly *assembly, RTCGeometry geometry, LindenPieceKind kind)
{
    linden_embree.CommitGeometry(geometry);
    linden_embree.AttachGeometryByID(assembly->whole.embree, geometry, kind);
    linden_embree.ReleaseGeometry(geometry);
}

#define SHARE(geometry, type, format, array)                                                       \
    linden_embree.SetSharedGeometryBuffer(geometry, type, 0, format, (array).at, 0,                \
                                          sizeof *(array).at, (array).count)

static void commit(LindenRayScene *scene, LindenAssembly *assembly)
{
    LINDEN_PUSH(scene->job, scene->assemblies, assembly);
    assembly->whole.embree = linden_embree.NewScene(linden_embree.device);
    linden_check_embree(scene->job);
    /* Otherwise a ray could slip between two triangles, which is too rare to show in a picture. */
    if (scene->exact)
        linden_embree.SetSceneFlags(assembly->whole.embree, RTC_SCENE_FLAG_ROBUST);
    if (assembly->triangles.count) {
        RTCGeometry mesh =
            linden_embree.NewGeometry(linden_embree.device, RTC_GEOMETRY_TYPE_TRIANGLE);
        SHARE(mesh, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, assembly->vertices);
        SHARE(mesh, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, assembly->triangles);
        attach(assembly, mesh, LINDEN_TRIANGLES);
    }
    if (assembly->cones.count) {
        RTCGeometry curves =
            linden_embree.NewGeometry(linden_embree.device, RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE);
        SHARE(curves, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, assembly->balls);
        SHARE(curves, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT, assembly->cones);
        attach(assembly, curves, LINDEN_CONE);
    }
    if (assembly->instances.count)
        attach(assembly,
               linden_instance_geometry(assembly->instances.at, assembly->instances.count),
               LINDEN_INSTANCE);
    linden_embree.CommitScene(assembly->whole.embree);
    linden_check_embree(scene->job);
    scene->job->poll(scene->job);
}

/* From primitives to pieces */

/* Where primitives are going.  Lengths are in that assembly's own axes. */
typedef struct {
    LindenRayScene *scene;
    LindenAssembly *to;
    double grain, hairline;
} Builder;

static void add_primitive(void *data, const LindenPrimitive *p);

/* The assembly for ORGAN at the grain and with the hairline of OWN. */
static LindenAssembly *assembly_of(Builder own, const LindenOrgan *organ)
{
    LindenRayScene *scene = own.scene;
    /* A group's members have levels of their own, so it serves for all grains within a factor of 2.
     */
    double power = floor(linden_clamp(log2(own.grain / organ->ball.radius), FINEST_GRAIN, 1));
    if (organ->depth)
        own.grain = scene->exact ? 0 : exp2(power) * organ->ball.radius;
    const LindenLevel *level = linden_level_for(organ, own.grain);
    LindenKnownAssembly like = {{(uintptr_t)level, organ->depth ? linden_real(own.grain) : 0},
                                NULL};
    size_t place = LINDEN_FIND_KEY(scene->job, scene->index, scene->known, like);
    if (scene->known.at[place].assembly)
        return scene->known.at[place].assembly;
    own.to = scene->known.at[place].assembly = new_assembly(scene);
    own.to->is_mesh = !organ->depth;
    if (own.to->is_mesh)
        add_triangles(scene, own.to, (LindenSurface){&level->mesh, {.frame = LINDEN_IDENTITY}},
                      (LindenPiece){0});
    for (size_t i = 0; i < level->records.count; i += linden_records(&level->records.at[i]))
        add_primitive(&own, &level->records.at[i]);
    commit(scene, own.to);
    return own.to;
}

/* Whether the organ that P places is better shared than copied. */
static bool suits_instance(const LindenRayScene *scene, const LindenPrimitive *p, double grain)
{
    const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
    LindenFrame frame = linden_placing_of(p).frame;
    double stretch = linden_stretch(&frame);
    double evenness = fabs(determinant(&frame)) / (stretch * stretch * stretch);
    bool has_room = !scene->exact && scene->elements < ROOM_FOR_COPIES;
    if (organ->depth)
        return evenness > (scene->exact ? 0.99 : 1e-3) &&
               !(has_room && organ->count <= SMALL_GROUP);
    return evenness > 1e-6 && linden_level_for(organ, grain / stretch)->mesh.indices.count / 3 >
                                  (has_room ? SMALL_ORGAN : MOST_COPIED);
}

static void add_primitive(void *data, const LindenPrimitive *p)
{
    const Builder *builder = data;
    LindenRayScene *scene = builder->scene;
    double radius = linden_ball_round(p).radius;
    double grain = scene->exact ? radius / GRAINS_ACROSS : builder->grain;
    LindenPiece piece = {.material = p->material,
                         .color = linden_color_of(scene->settings, p, true),
                         .radius = (float)radius,
                         .plain = p->plain && !(p->material && p->material->color),
                         .sheet = linden_is_sheet(p),
                         .of_stem = p->shape == LINDEN_STEM};
    /* A group's members take the turtle's color, but not its material. */
    if (linden_is_group(p) && !p->plain)
        piece.color = p->color;
    if (linden_is_group(p))
        piece.plain = p->plain;
    if (!linden_channel(piece.color, 3))
        return;
    scene->translucent |= linden_channel(piece.color, 3) < 255;
    if (linden_is_round(p)) {
        add_cone(scene, builder->to, p, builder->hairline, piece);
    } else if (p->shape == LINDEN_ORGAN && suits_instance(scene, p, grain)) {
        LindenPlacing placing = linden_placing_of(p);
        double stretch = linden_stretch(&placing.frame);
        Builder own = {scene, NULL, grain / stretch, builder->hairline / stretch};
        add_instance(scene, builder->to, assembly_of(own, LINDEN_ORGAN_TAIL(p)->organ), placing,
                     piece);
    } else if (linden_is_group(p)) {
        linden_visit_members(scene->job, p, scene->exact ? 0 : grain, &scene->room, add_primitive,
                             data);
    } else {
        add_triangles(scene, builder->to, linden_surface(scene->job, p, grain, 0, &scene->scratch),
                      piece);
    }
}

/* The scene */

static void release_embree(void *data)
{
    const LindenRayScene *scene = data;
    for (size_t i = 0; i < scene->assemblies.count; i++)
        if (scene->assemblies.at[i]->whole.embree)
            linden_embree.ReleaseScene(scene->assemblies.at[i]->whole.embree);
}

LindenRayScene *linden_begin_scene(LindenRayScene plan)
{
    linden_load_embree(plan.job);
    LindenRayScene *scene = memcpy(linden_allocate(plan.job, 1, sizeof plan), &plan, sizeof plan);
    /* A power of two scales coordinates without rounding them. */
    scene->unit = plan.unit > 0 ? exp2(round(log2(plan.unit))) : 1;
    scene->root = new_assembly(scene);
    scene->cleanup = (LindenCleanup){.run = release_embree, .data = scene};
    linden_push_cleanup(plan.job, &scene->cleanup);
    return scene;
}

static LindenPlacing into_scene(const LindenRayScene *scene)
{
    double scale = 1 / scene->unit;
    return (LindenPlacing){linden_times(scene->origin, -scale),
                           {{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}}};
}

void linden_add_to_scene(LindenRayScene *scene, const LindenPrimitive *primitive, double grain)
{
    LindenPlacing placing = into_scene(scene);
    scene->placed.count = 0;
    linden_place(scene->job, &scene->placed, &placing, 1 / scene->unit, primitive);
    add_primitive(
        &(Builder){scene, scene->root, grain / scene->unit, scene->hairline / scene->unit},
        scene->placed.at);
}

void linden_add_mesh_to_scene(LindenRayScene *scene, const LindenMesh *mesh, LindenPiece like)
{
    add_triangles(scene, scene->root, (LindenSurface){mesh, into_scene(scene)}, like);
}

void linden_commit_scene(LindenRayScene *scene) { commit(scene, scene->root); }

void linden_repeat_scene(LindenRayScene *scene, const LindenVector *shifts, size_t count)
{
    LindenAssembly *copies = new_assembly(scene);
    for (size_t i = 0; i < count; i++)
        add_instance(scene, copies, scene->root,
                     (LindenPlacing){linden_times(shifts[i], 1 / scene->unit), LINDEN_IDENTITY},
                     (LindenPiece){.plain = true});
    commit(scene, scene->root = copies);
}

LindenBox linden_scene_box(const LindenRayScene *scene)
{
    return (LindenBox){linden_along(scene->origin, scene->root->whole.box.low, scene->unit),
                       linden_along(scene->origin, scene->root->whole.box.high, scene->unit)};
}

void linden_end_scene(LindenRayScene *scene)
{
    linden_pop_cleanup(scene->job);
    for (size_t i = 0; i < scene->assemblies.count; i++) {
        LindenAssembly *own = scene->assemblies.at[i];
        LINDEN_FREE_EACH(own->pieces.at, own->vertices.at, own->triangles.at, own->balls.at,
                         own->cones.at, own->limbs.at, own->instances.at, own->piece_areas,
                         own->triangle_areas, own);
    }
    linden_scratch_free(&scene->scratch);
    linden_member_room_free(&scene->room);
    LINDEN_FREE_EACH((void *)scene->assemblies.at, scene->known.at, scene->index.slots,
                     scene->placed.at, scene);
}
