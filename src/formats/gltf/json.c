/* Each part of a level, and each set of instances, is a node with a mesh of the same number.  The
   bones' nodes follow.  A level is a scene, and has bones of its own since scenes cannot share. */
#include "formats/gltf/json.h"

#include "formats/gltf/vertex.h"

#include <stdio.h>

typedef struct {
    uint64_t key[5];
    LindenPartStyle style;
    bool tinted; /* by its color, as the vertices are white */
} Paint;

typedef struct {
    const char *name;
    const LindenChunk *first;
    const LindenInstanceSet *set; /* or null */
} Part;

typedef struct {
    const LindenGltf *gltf;
    LindenOutput *json;
    LINDEN_ARRAY(Part) parts;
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

/* Engines know a level of detail by the end of its name. */
static void put_level_name(const Writer *writer, const char *name, size_t level)
{
    char text[LINDEN_NAME_SIZE + 32];
    snprintf(text, sizeof text, "%s_LOD%zu", name, level);
    put_name(writer->json, writer->gltf->levels > 1 ? text : name);
}

/* Meshes */

/* The first chunk of SHAPE.  A file with shapes has one level. */
static const LindenChunk *first_chunk(const LindenGltf *gltf, size_t shape)
{
    size_t low = 0;
    for (size_t high = gltf->chunks.count; low < high;)
        if (gltf->chunks.at[(low + high) / 2].shape < shape)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    return gltf->chunks.at + low;
}

static bool is_in_part(const Part *part, const LindenChunk *chunk)
{
    return chunk->level == part->first->level &&
           (part->set || strcmp(chunk->style.part, part->name) == 0);
}

static void find_parts(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    for (const LindenChunk *chunk = gltf->chunks.at; chunk < first_chunk(gltf, 1); chunk++) {
        size_t i = 0;
        while (i < writer->parts.count && !is_in_part(&writer->parts.at[i], chunk))
            i++;
        if (i == writer->parts.count)
            LINDEN_PUSH(gltf->job, writer->parts, (Part){chunk->style.part, chunk, NULL});
    }
    for (size_t i = 0; i < gltf->instances.sets.count; i++) {
        const LindenInstanceSet *set = &gltf->instances.sets.at[i];
        LINDEN_PUSH(gltf->job, writer->parts,
                    (Part){gltf->instances.prototypes.at[*set->key].style.part,
                           first_chunk(gltf, *set->key + 1), set});
    }
}

static uint64_t paint_for(Writer *writer, LindenPartStyle style, const LindenInstanceSet *set)
{
    bool tinted = set && !set->plain;
    if (tinted)
        style.color = linden_instance_color(set);
    bool named = style.material && *style.material->name;
    Paint paint = {
        {linden_texture_key(&style), named ? 0 : (uintptr_t)style.part, 2U * style.sheet + tinted,
         tinted ? style.color : linden_channel(style.color, 3) < 255, linden_real(style.cutoff)},
        style,
        tinted};
    return LINDEN_FIND_KEY(writer->json->job, writer->paint_index, writer->paints, paint);
}

static void put_primitive(Writer *writer, const Part *part, const LindenChunk *chunk)
{
    uint64_t accessor = chunk->accessor;
    LINDEN_EACH_ATTRIBUTE (attribute, chunk->extras) {
        linden_print(writer->json, "%s\"%s\":%u",
                     accessor == chunk->accessor ? "{\"attributes\":{" : ",", attribute->name,
                     accessor);
        accessor++;
    }
    linden_print(writer->json, "},\"indices\":%u,\"material\":%u}", accessor,
                 paint_for(writer, chunk->style, part->set));
}

static void put_meshes(Writer *writer)
{
    const LindenChunk *end = writer->gltf->chunks.at + writer->gltf->chunks.count;
    begin_array(writer, "meshes");
    for (const Part *part = writer->parts.at; part != writer->parts.at + writer->parts.count;
         part++) {
        begin_item(writer);
        put_level_name(writer, part->name, part->first->level);
        for (const LindenChunk *chunk = part->first;
             chunk < end && chunk->shape == part->first->shape; chunk++)
            if (is_in_part(part, chunk)) {
                linden_print(writer->json, chunk == part->first ? ",\"primitives\":[" : ",");
                put_primitive(writer, part, chunk);
            }
        linden_print(writer->json, "]}");
    }
    linden_print(writer->json, "]");
}

/* Nodes */

static uint64_t bone_node(const Writer *writer, size_t level, size_t bone)
{
    return writer->parts.count + level * writer->gltf->skeleton->bones.count + bone;
}

static void put_part_node(Writer *writer, const Part *part)
{
    const LindenGltf *gltf = writer->gltf;
    begin_item(writer);
    put_level_name(writer, part->name, part->first->level);
    linden_print(writer->json, ",\"mesh\":%u", writer->items - 1);
    if (gltf->skeleton)
        linden_print(writer->json, ",\"skin\":%u", (uint64_t)part->first->level);
    if (part->set) {
        uint64_t first = gltf->set_accessors + 3 * (uint64_t)(part->set - gltf->instances.sets.at);
        linden_print(writer->json,
                     ",\"extensions\":{\"EXT_mesh_gpu_instancing\":{\"attributes\":{"
                     "\"TRANSLATION\":%u,\"ROTATION\":%u,\"SCALE\":%u}}}",
                     first, first + 1, first + 2);
    }
    linden_print(writer->json, "}");
}

static void put_bone_node(Writer *writer, size_t level, size_t number)
{
    const LindenSkeleton *skeleton = writer->gltf->skeleton;
    const LindenBone *bone = &skeleton->bones.at[number];
    char name[32] = "ground";
    if (number)
        snprintf(name, sizeof name, "bone%zu", number);
    begin_item(writer);
    put_level_name(writer, name, level);
    LindenVector offset = linden_minus(bone->pivot, skeleton->bones.at[bone->parent].pivot);
    linden_print(writer->json, ",\"translation\":[%9g,%9g,%9g]", offset.x, offset.y, offset.z);
    size_t children = 0;
    for (size_t child = number + 1; child < skeleton->bones.count; child++)
        if (skeleton->bones.at[child].parent == number)
            linden_print(writer->json, children++ ? ",%u" : ",\"children\":[%u",
                         bone_node(writer, level, child));
    linden_print(writer->json, children ? "]}" : "}");
}

static void put_nodes(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, "nodes");
    for (size_t i = 0; i < writer->parts.count; i++)
        put_part_node(writer, &writer->parts.at[i]);
    for (size_t level = 0; gltf->skeleton && level < gltf->levels; level++)
        for (size_t bone = 0; bone < gltf->skeleton->bones.count; bone++)
            put_bone_node(writer, level, bone);
    linden_print(writer->json, "]");
}

static void put_scenes(Writer *writer)
{
    linden_print(writer->json, ",\"scene\":0");
    begin_array(writer, "scenes");
    for (size_t level = 0; level < writer->gltf->levels; level++) {
        begin_item(writer);
        put_level_name(writer, "plant", level);
        for (uint64_t i = 0, count = 0; i < writer->parts.count; i++)
            if (writer->parts.at[i].first->level == level)
                linden_print(writer->json, count++ ? ",%u" : ",\"nodes\":[%u", i);
        if (writer->gltf->skeleton)
            linden_print(writer->json, ",%u", bone_node(writer, level, 0));
        linden_print(writer->json, "]}");
    }
    linden_print(writer->json, "]");
}

static void put_skins(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, "skins");
    for (size_t level = 0; level < gltf->levels; level++) {
        begin_item(writer);
        put_level_name(writer, "skeleton", level);
        linden_print(writer->json, ",\"inverseBindMatrices\":%u", gltf->skeleton_accessors);
        for (size_t bone = 0; bone < gltf->skeleton->bones.count; bone++)
            linden_print(writer->json, bone ? ",%u" : ",\"joints\":[%u",
                         bone_node(writer, level, bone));
        linden_print(writer->json, "]}");
    }
    linden_print(writer->json, "]");
}

static void put_animations(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    uint64_t times = gltf->skeleton_accessors + 1;
    begin_array(writer, "animations");
    for (size_t level = 0; level < gltf->levels; level++) {
        begin_item(writer);
        put_level_name(writer, "sway", level);
        for (uint64_t bone = 1; bone < gltf->skeleton->bones.count; bone++)
            linden_print(writer->json, "%s{\"input\":%u,\"output\":%u}",
                         bone == 1 ? ",\"samplers\":[" : ",", times, times + bone);
        for (uint64_t bone = 1; bone < gltf->skeleton->bones.count; bone++)
            linden_print(
                writer->json, "%s{\"sampler\":%u,\"target\":{\"node\":%u,\"path\":\"rotation\"}}",
                bone == 1 ? "],\"channels\":[" : ",", bone - 1, bone_node(writer, level, bone));
        linden_print(writer->json, "]}");
    }
    linden_print(writer->json, "]");
}

/* Materials */

/* Puts the property NAME if STYLE has such a texture: its colors, or its NORMALS. */
static void put_texture(const Writer *writer, const char *name, const LindenPartStyle *style,
                        bool normals)
{
    const LindenGltf *gltf = writer->gltf;
    for (uint64_t i = 0; i < gltf->images.count; i++)
        if (gltf->images.at[i].key[0] == linden_texture_key(style) &&
            gltf->images.at[i].key[1] == normals)
            linden_print(writer->json, ",\"%s\":{\"index\":%u}", name, i);
}

static void put_materials(Writer *writer)
{
    const double roughest = 0.9;
    const double smoothed_by_gloss = 0.65;
    LindenOutput *json = writer->json;
    begin_array(writer, "materials");
    for (const Paint *paint = writer->paints.at; paint < writer->paints.at + writer->paints.count;
         paint++) {
        const LindenPartStyle *style = &paint->style;
        const LindenMaterial *material = style->material ? style->material : &linden_bare;
        begin_item(writer);
        put_name(json, *material->name ? material->name : style->part);
        linden_print(json, ",\"doubleSided\":%s", style->sheet ? "true" : "false");
        if (style->cutoff > 0)
            linden_print(json, ",\"alphaMode\":\"MASK\",\"alphaCutoff\":%3f",
                         (double)style->cutoff);
        else
            linden_print(json, ",\"alphaMode\":\"%s\"",
                         linden_channel(style->color, 3) < 255 ? "BLEND" : "OPAQUE");
        put_texture(writer, "normalTexture", style, true);
        linden_print(json,
                     ",\"pbrMetallicRoughness\":{\"metallicFactor\":0,\"roughnessFactor\":%3f",
                     roughest - smoothed_by_gloss * material->gloss);
        if (paint->tinted)
            linden_print(json, ",\"baseColorFactor\":[%5f,%5f,%5f,%5f]",
                         (double)linden_tint(style, 0), (double)linden_tint(style, 1),
                         (double)linden_tint(style, 2), linden_channel(style->color, 3) / 255.0);
        put_texture(writer, "baseColorTexture", style, false);
        linden_print(json, "}}");
    }
    linden_print(json, "]");
}

static void put_textures(Writer *writer)
{
    const uint64_t clamp_to_edge = 33071;
    const LindenGltf *gltf = writer->gltf;
    linden_print(writer->json, ",\"samplers\":[{\"wrapS\":%u,\"wrapT\":%u},{}]", clamp_to_edge,
                 clamp_to_edge);
    begin_array(writer, "textures");
    for (uint64_t i = 0; i < gltf->images.count; i++) {
        begin_item(writer);
        linden_print(writer->json, "\"source\":%u,\"sampler\":%u}", i,
                     (uint64_t)gltf->images.at[i].material->tiled);
    }
    linden_print(writer->json, "]");
    begin_array(writer, "images");
    for (size_t i = 0; i < gltf->images.count; i++) {
        const LindenGltfImage *image = &gltf->images.at[i];
        char name[LINDEN_NAME_SIZE + 32];
        snprintf(name, sizeof name, "%s%s",
                 *image->material->name ? image->material->name : "texture",
                 image->key[1] ? " normals" : "");
        begin_item(writer);
        put_name(writer->json, name);
        linden_print(writer->json, ",\"mimeType\":\"image/png\",\"bufferView\":%u}", image->view);
    }
    linden_print(writer->json, "]");
}

/* The buffer */

static void put_views(Writer *writer)
{
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, "bufferViews");
    for (const LindenBufferView *view = gltf->views.at; view < gltf->views.at + gltf->views.count;
         view++) {
        begin_item(writer);
        linden_print(writer->json, "\"buffer\":0,\"byteOffset\":%u,\"byteLength\":%u", view->offset,
                     view->size);
        if (view->stride)
            linden_print(writer->json, ",\"byteStride\":%u", view->stride);
        if (view->target != LINDEN_GLTF_DATA)
            linden_print(writer->json, ",\"target\":%u", (uint64_t)view->target);
        linden_print(writer->json, "}");
    }
    linden_print(writer->json, "]");
}

static void put_accessors(Writer *writer)
{
    static const char *const types[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    const LindenGltf *gltf = writer->gltf;
    begin_array(writer, "accessors");
    for (const LindenAccessor *at = gltf->accessors.at;
         at < gltf->accessors.at + gltf->accessors.count; at++) {
        begin_item(writer);
        linden_print(
            writer->json,
            "\"bufferView\":%u,\"byteOffset\":%u,\"componentType\":%u,\"count\":%u,\"type\":\"%s\"",
            at->view, at->offset, (uint64_t)at->component, at->count, types[at->width]);
        const LindenBox *box = &at->box;
        if (at->bounded && at->width == 1)
            linden_print(writer->json, ",\"min\":[%12g],\"max\":[%12g]", box->low.x, box->high.x);
        else if (at->bounded)
            linden_print(writer->json, ",\"min\":[%12g,%12g,%12g],\"max\":[%12g,%12g,%12g]",
                         box->low.x, box->low.y, box->low.z, box->high.x, box->high.y, box->high.z);
        linden_print(writer->json, at->normalized ? ",\"normalized\":true}" : "}");
    }
    linden_print(writer->json, "]");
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
    find_parts(&writer);
    put_meshes(&writer);
    put_nodes(&writer);
    put_scenes(&writer);
    if (gltf->skeleton)
        put_skins(&writer);
    if (gltf->skeleton && gltf->skeleton->bones.count > 1)
        put_animations(&writer);
    put_materials(&writer);
    if (gltf->images.count)
        put_textures(&writer);
    put_views(&writer);
    put_accessors(&writer);
    linden_print(json, "}");
    LINDEN_FREE_EACH(writer.parts.at, writer.paints.at, writer.paint_index.slots);
}
