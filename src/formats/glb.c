/* Binary glTF 2.0.  Pieces of each style gather in a bin until it makes a chunk.  The figure is
   meshed twice, to lay the chunks out and to write them, so only the bins are held. */
#include "formats/formats.h"
#include "formats/gltf.h"
#include "mesh/budget.h"

enum { MOST_VERTICES = 0xFFFF, MOST_HELD = 1 << 20 };
static const uint64_t most_bytes = 4000000000;

typedef struct {
    float parts[8];
    uint16_t color[4];
} Vertex;

typedef struct {
    uint64_t key[3];
    LindenPartStyle style;
    LINDEN_ARRAY(Vertex) vertices;
    LINDEN_ARRAY(uint16_t) indices;
} Bin;

typedef struct {
    LindenMeshSink sink;
    LindenJob *job;
    LindenOutput *output; /* null while the chunks are laid out */
    LindenGltf gltf;
    size_t shape;
    LINDEN_ARRAY(Bin) bins;
    LindenIndex bin_index;
    size_t held;
    LINDEN_ARRAY(uint32_t) places; /* one more than a vertex's in its bin, or 0 */
} Glb;

static uint64_t padded(uint64_t size) { return (size + 3) / 4 * 4; }

static void pad(LindenOutput *output, uint64_t size, const char *filler)
{
    linden_put(output, filler, padded(size) - size);
}

static uint64_t reserve(Glb *glb, uint64_t size)
{
    uint64_t offset = glb->gltf.size;
    glb->gltf.size += padded(size);
    if (glb->gltf.size > most_bytes)
        linden_exceed(glb->job, "the mesh is over the limit of a .glb file, 4 GB; use fewer steps, "
                                "--triangles or --instances");
    return offset;
}

static void empty_bin(Glb *glb, Bin *bin)
{
    if (!bin->indices.count)
        return;
    if (glb->output) {
        for (size_t i = 0; i < bin->vertices.count; i++) {
            linden_put_words(glb->output, bin->vertices.at[i].parts, 8, sizeof(float));
            linden_put_words(glb->output, bin->vertices.at[i].color, 4, sizeof(uint16_t));
        }
        linden_put_words(glb->output, bin->indices.at, bin->indices.count, sizeof(uint16_t));
        pad(glb->output, 2 * bin->indices.count, "\0\0");
    } else {
        LindenChunk chunk = {
            glb->shape,
            bin->style,
            reserve(glb, bin->vertices.count * LINDEN_GLTF_VERTEX + 2 * bin->indices.count),
            bin->vertices.count,
            bin->indices.count,
            LINDEN_NO_BOX};
        for (size_t i = 0; i < bin->vertices.count; i++)
            linden_box_add(&chunk.box, linden_from_floats(bin->vertices.at[i].parts), 0);
        LINDEN_PUSH(glb->job, glb->gltf.chunks, chunk);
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
    bool white = linden_is_tinted_by_sets(&glb->gltf, glb->shape);
    Vertex vertex = {
        .color = {[3] = (uint16_t)(white ? 0xFFFF : linden_channel(style->color, 3) * 257)}};
    for (unsigned c = 0; c < 3; c++)
        vertex.color[c] = white ? 0xFFFF : (uint16_t)lroundf(linden_tint(style, c) * 0xFFFF);
    LINDEN_RESERVE(glb->job, glb->places.at, glb->places.capacity, piece->vertices.count);
    for (size_t i = 0; i < piece->indices.count; i++) {
        bool full = i % 3 == 0 && bin->vertices.count + 3 > MOST_VERTICES;
        if (full)
            empty_bin(glb, bin);
        if (full || i == 0)
            memset(glb->places.at, 0, piece->vertices.count * sizeof *glb->places.at);
        uint32_t *place = &glb->places.at[piece->indices.at[i]];
        if (!*place) {
            const LindenVertex *v = &piece->vertices.at[piece->indices.at[i]];
            linden_to_floats(vertex.parts, v->position);
            linden_to_floats(vertex.parts + 3, v->normal);
            vertex.parts[6] = v->u;
            vertex.parts[7] = 1 - v->v;
            LINDEN_PUSH(glb->job, bin->vertices, vertex);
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
    if (!settings->triangles)
        fineness.grain = fmin(fineness.grain, linden_ball_round(prototype->records).radius /
                                                  (linden_is_group(prototype->records) ? 200 : 12));
    return fineness;
}

static void mesh_all(Glb *glb, const LindenFraming *framing, const LindenFineness *fineness)
{
    glb->shape = 0;
    glb->sink.claim = framing->settings->instances ? claim_instance : NULL;
    linden_mesh_figure(framing->figure, framing->settings, fineness, &glb->sink);
    empty_bins(glb);
    glb->sink.claim = NULL;
    while (glb->shape < glb->gltf.instances.prototypes.count) {
        const LindenPrototype *prototype = &glb->gltf.instances.prototypes.at[glb->shape++];
        LindenPart part = {.records = prototype->records,
                           .record_count = linden_records(prototype->records)};
        LindenFineness own = prototype_fineness(framing->settings, *fineness, prototype);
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
        triangles[glb->gltf.chunks.at[i].shape] += glb->gltf.chunks.at[i].indices / 3;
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

/* A prototype suits its largest instance, so a budget may call for a second try. */
static LindenFineness lay_out_chunks(Glb *glb, LindenFraming framing)
{
    LindenSettings settings = *framing.settings;
    uint64_t budget = settings.triangles;
    framing.settings = &settings;
    for (;;) {
        LindenFineness fineness = linden_fit_budget(&framing);
        mesh_all(glb, &framing, &fineness);
        uint64_t triangles = drop_empty_sets(glb);
        linden_need_surface(glb->job, triangles);
        if (!budget || triangles <= budget)
            return fineness;
        settings.triangles = (uint64_t)fmax(
            0.95 * (double)settings.triangles * (double)budget / (double)triangles, 1);
        linden_instances_free(&glb->gltf.instances);
        linden_free(glb->gltf.chunks.at);
        glb->gltf = (LindenGltf){0};
    }
}

static void lay_out_texture(Glb *glb, const LindenPartStyle *style)
{
    LindenGltf *gltf = &glb->gltf;
    LindenBakedTexture like = {.key = {linden_texture_key(style)}, .material = style->material};
    size_t known = gltf->textures.count;
    if (!style->material || !style->material->texels ||
        LINDEN_FIND_KEY(glb->job, gltf->texture_index, gltf->textures, like) < known)
        return;
    LindenOutput png;
    linden_output_memory(glb->job, &png, &gltf->textures.at[known].png);
    linden_put_texture(&png, style);
    linden_output_commit(&png);
    gltf->textures.at[known].offset = reserve(glb, gltf->textures.at[known].png.count);
}

static void lay_out_rest(Glb *glb)
{
    LindenGltf *gltf = &glb->gltf;
    for (const LindenChunk *chunk = gltf->chunks.at; chunk < gltf->chunks.at + gltf->chunks.count;
         chunk++)
        if (!linden_is_tinted_by_sets(gltf, chunk->shape))
            lay_out_texture(glb, &chunk->style);
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        const LindenInstanceSet *set = &gltf->instances.sets.at[i];
        LindenPartStyle style = gltf->instances.prototypes.at[*set->key].style;
        style.color = linden_instance_color(set);
        if (!set->plain)
            lay_out_texture(glb, &style);
    }
    gltf->sets_offset = gltf->size;
    for (size_t i = 0; i < gltf->instances.sets.count; i++)
        reserve(glb, gltf->instances.sets.at[i].instances.count * sizeof(LindenInstance));
}

static void put_rest(LindenOutput *output, const LindenGltf *gltf)
{
    for (size_t i = 0; i < gltf->textures.count; i++) {
        LindenBytes png = gltf->textures.at[i].png;
        linden_put(output, png.at, png.count);
        pad(output, png.count, "\0\0");
        linden_free(png.at);
    }
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        const LindenInstanceSet *set = &gltf->instances.sets.at[i];
        for (size_t field = 0; field < 3; field++)
            for (const LindenInstance *at = set->instances.at;
                 at < set->instances.at + set->instances.count; at++)
                linden_put_words(output,
                                 field == 0   ? at->translation
                                 : field == 1 ? at->rotation
                                              : at->scale,
                                 3 + field % 2, sizeof(float));
    }
}

void linden_write_glb(const LindenExport *export)
{
    LindenOutput *output = export->output;
    linden_need_floats(export->framings);
    Glb glb = {.sink = {.take = add_piece}, .job = output->job};
    LindenFineness fineness = lay_out_chunks(&glb, *export->framings);
    lay_out_rest(&glb);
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
    mesh_all(&glb, export->framings, &fineness);
    put_rest(output, &glb.gltf);
    linden_instances_free(&glb.gltf.instances);
    LINDEN_FREE_EACH(json.at, glb.bins.at, glb.places.at, glb.gltf.chunks.at, glb.gltf.textures.at,
                     glb.gltf.texture_index.slots);
}
