/* Queues shapes as tasks, meshes them in batches on all cores, and hands on the batches in order.
   Plain stems are first joined into strands, and stems with a material into limbs, so that each
   run of them is one tube. */
#include "mesh/mesher.h"

#include "core/base/random.h"
#include "core/base/threads.h"
#include "core/shape/group.h"
#include "core/shape/thinning.h"

enum {
    BATCHES = 16,             /* meshed at once */
    BATCH_WEIGHT = 1 << 10,   /* about so many stems' work */
    VERTICES_PER_WEIGHT = 16, /* of an organ */
    GRAINS_ACROSS = 320,      /* a figure's size over the smallest detail of its mesh */
    DENSE_FIGURE = 20000,     /* with fewer primitives, the detail is finer */
    HAIRLINES_ACROSS = 1000,
    LONGEST_LIMB = 1 << 12 /* in records */
};

const char linden_wood[] = "wood";

typedef enum { PRIMITIVE, STRAND, LIMB } Kind;

typedef struct {
    Kind kind;
    size_t first, count; /* among the batch's joints or records */
    LindenPartStyle style;
    size_t vertices, indices; /* of the piece */
} Task;

typedef struct {
    LINDEN_ARRAY(Task) tasks;
    LINDEN_ARRAY(LindenJoint) joints;
    LindenPrimitives records;
    size_t weight;
    LindenMesh pieces; /* each task's vertices and indices, one after another */
    LindenScratch scratch;
    LINDEN_ARRAY(uint32_t) places; /* where each vertex of a surface goes in its piece */
} Batch;

typedef struct Mesher Mesher;

/* The figure itself, or a group that is being meshed.  Each joins its own stems. */
typedef struct {
    LindenStrands strands;
    Mesher *mesher;
    const char *name; /* of the innermost group that has one; or empty */
    LindenCluster ball;
    LindenPrimitives thinned; /* the member in hand, enlarged */
} Scope;

struct Mesher {
    LindenSink sink;
    Scope scopes[LINDEN_MAX_GROUP_DEPTH + 1]; /* from the figure inwards */
    Scope *scope;
    LindenJob *job;
    const LindenSettings *settings;
    const LindenFineness *fineness;
    LindenMeshSink *next;
    LindenThinner thinner;
    LindenPrimitives limb;
    LindenMemberRoom room;
    uint64_t members;
    size_t filled;
    Batch batches[BATCHES];
};

/* Appends the part of SURFACE that its triangles use to the batch's pieces. */
static void add_piece(LindenJob *job, Batch *batch, Task *task, LindenSurface surface)
{
    const LindenMesh *mesh = surface.mesh;
    LindenFrame normals = linden_for_normals(&surface.placing.frame);
    bool mirrored = linden_dot(normals.x, surface.placing.frame.x) < 0;
    LINDEN_RESERVE(job, batch->places.at, batch->places.capacity, mesh->vertices.count);
    uint32_t *places = memset(batch->places.at, 0, mesh->vertices.count * sizeof *places);
    for (size_t i = 0; i < mesh->indices.count; i++)
        places[mesh->indices.at[i]] = 1;
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        if (!places[i])
            continue;
        const LindenVertex *at = &mesh->vertices.at[i];
        LindenVector position = linden_placed(&surface.placing, at->position);
        /* A blade's ends and a sphere's poles come several times over. */
        if (!task->vertices || task->kind != PRIMITIVE ||
            batch->records.at[task->first].shape != LINDEN_BLADE ||
            !linden_same_point(
                position, batch->pieces.vertices.at[batch->pieces.vertices.count - 1].position)) {
            linden_mesh_vertex(
                job, &batch->pieces, position,
                linden_unit(linden_times(linden_out_of(&normals, at->normal), mirrored ? -1 : 1)),
                at->u, at->v);
            task->vertices++;
        }
        places[i] = (uint32_t)task->vertices - 1;
    }
    task->indices = mesh->indices.count;
    for (size_t i = 0; i < mesh->indices.count; i++)
        LINDEN_PUSH(job, batch->pieces.indices,
                    places[mesh->indices.at[mirrored ? i - 2 * (i % 3) + 2 : i]]);
}

static void mesh_batch(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Mesher *mesher = data;
    const LindenFineness *fineness = mesher->fineness;
    Batch *batch = &mesher->batches[index];
    for (size_t i = 0; i < batch->tasks.count; i++) {
        Task *task = &batch->tasks.at[i];
        LindenSurface surface = {&batch->scratch.mesh, {.frame = LINDEN_IDENTITY}};
        if (task->kind == STRAND) {
            linden_strand_tube(mesher->job, batch->joints.at + task->first, task->count, fineness,
                               &batch->scratch.mesh);
        } else if (task->kind == LIMB) {
            linden_limb_tube(mesher->job, batch->records.at + task->first, task->count / 2,
                             fineness, &batch->scratch.mesh);
        } else {
            const LindenPrimitive *p = batch->records.at + task->first;
            bool round = p->shape == LINDEN_SPHERE || p->shape == LINDEN_DISC;
            surface = linden_surface(
                mesher->job, p, linden_greater(fineness->grain, fineness->least),
                round ? linden_mesh_sides(fineness, 1.5 * p->width[0]) : fineness->sides,
                &batch->scratch);
        }
        add_piece(mesher->job, batch, task, surface);
    }
}

static void flush_batches(Mesher *mesher, size_t count)
{
    linden_parallel(mesher->job, count, mesh_batch, mesher);
    for (Batch *batch = mesher->batches; batch < mesher->batches + count; batch++) {
        LindenMesh piece = batch->pieces;
        for (size_t i = 0; i < batch->tasks.count; i++) {
            const Task *task = &batch->tasks.at[i];
            if (!task->indices)
                continue;
            piece.vertices.count = task->vertices;
            piece.indices.count = task->indices;
            mesher->next->take(mesher->next, &piece, &task->style);
            piece.vertices.at += task->vertices;
            piece.indices.at += task->indices;
        }
        batch->tasks.count = batch->joints.count = batch->records.count = batch->weight = 0;
        batch->pieces.vertices.count = batch->pieces.indices.count = 0;
    }
    mesher->filled = 0;
    mesher->job->poll(mesher->job);
}

static void queue_task(Mesher *mesher, Task task, size_t weight)
{
    Batch *batch = &mesher->batches[mesher->filled];
    LINDEN_PUSH(mesher->job, batch->tasks, task);
    batch->weight += weight * (1 + mesher->fineness->sides / 8);
    if (batch->weight >= BATCH_WEIGHT && ++mesher->filled == BATCHES)
        flush_batches(mesher, BATCHES);
}

static LindenPartStyle style_of(const Mesher *mesher, const LindenPrimitive *p)
{
    bool sheet = linden_is_sheet(p);
    bool tube = p->shape == LINDEN_STEM;
    const char *name = p->shape == LINDEN_ORGAN && *LINDEN_ORGAN_TAIL(p)->organ->name
                           ? LINDEN_ORGAN_TAIL(p)->organ->name
                           : mesher->scope->name;
    const char *kind = tube                       ? linden_wood
                       : sheet                    ? "leaves"
                       : p->shape == LINDEN_ORGAN ? "organs"
                                                  : "spheres";
    return (LindenPartStyle){.part = *name ? name : kind,
                             .material = p->material == &linden_bare ? NULL : p->material,
                             .color = linden_color_of(mesher->settings, p, true),
                             .sheet = sheet,
                             .tube = tube,
                             .owner = tube ? mesher->scope->ball : linden_ball_round(p)};
}

static void pass_foliage(const Mesher *mesher, const LindenPrimitive *records, size_t count)
{
    for (size_t i = 0; mesher->next->take_foliage && i < count; i += linden_records(&records[i])) {
        LindenPartStyle style = style_of(mesher, &records[i]);
        mesher->next->take_foliage(mesher->next, &records[i], &style);
    }
}

static void queue_records(Mesher *mesher, Kind kind, const LindenPrimitive *records, size_t count)
{
    Batch *batch = &mesher->batches[mesher->filled];
    linden_append_records(mesher->job, &batch->records, records, count);
    size_t weight = count;
    if (records->shape == LINDEN_ORGAN) {
        LindenPlacing placing = linden_placing_of(records);
        weight += linden_level_for(LINDEN_ORGAN_TAIL(records)->organ,
                                   mesher->fineness->grain / linden_stretch(&placing.frame))
                      ->mesh.vertices.count /
                  VERTICES_PER_WEIGHT;
    }
    queue_task(mesher,
               (Task){kind, batch->records.count - count, count, style_of(mesher, records), 0, 0},
               weight);
}

/* Whether a shape of AREA is too small to keep.  The threshold varies at random with its TIP, so
   that some of many equal shapes stay. */
static bool is_negligible(const Mesher *mesher, double area, LindenVector tip)
{
    /* A group's members have been thinned already, unless they are to be foliage. */
    if (mesher->scope != mesher->scopes && !mesher->next->take_foliage)
        return false;
    double least = mesher->fineness->least;
    return area <
           least * least * (0.2 + 0.6 * linden_draw(linden_real(tip.x + 3 * tip.y + 7 * tip.z), 0));
}

static LindenPrimitive stem_from(const LindenJoint *joint)
{
    return (LindenPrimitive){.origin = joint->point,
                             .end = joint[1].point,
                             .width = {joint->width, joint[1].width},
                             .color = joint->color};
}

static void queue_strand(LindenStrands *strands, const LindenJoint *joints, size_t count,
                         const LindenDress *dress)
{
    (void)dress;
    Mesher *mesher = ((Scope *)strands)->mesher;
    double area = 0;
    for (size_t i = 1; i < count && mesher->fineness->least > 0; i++)
        area += linden_distance(joints[i - 1].point, joints[i].point) *
                (joints[i - 1].width + joints[i].width) / 2;
    if (is_negligible(mesher, area, joints[count - 1].point)) {
        for (size_t i = 0; i + 1 < count; i++)
            pass_foliage(mesher, (const LindenPrimitive[]){stem_from(&joints[i])}, 1);
        return;
    }
    Batch *batch = &mesher->batches[mesher->filled];
    for (size_t i = 0; i < count; i++)
        LINDEN_PUSH(mesher->job, batch->joints, joints[i]);
    LindenPrimitive first = stem_from(joints);
    queue_task(mesher,
               (Task){STRAND, batch->joints.count - count, count, style_of(mesher, &first), 0, 0},
               count);
}

static void queue_limb(Mesher *mesher)
{
    const LindenPrimitive *stems = mesher->limb.at;
    size_t count = mesher->limb.count;
    if (!count)
        return;
    mesher->limb.count = 0;
    double area = 0;
    for (size_t i = 0; i < count; i += 2)
        area += linden_shadow_area(stems + i) * 4 / M_PI;
    if (is_negligible(mesher, area, stems[count - 2].end))
        pass_foliage(mesher, stems, count);
    else
        queue_records(mesher, LIMB, stems, count);
}

static void take_stem(Mesher *mesher, const LindenPrimitive *p, LindenColor color)
{
    LindenPrimitive stem[2] = {*p, p[linden_records(p) - 1]};
    if (linden_is_hairline(p))
        stem->width[0] = stem->width[1] = mesher->fineness->hairline;
    LindenPrimitives *limb = &mesher->limb;
    if (!(linden_distance(p->origin, p->end) > 0)) {
        stem->shape = LINDEN_SPHERE;
        if (!is_negligible(mesher, linden_shadow_area(stem), p->origin))
            queue_records(mesher, PRIMITIVE, stem, 1);
    } else if (!p->material) {
        linden_strands_add(&mesher->scope->strands, stem, color);
    } else {
        if (limb->count && (LINDEN_LIMB_TAIL(p)->first || limb->count > LONGEST_LIMB ||
                            limb->at->color != p->color || limb->at->material != p->material ||
                            !linden_same_point(limb->at[limb->count - 2].end, p->origin)))
            queue_limb(mesher);
        linden_append_records(mesher->job, limb, stem, 2);
    }
}

static void take_primitive(void *data, const LindenPrimitive *p);

static void take_group(Mesher *mesher, const LindenPrimitive *group)
{
    /* Foliage is baked into pictures, which show finer detail than triangles can. */
    double least = mesher->fineness->least / (mesher->next->take_foliage ? 16 : 2);
    const char *name = LINDEN_ORGAN_TAIL(group)->organ->name;
    queue_limb(mesher);
    Scope *outer = mesher->scope++;
    mesher->scope->name = *name ? name : outer->name;
    mesher->scope->ball = linden_ball_round(group);
    linden_visit_members(mesher->job, group, linden_greater(mesher->fineness->grain / 2, least),
                         &mesher->room, take_primitive, mesher);
    linden_strands_flush(&mesher->scope->strands);
    queue_limb(mesher);
    mesher->scope = outer;
    linden_check_size(mesher->job, ++mesher->members);
    if (mesher->members % 256 == 0)
        mesher->job->poll(mesher->job);
}

/* Whether P, which is no stem, would look better as part of a picture than as so few triangles. */
static bool is_foliage(const LindenFineness *fineness, const LindenPrimitive *p)
{
    const double smallest_meshed = 3; /* a radius, in least sizes */
    if (fineness->plain_cards && p->shape == LINDEN_ORGAN && !linden_is_group(p) &&
        linden_is_sheet(p) && p->material && p->material->pictured)
        return true;
    return linden_ball_round(p).radius < smallest_meshed * fineness->least ||
           linden_shadow_area(p) < fineness->least * fineness->least;
}

static void take_primitive(void *data, const LindenPrimitive *p)
{
    Mesher *mesher = data;
    LindenPartStyle style = style_of(mesher, p);
    if (!linden_channel(style.color, 3))
        return;
    if (mesher->next->take_foliage) {
        if (p->shape != LINDEN_STEM && is_foliage(mesher->fineness, p)) {
            mesher->next->take_foliage(mesher->next, p, &style);
            return;
        }
    } else if (mesher->fineness->least > 0 && p->shape != LINDEN_STEM) {
        LindenPrimitives *thinned = &mesher->scope->thinned;
        thinned->count = 0;
        linden_thin(&mesher->thinner, p, linden_records(p), thinned);
        if (!thinned->count)
            return;
        p = thinned->at;
    }
    if (mesher->next->claim && mesher->next->claim(mesher->next, p, &style))
        return;
    if (linden_is_group(p))
        take_group(mesher, p);
    else if (p->shape == LINDEN_STEM)
        take_stem(mesher, p, style.color);
    else
        queue_records(mesher, PRIMITIVE, p, linden_records(p));
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p))
        take_primitive(sink, p);
}

void linden_mesh_figure(const LindenFigure *figure, const LindenSettings *settings,
                        const LindenFineness *fineness, LindenMeshSink *sink)
{
    LindenJob *job = figure->job;
    Mesher *mesher = linden_allocate(job, 1, sizeof *mesher);
    *mesher = (Mesher){.sink = {.take = take},
                       .scope = mesher->scopes,
                       .job = job,
                       .settings = settings,
                       .fineness = fineness,
                       .next = sink,
                       .thinner = {.job = job, .grain = fineness->least}};
    for (size_t i = 0; i <= LINDEN_MAX_GROUP_DEPTH; i++)
        mesher->scopes[i] =
            (Scope){.strands = {.finished = queue_strand, .job = job, .tubes = true},
                    .mesher = mesher,
                    .name = ""};
    linden_figure_play_whole(figure, &mesher->sink);
    linden_strands_flush(&mesher->scope->strands);
    queue_limb(mesher);
    flush_batches(mesher, mesher->filled + 1);
    for (Batch *batch = mesher->batches; batch < mesher->batches + BATCHES; batch++) {
        linden_free(batch->tasks.at);
        linden_free(batch->joints.at);
        linden_free(batch->records.at);
        linden_free(batch->places.at);
        linden_mesh_free(&batch->pieces);
        linden_scratch_free(&batch->scratch);
    }
    for (size_t i = 0; i <= LINDEN_MAX_GROUP_DEPTH; i++) {
        linden_strands_free(&mesher->scopes[i].strands);
        linden_free(mesher->scopes[i].thinned.at);
    }
    linden_member_room_free(&mesher->room);
    linden_free(mesher->limb.at);
    linden_free(mesher);
}

LindenFineness linden_fineness(const LindenFraming *framing)
{
    double size = linden_box_size(&framing->extent.ink);
    size = size > 0 ? size : 1;
    /* A figure of few primitives can afford more for each. */
    double share = linden_figure_is_shared(framing->figure)
                       ? 1
                       : linden_clamp(sqrt(framing->extent.count / DENSE_FIGURE), 0.25, 1);
    return (LindenFineness){.grain = share * size / GRAINS_ACROSS,
                            .sides = framing->settings->sides,
                            .hairline = framing->settings->line_width * size / HAIRLINES_ACROSS,
                            .seams = true,
                            .plain_cards =
                                framing->settings->cards || framing->settings->triangles.count};
}

LindenColor linden_color_at(const LindenPartStyle *style, const LindenVertex *vertex)
{
    const LindenMaterial *material = style->material;
    if (!material || !material->texels)
        return style->color;
    unsigned order = material->tiled ? 0 : (unsigned)linden_min(material->order, 4);
    double side = 1 << order;
    const LindenTexel *texel = linden_texels(material, order) +
                               ((size_t)linden_clamp(vertex->v * side, 0, side - 1) << order) +
                               (size_t)linden_clamp(vertex->u * side, 0, side - 1);
    LindenColor color = 0;
    for (unsigned c = 0; c < 3; c++)
        color = (color | (LindenColor)lroundf(linden_from_linear(linden_to_linear(texel->color[c]) *
                                                                 linden_texture_gain(style) *
                                                                 linden_tint(style, c))))
                << 8;
    return color | linden_channel(style->color, 3);
}
