/* Binary glTF 2.0.  Pieces of each style gather in a bin until it makes a chunk.  The figure is
   meshed twice, to lay the chunks out and to write them, so only the bins are held. */
#include "formats/formats.h"
#include "formats/gltf/json.h"
#include "formats/gltf/vertex.h"
#include "game/levels.h"

enum { MOST_VERTICES = 0xFFFF, MOST_HELD = 1 << 19, MOST_BONES = 128 };

typedef LINDEN_ARRAY(LindenGltfVertex) Vertices;

typedef struct {
    uint64_t key[3];
    LindenPartStyle style;
    Vertices vertices;
    LINDEN_ARRAY(uint16_t) indices;
} Bin;

typedef struct {
    LindenMeshSink sink;
    LindenJob *job;
    LindenOutput *output; /* null while the chunks are laid out */
    LindenGltf gltf;
    const LindenRig *rig; /* or null */
    size_t level, shape;
    LINDEN_ARRAY(Bin) bins;
    LindenIndex bin_index;
    size_t held;
    Vertices piece;
    LINDEN_ARRAY(uint32_t) places; /* one more than a vertex's in its bin, or 0 */
} Glb;

static void pad(LindenOutput *output, uint64_t size, const char *filler)
{
    linden_put(output, filler, linden_gltf_padded(size) - size);
}

static bool has_normal_map(const LindenPartStyle *style)
{
    return style->material && style->material->texels && style->material->relief;
}

static unsigned extras_for(const Glb *glb, const LindenPartStyle *style)
{
    return (has_normal_map(style) ? LINDEN_TANGENTS : 0U) | (glb->rig ? LINDEN_SKINNED : 0U);
}

static void empty_bin(Glb *glb, Bin *bin)
{
    if (!bin->indices.count)
        return;
    unsigned extras = extras_for(glb, &bin->style);
    if (glb->output) {
        for (size_t i = 0; i < bin->vertices.count; i++)
            linden_put_vertex(glb->output, &bin->vertices.at[i], extras);
        linden_put_words(glb->output, bin->indices.at, bin->indices.count, sizeof(uint16_t));
        pad(glb->output, bin->indices.count * sizeof(uint16_t), "\0\0");
    } else {
        linden_add_chunk(&glb->gltf,
                         (LindenChunk){glb->level, glb->shape, bin->style, extras,
                                       .triangles = bin->indices.count / 3},
                         bin->vertices.at, bin->vertices.count);
    }
    glb->held -= bin->vertices.count;
    bin->vertices.count = bin->indices.count = 0;
}

static void empty_bins(Glb *glb)
{
    for (size_t i = 0; i < glb->bins.count; i++) {
        empty_bin(glb, &glb->bins.at[i]);
        linden_free(glb->bins.at[i].vertices.at);
        linden_free(glb->bins.at[i].indices.at);
    }
    linden_free(glb->bin_index.slots);
    glb->bin_index = (LindenIndex){0};
    glb->bins.count = 0;
}

/* Leaves PIECE's vertices in GLB's own.  Their extras are not needed to lay them out. */
static void convert_piece(Glb *glb, const LindenMesh *piece, const LindenPartStyle *style)
{
    bool white = linden_is_tinted_by_sets(&glb->gltf, glb->shape);
    LindenGltfVertex vertex = {
        .color = {[3] = (uint16_t)(white ? 0xFFFF : linden_channel(style->color, 3) * 257)}};
    for (unsigned c = 0; c < 3; c++)
        vertex.color[c] = white ? 0xFFFF : (uint16_t)lroundf(linden_tint(style, c) * 0xFFFF);
    LINDEN_RESERVE(glb->job, glb->piece.at, glb->piece.capacity, piece->vertices.count);
    for (size_t i = 0; i < piece->vertices.count; i++) {
        const LindenVertex *from = &piece->vertices.at[i];
        LindenGltfVertex *to = &glb->piece.at[i];
        *to = vertex;
        linden_to_floats(to->position, from->position);
        linden_to_floats(to->normal, from->normal);
        to->place[0] = from->u;
        to->place[1] = 1 - from->v;
    }
    if (glb->output && has_normal_map(style))
        linden_find_tangents(piece, glb->piece.at);
    if (glb->output && glb->rig)
        linden_bind_piece(glb->rig, piece, style, glb->piece.at);
}

static void add_piece(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    Glb *glb = (Glb *)sink;
    if (glb->held > MOST_HELD)
        empty_bins(glb);
    Bin like = {.key = {(uintptr_t)style->part, linden_texture_key(style),
                        2U * style->sheet + (linden_channel(style->color, 3) < 255)},
                .style = *style};
    size_t number = LINDEN_FIND_KEY(glb->job, glb->bin_index, glb->bins, like);
    Bin *bin = &glb->bins.at[number];
    convert_piece(glb, piece, style);
    LINDEN_RESERVE(glb->job, glb->places.at, glb->places.capacity, piece->vertices.count);
    for (size_t i = 0; i < piece->indices.count; i++) {
        bool full = i % 3 == 0 && bin->vertices.count + 3 > MOST_VERTICES;
        if (full)
            empty_bin(glb, bin);
        if (full || i == 0)
            memset(glb->places.at, 0, piece->vertices.count * sizeof *glb->places.at);
        uint32_t *place = &glb->places.at[piece->indices.at[i]];
        if (!*place) {
            LINDEN_PUSH(glb->job, bin->vertices, glb->piece.at[piece->indices.at[i]]);
            *place = (uint32_t)bin->vertices.count;
            glb->held++;
        }
        LINDEN_PUSH(glb->job, bin->indices, (uint16_t)(*place - 1));
    }
}

static bool claim_instance(LindenMeshSink *sink, const LindenPrimitive *primitive,
                           const LindenPartStyle *style)
{
    Glb *glb = (Glb *)sink;
    if (!linden_can_instance(primitive))
        return false;
    if (!glb->output)
        linden_add_instance(glb->job, &glb->gltf.instances, primitive, style);
    return true;
}

/* A prototype is seen from near, whatever the size of the whole; but a budget comes first. */
static LindenFineness prototype_fineness(const LindenSettings *settings, LindenFineness fineness,
                                         const LindenPrototype *prototype)
{
    fineness.grain /= prototype->largest;
    fineness.least /= prototype->largest;
    fineness.hairline /= prototype->largest;
    if (!linden_is_group(prototype->records))
        fineness.least = 0;
    if (!settings->triangles.count)
        fineness.grain = fmin(fineness.grain, linden_ball_round(prototype->records).radius /
                                                  (linden_is_group(prototype->records) ? 200 : 12));
    return fineness;
}

static void mesh_all(Glb *glb, const LindenLevels *levels)
{
    const LindenFraming *framing = levels->framing;
    glb->shape = 0;
    glb->sink.claim = framing->settings->instances ? claim_instance : NULL;
    for (size_t level = 0; level < levels->count; level++) {
        glb->level = level;
        linden_mesh_level(levels, level, &glb->sink);
        empty_bins(glb);
    }
    glb->sink.claim = NULL;
    while (glb->shape < glb->gltf.instances.prototypes.count) {
        const LindenPrototype *prototype = &glb->gltf.instances.prototypes.at[glb->shape++];
        LindenPart part = {.records = prototype->records,
                           .record_count = linden_records(prototype->records)};
        LindenFineness own = prototype_fineness(framing->settings, levels->at->fineness, prototype);
        linden_mesh_figure(&(LindenFigure){.job = glb->job, .parts = &part, .count = 1},
                           framing->settings, &own, &glb->sink);
        empty_bins(glb);
    }
}

/* Drops the sets whose prototypes have no surface, and returns the number of triangles drawn. */
static uint64_t drop_empty_sets(Glb *glb)
{
    LindenInstances *instances = &glb->gltf.instances;
    uint64_t *triangles =
        linden_zeroed(glb->job, instances->prototypes.count + 1, sizeof *triangles);
    for (size_t i = 0; i < glb->gltf.chunks.count; i++)
        triangles[glb->gltf.chunks.at[i].shape] += glb->gltf.chunks.at[i].triangles;
    uint64_t total = *triangles;
    size_t kept = 0;
    for (size_t i = 0; i < instances->sets.count; i++) {
        LindenInstanceSet set = instances->sets.at[i];
        total += triangles[*set.key + 1] * set.instances.count;
        if (triangles[*set.key + 1])
            instances->sets.at[kept++] = set;
        else
            linden_free(set.instances.at);
    }
    instances->sets.count = kept;
    linden_free(triangles);
    return total;
}

/* A prototype suits its largest instance, so with instances a budget may call for a second try. */
static LindenLevels *lay_out_chunks(Glb *glb, const LindenFraming *framing)
{
    LindenBudgets budgets = framing->settings->triangles;
    uint64_t most = budgets.at[0];
    for (;;) {
        LindenLevels *levels = linden_make_levels(framing, &budgets, true);
        glb->gltf = (LindenGltf){.job = glb->job, .levels = levels->count};
        mesh_all(glb, levels);
        uint64_t triangles = drop_empty_sets(glb);
        linden_need_surface(glb->job, triangles);
        if (budgets.count != 1 || triangles <= most)
            return levels;
        budgets.at[0] =
            (uint64_t)fmax(0.95 * (double)budgets.at[0] * (double)most / (double)triangles, 1);
        linden_gltf_free(&glb->gltf);
        linden_levels_free(levels);
    }
}

static void add_image(LindenGltf *gltf, const LindenPartStyle *style, bool normals)
{
    LindenGltfImage like = {{linden_texture_key(style), normals}, style->material, 0};
    size_t known = gltf->images.count;
    if (LINDEN_FIND_KEY(gltf->job, gltf->image_index, gltf->images, like) < known)
        return;
    LindenBytes bytes = {0};
    LindenOutput png;
    linden_output_memory(gltf->job, &png, &bytes);
    (normals ? linden_put_normal_map : linden_put_texture)(&png, style);
    linden_output_commit(&png);
    gltf->images.at[known].view = linden_add_bytes(gltf, bytes.at, bytes.count);
    linden_free(bytes.at);
}

static void add_images(LindenGltf *gltf, const LindenPartStyle *style)
{
    if (style->material && style->material->texels)
        add_image(gltf, style, false);
    if (has_normal_map(style))
        add_image(gltf, style, true);
}

static void add_textures(LindenGltf *gltf)
{
    for (const LindenChunk *chunk = gltf->chunks.at; chunk < gltf->chunks.at + gltf->chunks.count;
         chunk++)
        if (!linden_is_tinted_by_sets(gltf, chunk->shape))
            add_images(gltf, &chunk->style);
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        const LindenInstanceSet *set = &gltf->instances.sets.at[i];
        LindenPartStyle style = gltf->instances.prototypes.at[*set->key].style;
        style.color = linden_instance_color(set);
        if (!set->plain)
            add_images(gltf, &style);
    }
}

void linden_write_glb(const LindenExport *export)
{
    LindenOutput *output = export->output;
    const LindenFraming *framing = export->framings;
    linden_need_floats(framing);
    bool wind = framing->settings->wind;
    LindenRig rig = wind ? linden_rig(framing, MOST_BONES) : (LindenRig){.order = NULL};
    Glb glb = {.sink = {.take = add_piece}, .job = output->job, .rig = wind ? &rig : NULL};
    LindenLevels *levels = lay_out_chunks(&glb, framing);
    add_textures(&glb.gltf);
    linden_add_sets(&glb.gltf);
    if (wind)
        linden_add_skeleton(&glb.gltf, &rig.skeleton, framing->settings->wind_strength);
    LindenBytes json = {0};
    LindenOutput text;
    linden_output_memory(glb.job, &text, &json);
    linden_describe_gltf(&glb.gltf, &text);
    pad(&text, text.written, "   ");
    linden_output_commit(&text);

    linden_put(output, "glTF", 4);
    linden_put_word(output, 2);
    linden_put_word(output, (uint32_t)(12 + 8 + json.count + 8 + glb.gltf.size));
    linden_put_word(output, (uint32_t)json.count);
    linden_put(output, "JSON", 4);
    linden_put(output, json.at, json.count);
    linden_put_word(output, (uint32_t)glb.gltf.size);
    linden_put(output, "BIN", 4);
    glb.output = output;
    mesh_all(&glb, levels);
    linden_put(output, glb.gltf.tail.at, glb.gltf.tail.count);
    linden_gltf_free(&glb.gltf);
    linden_levels_free(levels);
    linden_rig_free(&rig);
    LINDEN_FREE_EACH(json.at, glb.bins.at, glb.piece.at, glb.places.at);
}
