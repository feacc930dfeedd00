/* Binary glTF 2.0: one mesh with vertex colors.  The figure is meshed three times,
   to count it, for its vertices and for its indices, so nothing is held. */
#include "formats/formats.h"
#include "view/mesher.h"

#include <float.h>

enum { VERTEX_BYTES = 32, JSON_SIZE = 2048 };

typedef struct {
    LindenOutput *output;
    uint64_t vertices, indices, first_vertex;
    LindenBox box;
    bool translucent;
    char json[JSON_SIZE];
    size_t json_size;
} Glb;

static void put_word(LindenOutput *output, uint64_t word)
{
    const uint8_t bytes[] = {(uint8_t)word, (uint8_t)(word >> 8), (uint8_t)(word >> 16),
                             (uint8_t)(word >> 24)};
    linden_put(output, bytes, sizeof bytes);
}

static void put_vector(LindenOutput *output, LindenVector v)
{
    const float parts[] = {(float)v.x, (float)v.y, (float)v.z};
    uint32_t words[3];
    memcpy(words, parts, sizeof words);
    for (size_t i = 0; i < 3; i++)
        put_word(output, words[i]);
}

static void count_piece(void *data, const LindenMesh *piece, LindenColor color)
{
    Glb *glb = data;
    glb->vertices += piece->vertices.count;
    glb->indices += piece->indices.count;
    glb->translucent |= linden_channel(color, 3) < 255;
    for (size_t i = 0; i < piece->vertices.count; i++) {
        LindenVector p = piece->vertices.at[i].position;
        linden_box_add(&glb->box, (LindenVector){(float)p.x, (float)p.y, (float)p.z}, 0);
    }
    if (glb->vertices * VERTEX_BYTES + glb->indices * 4 > UINT32_MAX - 2 * JSON_SIZE)
        linden_exceed(
            glb->output->job,
            "the mesh is over the limit of a .glb file, 4 GB; use fewer steps or --sides");
}

static void put_vertices(void *data, const LindenMesh *piece, LindenColor color)
{
    const Glb *glb = data;
    uint64_t levels[4] = {[3] = (uint64_t)linden_channel(color, 3) * 257};
    for (unsigned c = 0; c < 3; c++)
        levels[c] = (uint64_t)lroundf(linden_to_linear(linden_channel(color, c)) * 65535);
    for (size_t i = 0; i < piece->vertices.count; i++) {
        put_vector(glb->output, piece->vertices.at[i].position);
        put_vector(glb->output, linden_unit(piece->vertices.at[i].normal));
        put_word(glb->output, levels[0] | levels[1] << 16);
        put_word(glb->output, levels[2] | levels[3] << 16);
    }
}

static void put_indices(void *data, const LindenMesh *piece, LindenColor color)
{
    (void)color;
    Glb *glb = data;
    for (size_t i = 0; i < piece->indices.count; i++)
        put_word(glb->output, glb->first_vertex + piece->indices.at[i]);
    glb->first_vertex += piece->vertices.count;
}

static void keep_json(LindenOutput *output, const char *bytes, size_t count)
{
    Glb *glb = output->data;
    memcpy(glb->json + glb->json_size, bytes, count);
    glb->json_size += count;
}

static void describe(Glb *glb)
{
    LindenOutput json;
    linden_output_stream(glb->output->job, &json, keep_json, glb);
    uint64_t vertex_bytes = glb->vertices * VERTEX_BYTES;
    linden_print(
        &json,
        "{\"asset\":{\"version\":\"2.0\",\"generator\":\"Linden\"},\"scene\":0,"
        "\"scenes\":[{\"nodes\":[0]}],\"nodes\":[{\"name\":\"plant\",\"mesh\":0}],"
        "\"meshes\":[{\"primitives\":[{\"attributes\":{\"POSITION\":0,\"NORMAL\":1,\"COLOR_0\":2},"
        "\"indices\":3,\"material\":0}]}],"
        "\"materials\":[{\"doubleSided\":true,\"alphaMode\":\"%s\","
        "\"pbrMetallicRoughness\":{\"metallicFactor\":0,\"roughnessFactor\":0.8}}],"
        "\"buffers\":[{\"byteLength\":%u}],",
        glb->translucent ? "BLEND" : "OPAQUE", vertex_bytes + 4 * glb->indices);
    linden_print(
        &json,
        "\"bufferViews\":[{\"buffer\":0,\"byteLength\":%u,\"byteStride\":%u,\"target\":34962},"
        "{\"buffer\":0,\"byteOffset\":%u,\"byteLength\":%u,\"target\":34963}],",
        vertex_bytes, (uint64_t)VERTEX_BYTES, vertex_bytes, 4 * glb->indices);
    const LindenBox *box = &glb->box;
    linden_print(
        &json,
        "\"accessors\":[{\"bufferView\":0,\"componentType\":5126,\"count\":%u,\"type\":\"VEC3\","
        "\"min\":[%12g,%12g,%12g],\"max\":[%12g,%12g,%12g]},"
        "{\"bufferView\":0,\"byteOffset\":12,\"componentType\":5126,\"count\":%u,\"type\":\"VEC3\"}"
        ","
        "{\"bufferView\":0,\"byteOffset\":24,\"componentType\":5123,\"normalized\":true,"
        "\"count\":%u,\"type\":\"VEC4\"},"
        "{\"bufferView\":1,\"componentType\":5125,\"count\":%u,\"type\":\"SCALAR\"}]}",
        glb->vertices, box->low.x, box->low.y, box->low.z, box->high.x, box->high.y, box->high.z,
        glb->vertices, glb->vertices, glb->indices);
    while (json.written % 4)
        linden_print(&json, " ");
    linden_output_commit(&json);
}

void linden_write_glb(const LindenExport *export)
{
    LindenOutput *output = export->output;
    Glb glb = {.output = output, .box = linden_no_extent().ink};
    linden_mesh_figure(export->framings, count_piece, &glb);
    if (!glb.vertices)
        linden_fail(output->job, "the figure has no surface to make a mesh of");
    if (!(linden_box_size(&glb.box) < FLT_MAX))
        linden_exceed(output->job,
                      "the figure's coordinates are over the limit of a .glb file's floats");
    describe(&glb);

    uint64_t binary = glb.vertices * VERTEX_BYTES + glb.indices * 4;
    linden_put(output, "glTF", 4);
    put_word(output, 2);
    put_word(output, 12 + 8 + glb.json_size + 8 + binary);
    put_word(output, glb.json_size);
    linden_put(output, "JSON", 4);
    linden_put(output, glb.json, glb.json_size);
    put_word(output, binary);
    linden_put(output, "BIN", 4);
    linden_mesh_figure(export->framings, put_vertices, &glb);
    linden_mesh_figure(export->framings, put_indices, &glb);
}
