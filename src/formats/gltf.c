/* Chunk N has views 2N and 2N + 1, and accessors from 5N.  The textures' views follow, and then a
   view and three accessors for each set. */
#include "formats/gltf.h"

enum { FLOAT = 5126, UNSIGNED_SHORT = 5123 };

typedef struct {
    uint64_t key[4];
    LindenPartStyle style;
    bool tinted; /* by its color, as the vertices are white */
} Paint;

typedef struct {
    const LindenGltf *gltf;
    LindenOutput *json;
    LINDEN_ARRAY(Paint) paints;
    LindenIndex paint_index;
    uint64_t items; /* in the array being written */
} Writer;

static void begin_array(Writer *writer, const char *name)
{
    linden_print(writer->json, ",\"%s\":[", name);
    writer->items = 0;
}

static void begin_item(Writer *writer) { linden_print(writer->json, writer->items++ ? ",{" : "{"); }

static void put_name(LindenOutput *json, const char *name)
{
    linden_print(json, "\"name\":");
    linden_put_json_string(json, name);
}

static uint64_t paint_for(Writer *writer, LindenPartStyle style, const LindenInstanceSet *set)
{
    bool tinted = set && !set->plain;
    if (tinted)
        style.color = linden_instance_color(set);
    bool named = style.material && *style.material->name;
    Paint paint = {{linden_texture_key(&style), named ? 0 : (uintptr_t)style.part,
                    2U * style.sheet + tinted,
                    tinted ? style.color : linden_channel(style.color, 3) < 255},
                   style,
                   tinted};
    return LINDEN_FIND_KEY(writer->json->job, writer->paint_index, writer->paints, paint);
}

/* The chunks from FIRST that are of its shape and, unless they are a SET's, of its part. */
static void put_mesh(Writer *writer, size_t first, const char *name, const LindenInstanceSet *set)
{
    const LindenChunk *chunks = writer->gltf->chunks.at;
    begin_item(writer);
    put_name(writer->json, name);
    for (uint64_t i = first;
         i < writer->gltf->chunks.count && chunks[i].shape == chunks[first].shape; i++)
        if (set || strcmp(chunks[i].style.part, name) == 0)
            linden_print(writer->json,
                         "%s{\"attributes\":{\"POSITION\":%u,\"NORMAL\":%u,\"TEXCOORD_0\":%u,"
                         "\"COLOR_0\":%u},\"indices\":%u,\"material\":%u}",
                         i == first ? ",\"primitives\":[" : ",", 5 * i, 5 * i + 1, 5 * i + 2,
                         5 * i + 3, 5 * i + 4, paint_for(writer, chunks[i].style, set));
    linden_print(writer->json, "]}");
}

static bool begins_part(const LindenGltf *gltf, size_t chunk)
{
    for (size_t i = 0; i < chunk; i++)
        if (strcmp(gltf->chunks.at[i].style.part, gltf->chunks.at[chunk].style.part) == 0)
            return false;
    return true;
}

/* The first chunk of SHAPE; they are in order. */
static size_t first_chunk(const LindenGltf *gltf, size_t shape)
{
    size_t low = 0;
    for (size_t high = gltf->chunks.count; low < high;)
        if (gltf->chunks.at[(low + high) / 2].shape < shape)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    return low;
}

/* A node and a mesh for each part and each set. */
static void put_nodes(Writer *writer, bool meshes)
{
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, meshes ? "meshes" : "nodes");
    size_t own = first_chunk(gltf, 1);
    for (uint64_t i = 0; i < own + gltf->instances.sets.count; i++) {
        const LindenInstanceSet *set = i < own ? NULL : &gltf->instances.sets.at[i - own];
        if (!set && !begins_part(gltf, i))
            continue;
        const char *name = set ? gltf->instances.prototypes.at[*set->key].style.part
                               : gltf->chunks.at[i].style.part;
        if (meshes) {
            put_mesh(writer, set ? first_chunk(gltf, *set->key + 1) : i, name, set);
            continue;
        }
        begin_item(writer);
        put_name(writer->json, name);
        linden_print(writer->json, ",\"mesh\":%u", writer->items - 1);
        uint64_t first = 5 * gltf->chunks.count + 3 * (i - own);
        if (set)
            linden_print(writer->json,
                         ",\"extensions\":{\"EXT_mesh_gpu_instancing\":{\"attributes\":{"
                         "\"TRANSLATION\":%u,\"ROTATION\":%u,\"SCALE\":%u}}}",
                         first, first + 1, first + 2);
        linden_print(writer->json, "}");
    }
    linden_print(writer->json, "]");
}

static void put_materials(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    LindenOutput *json = writer->json;
    begin_array(writer, "materials");
    for (const Paint *paint = writer->paints.at; paint < writer->paints.at + writer->paints.count;
         paint++) {
        const LindenPartStyle *style = &paint->style;
        const LindenMaterial *material = style->material ? style->material : &linden_bare;
        begin_item(writer);
        put_name(json, *material->name ? material->name : style->part);
        linden_print(json,
                     ",\"doubleSided\":%s,\"alphaMode\":\"%s\",\"pbrMetallicRoughness\":{"
                     "\"metallicFactor\":0,\"roughnessFactor\":%3f",
                     style->sheet ? "true" : "false",
                     linden_channel(style->color, 3) < 255 ? "BLEND" : "OPAQUE",
                     0.9 - 0.65 * material->gloss);
        if (paint->tinted)
            linden_print(json, ",\"baseColorFactor\":[%5f,%5f,%5f,%5f]",
                         (double)linden_tint(style, 0), (double)linden_tint(style, 1),
                         (double)linden_tint(style, 2), linden_channel(style->color, 3) / 255.0);
        for (uint64_t i = 0; i < gltf->textures.count; i++)
            if (*gltf->textures.at[i].key == linden_texture_key(style))
                linden_print(json, ",\"baseColorTexture\":{\"index\":%u}", i);
        linden_print(json, "}}");
    }
    linden_print(json, "]");
}

static void put_textures(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    linden_print(writer->json, ",\"samplers\":[{\"wrapS\":33071,\"wrapT\":33071},{}]");
    begin_array(writer, "textures");
    for (uint64_t i = 0; i < gltf->textures.count; i++) {
        begin_item(writer);
        linden_print(writer->json, "\"source\":%u,\"sampler\":%u}", i,
                     (uint64_t)gltf->textures.at[i].material->tiled);
    }
    linden_print(writer->json, "]");
    begin_array(writer, "images");
    for (uint64_t i = 0; i < gltf->textures.count; i++) {
        begin_item(writer);
        put_name(writer->json, gltf->textures.at[i].material->name);
        linden_print(writer->json, ",\"mimeType\":\"image/png\",\"bufferView\":%u}",
                     2 * gltf->chunks.count + i);
    }
    linden_print(writer->json, "]");
}

static void put_view(Writer *writer, uint64_t offset, uint64_t size, const char *rest)
{
    begin_item(writer);
    linden_print(writer->json, "\"buffer\":0,\"byteOffset\":%u,\"byteLength\":%u%s}", offset, size,
                 rest);
}

static void put_views(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, "bufferViews");
    for (const LindenChunk *chunk = gltf->chunks.at; chunk < gltf->chunks.at + gltf->chunks.count;
         chunk++) {
        put_view(writer, chunk->offset, chunk->vertices * LINDEN_GLTF_VERTEX,
                 ",\"byteStride\":40,\"target\":34962");
        put_view(writer, chunk->offset + chunk->vertices * LINDEN_GLTF_VERTEX, 2 * chunk->indices,
                 ",\"target\":34963");
    }
    for (size_t i = 0; i < gltf->textures.count; i++)
        put_view(writer, gltf->textures.at[i].offset, gltf->textures.at[i].png.count, "");
    uint64_t offset = gltf->sets_offset;
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        uint64_t size = gltf->instances.sets.at[i].instances.count * sizeof(LindenInstance);
        put_view(writer, offset, size, "");
        offset += size;
    }
    linden_print(writer->json, "]");
}

/* Leaves the object open. */
static void begin_accessor(Writer *writer, uint64_t view, uint64_t offset, uint64_t type,
                           uint64_t count, const char *shape)
{
    linden_print(writer->json, writer->items++ ? "},{" : "{");
    linden_print(
        writer->json,
        "\"bufferView\":%u,\"byteOffset\":%u,\"componentType\":%u,\"count\":%u,\"type\":\"%s\"",
        view, offset, type, count, shape);
}

static void put_accessors(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, "accessors");
    for (size_t i = 0; i < gltf->chunks.count; i++) {
        const LindenChunk *chunk = &gltf->chunks.at[i];
        const LindenBox *box = &chunk->box;
        begin_accessor(writer, 2 * i, 0, FLOAT, chunk->vertices, "VEC3");
        linden_print(writer->json, ",\"min\":[%12g,%12g,%12g],\"max\":[%12g,%12g,%12g]", box->low.x,
                     box->low.y, box->low.z, box->high.x, box->high.y, box->high.z);
        begin_accessor(writer, 2 * i, 12, FLOAT, chunk->vertices, "VEC3");
        begin_accessor(writer, 2 * i, 24, FLOAT, chunk->vertices, "VEC2");
        begin_accessor(writer, 2 * i, 32, UNSIGNED_SHORT, chunk->vertices, "VEC4");
        linden_print(writer->json, ",\"normalized\":true");
        begin_accessor(writer, 2 * i + 1, 0, UNSIGNED_SHORT, chunk->indices, "SCALAR");
    }
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        uint64_t view = 2 * gltf->chunks.count + gltf->textures.count + i;
        uint64_t count = gltf->instances.sets.at[i].instances.count;
        begin_accessor(writer, view, 0, FLOAT, count, "VEC3");
        begin_accessor(writer, view, 12 * count, FLOAT, count, "VEC4");
        begin_accessor(writer, view, 28 * count, FLOAT, count, "VEC3");
    }
    linden_print(writer->json, "}]");
}

void linden_describe_gltf(const LindenGltf *gltf, LindenOutput *json)
{
    Writer writer = {.gltf = gltf, .json = json};
    linden_print(json,
                 "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Linden\"},\"buffers\":[{"
                 "\"byteLength\":%u}]",
                 gltf->size);
    if (gltf->instances.sets.count)
        linden_print(json, ",\"extensionsUsed\":[\"EXT_mesh_gpu_instancing\"],"
                           "\"extensionsRequired\":[\"EXT_mesh_gpu_instancing\"]");
    put_nodes(&writer, true);
    put_nodes(&writer, false);
    for (uint64_t i = 0; i < writer.items; i++)
        linden_print(json, i ? ",%u" : ",\"scene\":0,\"scenes\":[{\"name\":\"plant\",\"nodes\":[%u",
                     i);
    linden_print(json, "]}]");
    put_materials(&writer);
    if (gltf->textures.count)
        put_textures(&writer);
    put_views(&writer);
    put_accessors(&writer);
    linden_print(json, "}");
    linden_free(writer.paints.at);
    linden_free(writer.paint_index.slots);
}
