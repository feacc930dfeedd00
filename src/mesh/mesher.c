/* Primitives, strands and limbs become orders.  When there are enough, sheaves of them are meshed
   on all cores and handed over in turn. */
#include "mesh/mesher.h"

#include "core/base/random.h"
#include "core/base/threads.h"
#include "core/shape/group.h"
#include "core/shape/thinning.h"

enum { SHEAVES = 16, SHEAF_WEIGHT = 1 << 10, GRAINS_ACROSS = 320, LONGEST_LIMB = 1 << 12 };

typedef enum { PRIMITIVE, STRAND, LIMB } Kind;

typedef struct {
    Kind kind;
    size_t first, count; /* among the sheaf's joints or records */
    LindenStuff stuff;
    size_t vertices, indices; /* of the piece */
} Order;

typedef struct {
    LINDEN_ARRAY(Order) orders;
    LINDEN_ARRAY(LindenJoint) joints;
    LindenPrimitives records;
    size_t weight;
    LindenMesh pieces;
    LindenScratch scratch;
    LINDEN_ARRAY(uint32_t) places;
} Sheaf;

typedef struct {
    LindenStrands strands;
    LindenSink sink;
    LindenJob *job;
    const LindenSettings *settings;
    const LindenFineness *fineness;
    LindenMeshSink *next;
    LindenThinner thinner;
    LindenPrimitives thinned, limb;
    LindenMemberRoom room;
    uint64_t members;
    size_t filled;
    Sheaf sheaves[SHEAVES];
} Mesher;

/* Appends the part of SURFACE that its triangles use to the sheaf's pieces. */
static void add_piece(LindenJob *job, Sheaf *sheaf, Order *order, LindenSurface surface)
{
    const LindenMesh *mesh = surface.mesh;
    LindenFrame normals = linden_for_normals(&surface.placing.frame);
    bool mirrored = linden_dot(normals.x, surface.placing.frame.x) < 0;
    LINDEN_RESERVE(job, sheaf->places.at, sheaf->places.capacity, mesh->vertices.count);
    uint32_t *places = memset(sheaf->places.at, 0, mesh->vertices.count * sizeof *places);
    for (size_t i = 0; i < mesh->indices.count; i++)
        places[mesh->indices.at[i]] = 1;
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        if (!places[i])
            continue;
        const LindenVertex *at = &mesh->vertices.at[i];
        LindenVector position = linden_placed(&surface.placing, at->position);
        /* A blade's ends and a sphere's poles come several times over. */
        if (!order->vertices || order->kind != PRIMITIVE ||
            sheaf->records.at[order->first].shape != LINDEN_BLADE ||
            !linden_same_point(
                position, sheaf->pieces.vertices.at[sheaf->pieces.vertices.count - 1].position)) {
            linden_mesh_vertex(
                job, &sheaf->pieces, position,
                linden_unit(linden_times(linden_out_of(&normals, at->normal), mirrored ? -1 : 1)),
                at->u, at->v);
            order->vertices++;
        }
        places[i] = (uint32_t)order->vertices - 1;
    }
    order->indices = mesh->indices.count;
    for (size_t i = 0; i < mesh->indices.count; i++)
        LINDEN_PUSH(job, sheaf->pieces.indices,
                    places[mesh->indices.at[mirrored ? i - 2 * (i % 3) + 2 : i]]);
}

static void mesh_sheaf(void *data, size_t index, unsigned worker)
{
    (void)worker;
    Mesher *mesher = data;
    const LindenFineness *fineness = mesher->fineness;
    Sheaf *sheaf = &mesher->sheaves[index];
    for (size_t i = 0; i < sheaf->orders.count; i++) {
        Order *order = &sheaf->orders.at[i];
        LindenSurface surface = {&sheaf->scratch.mesh, {.frame = LINDEN_IDENTITY}};
        if (order->kind == STRAND) {
            linden_strand_tube(mesher->job, sheaf->joints.at + order->first, order->count, fineness,
                               &sheaf->scratch.mesh);
        } else if (order->kind == LIMB) {
            linden_limb_tube(mesher->job, sheaf->records.at + order->first, order->count / 2,
                             fineness, &sheaf->scratch.mesh);
        } else {
            const LindenPrimitive *p = sheaf->records.at + order->first;
            bool round = p->shape == LINDEN_SPHERE || p->shape == LINDEN_DISC;
            surface = linden_surface(
                mesher->job, p, linden_greater(fineness->grain, fineness->least),
                round ? linden_mesh_sides(fineness, 1.5 * p->width[0]) : fineness->sides,
                &sheaf->scratch);
        }
        add_piece(mesher->job, sheaf, order, surface);
    }
}

static void hand_over(Mesher *mesher, size_t count)
{
    linden_parallel(mesher->job, count, mesh_sheaf, mesher);
    for (Sheaf *sheaf = mesher->sheaves; sheaf < mesher->sheaves + count; sheaf++) {
        LindenMesh piece = sheaf->pieces;
        for (size_t i = 0; i < sheaf->orders.count; i++) {
            const Order *order = &sheaf->orders.at[i];
            if (!order->indices)
                continue;
            piece.vertices.count = order->vertices;
            piece.indices.count = order->indices;
            mesher->next->take(mesher->next, &piece, &order->stuff);
            piece.vertices.at += order->vertices;
            piece.indices.at += order->indices;
        }
        sheaf->orders.count = sheaf->joints.count = sheaf->records.count = sheaf->weight = 0;
        sheaf->pieces.vertices.count = sheaf->pieces.indices.count = 0;
    }
    mesher->filled = 0;
    mesher->job->poll(mesher->job);
}

static void add_order(Mesher *mesher, Order order, size_t weight)
{
    Sheaf *sheaf = &mesher->sheaves[mesher->filled];
    LINDEN_PUSH(mesher->job, sheaf->orders, order);
    sheaf->weight += weight * (1 + mesher->fineness->sides / 8);
    if (sheaf->weight >= SHEAF_WEIGHT && ++mesher->filled == SHEAVES)
        hand_over(mesher, SHEAVES);
}

static LindenStuff stuff_of(const Mesher *mesher, const LindenPrimitive *p)
{
    bool sheet = linden_is_sheet(p);
    const char *name = p->shape == LINDEN_ORGAN ? LINDEN_ORGAN_TAIL(p)->organ->name : "";
    const char *kind = p->shape == LINDEN_STEM    ? "wood"
                       : sheet                    ? "leaves"
                       : p->shape == LINDEN_ORGAN ? "organs"
                                                  : "spheres";
    return (LindenStuff){*name ? name : kind, p->material == &linden_bare ? NULL : p->material,
                         linden_color_of(mesher->settings, p, true), sheet};
}

static void order_records(Mesher *mesher, Kind kind, const LindenPrimitive *records, size_t count)
{
    Sheaf *sheaf = &mesher->sheaves[mesher->filled];
    linden_append_records(mesher->job, &sheaf->records, records, count);
    size_t weight = count;
    if (records->shape == LINDEN_ORGAN) {
        LindenPlacing placing = linden_placing_of(records);
        weight += linden_level_for(LINDEN_ORGAN_TAIL(records)->organ,
                                   mesher->fineness->grain / linden_stretch(&placing.frame))
                      ->mesh.vertices.count /
                  16;
    }
    add_order(mesher,
              (Order){kind, sheaf->records.count - count, count, stuff_of(mesher, records), 0, 0},
              weight);
}

/* The threshold varies, so that of many equal strands some stay. */
static bool is_slight(const Mesher *mesher, double area, LindenVector tip)
{
    double least = mesher->fineness->least;
    return area <
           least * least * (0.2 + 0.6 * linden_draw(linden_real(tip.x + 3 * tip.y + 7 * tip.z), 0));
}

static void order_strand(LindenStrands *strands, const LindenJoint *joints, size_t count,
                         const LindenDress *dress)
{
    (void)dress;
    Mesher *mesher = (Mesher *)strands;
    double area = 0;
    for (size_t i = 1; i < count && mesher->fineness->least > 0; i++)
        area += linden_distance(joints[i - 1].point, joints[i].point) *
                (joints[i - 1].width + joints[i].width) / 2;
    if (is_slight(mesher, area, joints[count - 1].point))
        return;
    Sheaf *sheaf = &mesher->sheaves[mesher->filled];
    for (size_t i = 0; i < count; i++)
        LINDEN_PUSH(mesher->job, sheaf->joints, joints[i]);
    add_order(
        mesher,
        (Order){
            STRAND, sheaf->joints.count - count, count, {"wood", NULL, joints->color, false}, 0, 0},
        count);
}

static void order_limb(Mesher *mesher)
{
    const LindenPrimitive *stems = mesher->limb.at;
    size_t count = mesher->limb.count;
    if (!count)
        return;
    mesher->limb.count = 0;
    double area = 0;
    for (size_t i = 0; i < count; i += 2)
        area += linden_shadow_area(stems + i) * 4 / M_PI;
    if (!is_slight(mesher, area, stems[count - 2].end))
        order_records(mesher, LIMB, stems, count);
}

static void take_stem(Mesher *mesher, const LindenPrimitive *p, LindenColor color)
{
    LindenPrimitive stem[2] = {*p, p[linden_records(p) - 1]};
    if (p->width[0] == 0 && p->width[1] == 0)
        stem->width[0] = stem->width[1] = mesher->fineness->hairline;
    LindenPrimitives *limb = &mesher->limb;
    if (!(linden_distance(p->origin, p->end) > 0)) {
        stem->shape = LINDEN_SPHERE;
        if (!is_slight(mesher, linden_shadow_area(stem), p->origin))
            order_records(mesher, PRIMITIVE, stem, 1);
    } else if (!p->material) {
        linden_strands_add(&mesher->strands, stem, color);
    } else {
        if (limb->count && (LINDEN_LIMB_TAIL(p)->first || limb->count > LONGEST_LIMB ||
                            limb->at->color != p->color || limb->at->material != p->material ||
                            !linden_same_point(limb->at[limb->count - 2].end, p->origin)))
            order_limb(mesher);
        linden_append_records(mesher->job, limb, stem, 2);
    }
}

static void take_primitive(void *data, const LindenPrimitive *p)
{
    Mesher *mesher = data;
    LindenStuff stuff = stuff_of(mesher, p);
    if (!linden_channel(stuff.color, 3))
        return;
    if (mesher->fineness->least > 0 && p->shape != LINDEN_STEM && !linden_is_group(p)) {
        mesher->thinned.count = 0;
        linden_thin(&mesher->thinner, p, linden_records(p), &mesher->thinned);
        if (!mesher->thinned.count)
            return;
        p = mesher->thinned.at;
    }
    if (mesher->next->claim && mesher->next->claim(mesher->next, p, &stuff))
        return;
    if (linden_is_group(p)) {
        linden_visit_members(
            mesher->job, p,
            linden_greater(mesher->fineness->grain / 2, mesher->fineness->least / 2), &mesher->room,
            take_primitive, mesher);
        linden_check_size(mesher->job, ++mesher->members);
        if (mesher->members % 256 == 0)
            mesher->job->poll(mesher->job);
    } else if (p->shape == LINDEN_STEM) {
        take_stem(mesher, p, stuff.color);
    } else {
        order_records(mesher, PRIMITIVE, p, linden_records(p));
    }
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p))
        take_primitive((char *)sink - offsetof(Mesher, sink), p);
}

void linden_mesh_figure(const LindenFigure *figure, const LindenSettings *settings,
                        const LindenFineness *fineness, LindenMeshSink *sink)
{
    LindenJob *job = figure->job;
    Mesher *mesher = linden_allocate(job, 1, sizeof *mesher);
    *mesher = (Mesher){.strands = {.finished = order_strand, .job = job, .tubes = true},
                       .sink = {.take = take},
                       .job = job,
                       .settings = settings,
                       .fineness = fineness,
                       .next = sink,
                       .thinner = {.job = job, .grain = fineness->least}};
    linden_figure_play_whole(figure, &mesher->sink);
    linden_strands_flush(&mesher->strands);
    order_limb(mesher);
    hand_over(mesher, mesher->filled + 1);
    for (Sheaf *sheaf = mesher->sheaves; sheaf < mesher->sheaves + SHEAVES; sheaf++) {
        linden_free(sheaf->orders.at);
        linden_free(sheaf->joints.at);
        linden_free(sheaf->records.at);
        linden_free(sheaf->places.at);
        linden_mesh_free(&sheaf->pieces);
        linden_scratch_free(&sheaf->scratch);
    }
    linden_strands_free(&mesher->strands);
    linden_member_room_free(&mesher->room);
    linden_free(mesher->thinned.at);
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
                       : linden_clamp(sqrt(framing->extent.count / 20000), 0.25, 1);
    return (LindenFineness){share * size / GRAINS_ACROSS, 0, framing->settings->sides,
                            framing->settings->line_width * size / 1000, true};
}

LindenColor linden_color_at(const LindenStuff *stuff, const LindenVertex *vertex)
{
    const LindenMaterial *material = stuff->material;
    if (!material || !material->texels)
        return stuff->color;
    unsigned order = material->tiled ? 0 : (unsigned)linden_min(material->order, 4);
    double side = 1 << order;
    const LindenTexel *texel = linden_texels(material, order) +
                               ((size_t)linden_clamp(vertex->v * side, 0, side - 1) << order) +
                               (size_t)linden_clamp(vertex->u * side, 0, side - 1);
    LindenColor color = 0;
    for (unsigned c = 0; c < 3; c++)
        color = (color | (LindenColor)lroundf(linden_from_linear(linden_to_linear(texel->color[c]) *
                                                                 linden_tint(stuff, c))))
                << 8;
    return color | linden_channel(stuff->color, 3);
}
