/* Wavefront OBJ, an object for each part, with its materials in a companion file and their textures
   in others.  The figure is played once for each part, so that the part is in one place. */
#include "core/base/index.h"
#include "formats/formats.h"
#include "game/levels.h"
#include "mesh/budget.h"

#include <stdio.h>

typedef struct {
    char text[LINDEN_NAME_SIZE + 16];
} Name;

typedef struct {
    uint64_t key[2];
    Name *name; /* apart, since queued text must stay where it is */
} Entry;

typedef struct {
    uint64_t key[1];
    LindenPartStyle style;
} Texture;

typedef struct {
    LindenMeshSink sink;
    const LindenExport *export;
    LindenOutput *library; /* or null */
    LindenText text;
    uint64_t vertices;
    LINDEN_ARRAY(const char *) parts;
    size_t part;
    bool begun;
    LINDEN_ARRAY(Entry) materials;
    LINDEN_ARRAY(Texture) textures;
    LindenIndex material_index, texture_index;
    size_t material;
} Obj;

/* A space would end a name, # begin a comment, and a backslash join two lines. */
static Name as_word(const char *text)
{
    Name name = {{0}};
    for (size_t i = 0; text[i]; i++)
        name.text[i] =
            (char)((unsigned char)text[i] <= ' ' || text[i] == '#' || text[i] == '\\' ? '_'
                                                                                      : text[i]);
    return name;
}

static const char *base_name(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* Returns a block with the name of the file for the texture NUMBER, or for its KIND of map. */
static char *texture_file(const Obj *obj, const char *kind, size_t number)
{
    enum { ROOM = 32 };
    const char *library = obj->export->library;
    size_t stem = strlen(library) - strlen(".mtl");
    char *file = linden_allocate(obj->library->job, stem + ROOM, 1);
    snprintf(file, stem + ROOM, "%.*s-%s%zu.png", (int)stem, library, kind, number + 1);
    return file;
}

static void name_map(const Obj *obj, const char *statement, const char *kind, size_t number)
{
    char *file = texture_file(obj, kind, number);
    linden_print(obj->library, "%s %s\n", statement, base_name(file));
    linden_free(file);
}

static void name_texture(Obj *obj, const LindenPartStyle *style)
{
    Texture like = {{linden_texture_key(style)}, *style};
    size_t number = LINDEN_FIND_KEY(obj->library->job, obj->texture_index, obj->textures, like);
    name_map(obj, "map_Kd", "texture", number);
    if (style->cutoff > 0)
        name_map(obj, "map_d", "texture", number);
    if (style->material->relief)
        name_map(obj, "norm", "normals", number);
}

static void put_map(const Obj *obj, const char *kind, size_t number,
                    void (*put)(LindenOutput *output, const LindenPartStyle *style))
{
    char *file = texture_file(obj, kind, number);
    LindenOutput *output = linden_output_companion(obj->library, file);
    put(output, &obj->textures.at[number].style);
    linden_output_finish(output);
    linden_free(file);
}

static void put_textures(const Obj *obj)
{
    for (size_t i = 0; i < obj->textures.count; i++) {
        put_map(obj, "texture", i, linden_put_texture);
        if (obj->textures.at[i].style.material->relief)
            put_map(obj, "normals", i, linden_put_normal_map);
    }
}

static void use_material(Obj *obj, const LindenPartStyle *style)
{
    LindenOutput *library = obj->library;
    const LindenMaterial *material = style->material;
    size_t known = obj->materials.count;
    Entry entry = {{(uintptr_t)material, style->color}, NULL};
    size_t number = LINDEN_FIND_KEY(library->job, obj->material_index, obj->materials, entry);
    if (number == obj->material)
        return;
    obj->material = number;
    Name *name = obj->materials.at[number].name;
    if (number == known) {
        name = obj->materials.at[number].name = linden_allocate(library->job, 1, sizeof *name);
        *name = as_word(material && *material->name ? material->name : "color");
        linden_print(library, "\nnewmtl %s.%u\nKd", name->text, (uint64_t)number);
        for (unsigned c = 0; c < 3; c++)
            linden_print(library, " %4f", (double)linden_from_linear(linden_tint(style, c)) / 255);
        double gloss = material ? material->gloss : 0;
        linden_print(library, "\nKs %3f %3f %3f\nNs %1f\nd %4f\nillum %s\n", gloss / 2, gloss / 2,
                     gloss / 2, 10 + 400 * gloss, linden_level(style->color, 3),
                     material ? "2" : "1");
        if (material && material->texels)
            name_texture(obj, style);
    }
    linden_queue(&obj->text, "usemtl %s.%u\n", name->text, (uint64_t)number);
}

/* Notes STYLE's part, if it is new. */
static bool is_in_this_pass(Obj *obj, const LindenPartStyle *style)
{
    size_t part = 0;
    while (part < obj->parts.count && strcmp(obj->parts.at[part], style->part) != 0)
        part++;
    if (part == obj->parts.count)
        LINDEN_PUSH(obj->text.output->job, obj->parts, style->part);
    return part == obj->part;
}

static void put_piece(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style)
{
    Obj *obj = (Obj *)sink;
    /* Cards come from no primitive, so they have not been claimed. */
    if (style->cutoff > 0 && !is_in_this_pass(obj, style))
        return;
    if (!obj->begun)
        linden_print(obj->text.output, "o %s\n", as_word(style->part).text);
    obj->begun = true;
    if (obj->library)
        use_material(obj, style);
    for (const LindenVertex *v = piece->vertices.at; v < piece->vertices.at + piece->vertices.count;
         v++)
        linden_queue(&obj->text, "v %8g %8g %8g\nvn %4f %4f %4f\nvt %4f %4f\n", v->position.x,
                     v->position.y, v->position.z, v->normal.x, v->normal.y, v->normal.z,
                     (double)v->u, (double)v->v);
    for (size_t i = 0; i < piece->indices.count; i += 3) {
        uint64_t a = obj->vertices + piece->indices.at[i] + 1;
        uint64_t b = obj->vertices + piece->indices.at[i + 1] + 1;
        uint64_t c = obj->vertices + piece->indices.at[i + 2] + 1;
        linden_queue(&obj->text, "f %u/%u/%u %u/%u/%u %u/%u/%u\n", a, a, a, b, b, b, c, c, c);
    }
    obj->vertices += piece->vertices.count;
}

static bool claim_for_another_pass(LindenMeshSink *sink, const LindenPrimitive *primitive,
                                   const LindenPartStyle *style)
{
    return !linden_is_group(primitive) && !is_in_this_pass((Obj *)sink, style);
}

void linden_write_obj(const LindenExport *export)
{
    const LindenFraming *framing = export->framings;
    /* A stream has no textures beside it, for cards to show. */
    LindenLevels *levels =
        linden_make_levels(framing, &framing->settings->triangles, export->library);
    if (!export->library && levels->at->fineness.least > 0)
        export->report->lost_part = linden_lost_part(framing, &levels->at->fineness);
    Obj obj = {.sink = {.take = put_piece, .claim = claim_for_another_pass},
               .export = export,
               .text = {.output = export->output}};
    if (export->library) {
        obj.library = linden_output_companion(export->output, export->library);
        linden_print(export->output, "mtllib %s\n", base_name(export->library));
    }
    do {
        obj.begun = false;
        obj.material = SIZE_MAX;
        linden_mesh_level(levels, 0, &obj.sink);
        linden_text_end(&obj.text);
    } while (++obj.part < obj.parts.count);
    linden_need_surface(export->output->job, obj.vertices);
    put_textures(&obj);
    linden_levels_free(levels);
    for (size_t i = 0; i < obj.materials.count; i++)
        linden_free(obj.materials.at[i].name);
    LINDEN_FREE_EACH((void *)obj.parts.at, obj.materials.at, obj.textures.at,
                     obj.material_index.slots, obj.texture_index.slots);
}
