/* Wavefront OBJ, with a material for each color in a companion file. */
#include "core/base/index.h"
#include "formats/formats.h"
#include "view/mesher.h"

typedef struct {
    const LindenExport *export;
    LindenText text;
    uint64_t vertices;
    LindenColor color;
    uint64_t material;
    LINDEN_ARRAY(LindenColor) colors;
    LindenIndex index;
} Obj;

static bool same_color(const void *data, size_t index)
{
    const Obj *obj = data;
    return obj->colors.at[index] == obj->color;
}

static void use_material(Obj *obj, LindenColor color)
{
    LindenJob *job = obj->export->output->job;
    obj->color = color;
    uint64_t number = linden_index_find(job, &obj->index, linden_mix(color), same_color, obj);
    if (number == obj->colors.count) {
        LINDEN_PUSH(job, obj->colors, color);
        linden_print(obj->export->companion,
                     "newmtl color%u\nKd %4f %4f %4f\nKs 0 0 0\nd %4f\nillum 1\n\n", number,
                     linden_level(color, 0), linden_level(color, 1), linden_level(color, 2),
                     linden_level(color, 3));
    }
    linden_queue(&obj->text, "usemtl color%u\n", number);
}

static void put_piece(void *data, const LindenMesh *piece, LindenColor color)
{
    Obj *obj = data;
    if (obj->export->companion && color != obj->color)
        use_material(obj, color);
    for (size_t i = 0; i < piece->vertices.count; i++) {
        const LindenVertex *v = &piece->vertices.at[i];
        linden_queue(&obj->text, "v %8g %8g %8g\nvn %4f %4f %4f\n", v->position.x, v->position.y,
                     v->position.z, v->normal.x, v->normal.y, v->normal.z);
    }
    for (size_t i = 0; i < piece->indices.count; i += 3) {
        uint64_t a = obj->vertices + piece->indices.at[i] + 1;
        uint64_t b = obj->vertices + piece->indices.at[i + 1] + 1;
        uint64_t c = obj->vertices + piece->indices.at[i + 2] + 1;
        linden_queue(&obj->text, "f %u//%u %u//%u %u//%u\n", a, a, b, b, c, c);
    }
    obj->vertices += piece->vertices.count;
}

void linden_write_obj(const LindenExport *export)
{
    Obj obj = {.export = export, .text = {.output = export->output}};
    if (export->companion) {
        const char *slash = strrchr(export->companion->name, '/');
        linden_print(export->output, "mtllib %s\n", slash ? slash + 1 : export->companion->name);
    }
    linden_print(export->output, "o plant\n");
    linden_mesh_figure(export->framings, put_piece, &obj);
    linden_text_end(&obj.text);
    if (!obj.vertices)
        linden_fail(export->output->job, "the figure has no surface to make a mesh of");
    linden_free(obj.colors.at);
    linden_free(obj.index.slots);
}
