/* Meshes and pictures pass through Scheme as bytevectors, on their way to becoming an asset. */
#include "guile/asset.h"

#include "organ/bend.h"
#include "organ/levels.h"
#include "organ/outline.h"
#include "organ/patches.h"
#include "organ/section.h"
#include "organ/texture.h"
#include "organ/wavefront.h"

#define CONTENTS(type, bytevector) ((const type *)SCM_BYTEVECTOR_CONTENTS(bytevector))
#define COUNT(type, bytevector) (SCM_BYTEVECTOR_LENGTH(bytevector) / sizeof(type))

static const char *const kinds[] = {"material", "organ", "section", "world"};

static const LindenAsset *asset_in(SCM object)
{
    return scm_is_false(object) ? NULL : (const LindenAsset *)SCM_SMOB_DATA(object);
}

static size_t free_asset(SCM object)
{
    if (asset_in(object))
        linden_free_chain(asset_in(object)->blocks);
    return 0;
}

static int print_asset(SCM object, SCM port, scm_print_state *state)
{
    (void)state;
    const LindenAsset *asset = asset_in(object);
    const char *name = asset->kind == LINDEN_ORGAN_ASSET ? ((const LindenOrgan *)asset)->name
                       : asset->kind == LINDEN_MATERIAL_ASSET
                           ? ((const LindenMaterial *)asset)->name
                           : "";
    scm_simple_format(
        port, scm_from_utf8_string(*name ? "#<~a ~a>" : "#<~a~a>"),
        scm_list_2(scm_from_utf8_string(kinds[asset->kind]), scm_from_utf8_string(name)));
    return 1;
}

LindenCallFrame *linden_begin_asset(void)
{
    linden_collect_if_due(0);
    return linden_begin_call();
}

SCM linden_end_asset(LindenCallFrame *call, LindenAsset *asset, LindenAssetKind kind,
                     SCM description, SCM needs)
{
    SCM object =
        scm_new_double_smob(linden_asset_tag, 0, SCM_UNPACK(description), SCM_UNPACK(needs));
    asset->kind = kind;
    asset->owner = SCM_UNPACK_POINTER(object);
    asset->blocks = linden_keep_all(&call->job);
    SCM_SET_SMOB_DATA(object, (scm_t_bits)asset);
    linden_end_call();
    return object;
}

SCM linden_assets_among(const LindenPrimitives *records)
{
    SCM table = SCM_BOOL_F;
    const LindenAsset *recent[2] = {NULL, NULL};
    for (const LindenPrimitive *p = records->at; p != records->at + records->count;
         p += linden_records(p)) {
        const LindenAsset *used[2] = {(const LindenAsset *)p->material, NULL};
        if (p->shape == LINDEN_ORGAN)
            used[1] = &LINDEN_ORGAN_TAIL(p)->organ->asset;
        else if (linden_is_in_limb(p))
            used[1] = (const LindenAsset *)LINDEN_LIMB_TAIL(p)->section;
        for (size_t k = 0; k < 2; k++) {
            if (!used[k] || used[k] == recent[k] || !used[k]->owner)
                continue;
            recent[k] = used[k];
            table = scm_is_true(table) ? table : scm_c_make_hash_table(7);
            scm_hashq_set_x(table, SCM_PACK_POINTER(used[k]->owner), SCM_BOOL_T);
        }
    }
    return table;
}

/* A symbol, or #f if OBJECT is no asset. */
static SCM asset_kind(SCM object)
{
    return SCM_SMOB_PREDICATE(linden_asset_tag, object)
               ? scm_from_utf8_symbol(kinds[asset_in(object)->kind])
               : SCM_BOOL_F;
}

static SCM asset_description(SCM object) { return SCM_SMOB_OBJECT_2(object); }

/* NAME is a bytevector of UTF-8 that is short enough. */
static void set_name(char to[LINDEN_NAME_SIZE], SCM name)
{
    memcpy(to, CONTENTS(char, name), COUNT(char, name));
}

static SCM mesh_to_scm(const LindenMesh *mesh)
{
    return scm_cons(
        linden_to_bytevector(mesh->vertices.at, mesh->vertices.count * sizeof(LindenVertex)),
        linden_to_bytevector(mesh->indices.at, mesh->indices.count * sizeof(uint32_t)));
}

static SCM end_mesh(const LindenMesh *mesh, SCM argument)
{
    SCM result = mesh_to_scm(mesh);
    scm_remember_upto_here_1(argument);
    linden_end_call();
    return result;
}

/* CONTOURS fit a box of about 1, which SIZE multiplies. */
static SCM outline_mesh(SCM contours, SCM size)
{
    LindenMesh mesh = {0};
    linden_fill_outline(&linden_begin_call()->job, CONTENTS(LindenVector, contours),
                        COUNT(LindenVector, contours), 1.0 / 24, &mesh);
    linden_mesh_map(&mesh, 0, &LINDEN_IDENTITY, true);
    for (size_t i = 0; i < mesh.vertices.count; i++)
        mesh.vertices.at[i].position =
            linden_times(mesh.vertices.at[i].position, scm_to_double(size));
    return end_mesh(&mesh, contours);
}

/* A picture is a list of its width, its height and its pixels. */
static LindenPicture picture_from_scm(SCM picture)
{
    return (LindenPicture){(uint8_t *)SCM_BYTEVECTOR_CONTENTS(scm_caddr(picture)),
                           scm_to_size_t(scm_car(picture)), scm_to_size_t(scm_cadr(picture))};
}

/* MAPPING is #t for a texture on each patch.  Otherwise one lies over all: as seen along z if it is
   #f, or in the frame that it holds.  What is clear in the picture STENCIL, if any, is cut out. */
static SCM patch_mesh(SCM points, SCM mapping, SCM stencil)
{
    LindenJob *job = &linden_begin_call()->job;
    LindenMesh mesh = {0};
    size_t side =
        linden_mesh_patches(job, CONTENTS(LindenVector, points), COUNT(LindenVector, points) / 16,
                            scm_is_true(stencil), &mesh);
    if (scm_is_false(mapping))
        linden_mesh_map(&mesh, 0, &LINDEN_IDENTITY, true);
    else if (scm_is_bytevector(mapping))
        linden_mesh_map(&mesh, 0, CONTENTS(LindenFrame, mapping), false);
    if (scm_is_false(stencil))
        return end_mesh(&mesh, points);
    LindenPicture picture = picture_from_scm(stencil);
    LindenMesh cut = {0};
    for (size_t first = 0; first < mesh.vertices.count; first += side * side)
        linden_cut_grid(job, &picture, mesh.vertices.at + first, side, side, &cut);
    return end_mesh(&cut, stencil);
}

static SCM read_png(SCM name, SCM bytes)
{
    LindenJob *job = &linden_begin_call()->job;
    char *text = scm_to_utf8_string(name);
    scm_dynwind_free(text);
    LindenPicture picture = linden_read_png(job, text, CONTENTS(char, bytes), COUNT(char, bytes));
    SCM result =
        scm_list_3(scm_from_size_t(picture.width), scm_from_size_t(picture.height),
                   linden_to_bytevector(picture.pixels, 4 * picture.width * picture.height));
    scm_remember_upto_here_1(bytes);
    linden_end_call();
    return result;
}

static SCM card_mesh(SCM description)
{
    LindenMesh mesh = {0};
    LindenPicture picture = picture_from_scm(description);
    linden_cut_card(&linden_begin_call()->job, &picture, &mesh);
    return end_mesh(&mesh, description);
}

static SCM spelling_to_scm(LindenSpelling text)
{
    return text.length ? scm_from_utf8_stringn(text.start, text.length) : SCM_BOOL_F;
}

/* Returns a line and a problem; or the library's name or #f, and pairs of a material's name and a
 * mesh. */
static SCM read_obj(SCM text)
{
    LindenObj obj = {0};
    SCM result = SCM_EOL;
    if (linden_read_obj(&linden_begin_call()->job, CONTENTS(char, text), COUNT(char, text), &obj)) {
        for (size_t i = obj.parts.count; i-- > 0;)
            if (obj.parts.at[i].mesh.indices.count)
                result = scm_acons(spelling_to_scm(obj.parts.at[i].material),
                                   mesh_to_scm(&obj.parts.at[i].mesh), result);
        result = scm_cons(spelling_to_scm(obj.library), result);
    } else {
        result = scm_list_2(scm_from_size_t(obj.line), scm_from_utf8_string(obj.problem));
    }
    scm_remember_upto_here_1(text);
    linden_end_call();
    return result;
}

/* BEND is #f, or a bytevector of a LindenBend. */
static SCM mesh_organ(SCM name, SCM description, SCM bend, SCM material)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenOrgan *organ = linden_zeroed(&call->job, 1, sizeof *organ);
    LindenMesh *mesh = &organ->levels->mesh;
    for (size_t i = 0; i < COUNT(LindenVertex, SCM_CAR(description)); i++)
        LINDEN_PUSH(&call->job, mesh->vertices, CONTENTS(LindenVertex, SCM_CAR(description))[i]);
    for (size_t i = 0; i < COUNT(uint32_t, SCM_CDR(description)); i++)
        LINDEN_PUSH(&call->job, mesh->indices, CONTENTS(uint32_t, SCM_CDR(description))[i]);
    if (scm_is_true(bend) && mesh->indices.count)
        linden_bend(mesh, CONTENTS(LindenBend, bend));
    scm_remember_upto_here_1(bend);
    set_name(organ->name, name);
    organ->asset.material = asset_in(material);
    linden_finish_mesh_organ(&call->job, organ);
    return linden_end_asset(call, &organ->asset, LINDEN_ORGAN_ASSET, SCM_BOOL_F, material);
}

/* PARTS are recorded ones. */
static SCM group_organ(SCM name, SCM parts)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenOrgan *organ = linden_zeroed(&call->job, 1, sizeof *organ);
    for (; scm_is_pair(parts); parts = SCM_CDR(parts))
        linden_append_records(&call->job, &organ->levels->records,
                              CONTENTS(LindenPrimitive, scm_caar(parts)),
                              COUNT(LindenPrimitive, scm_caar(parts)));
    set_name(organ->name, name);
    linden_finish_group(&call->job, organ);
    return linden_end_asset(call, &organ->asset, LINDEN_ORGAN_ASSET, SCM_BOOL_F,
                            linden_assets_among(&organ->levels->records));
}

static SCM make_section(SCM points, SCM open, SCM twists)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenSection *section = linden_zeroed(&call->job, 1, sizeof *section);
    linden_make_section(&call->job, section, CONTENTS(LindenVector, points),
                        COUNT(LindenVector, points), scm_is_true(open));
    section->twists = scm_is_true(twists);
    scm_remember_upto_here_1(points);
    return linden_end_asset(call, &section->asset, LINDEN_SECTION_ASSET, SCM_BOOL_F, SCM_BOOL_F);
}

static double number_at(SCM list, int index)
{
    return scm_to_double(scm_list_ref(list, scm_from_int(index)));
}

/* A marking is a list of its strokes, and the numbers that come before them. */
static void bake(LindenJob *job, LindenMaterial *material, SCM alist)
{
    SCM list = linden_setting(alist, "markings");
    LindenMarking *markings =
        linden_allocate(job, scm_to_size_t(scm_length(list)), sizeof *markings);
    SCM colors = linden_setting(alist, "colors");
    LindenDesign design = {.colors = CONTENTS(LindenColor, colors),
                           .color_count = COUNT(LindenColor, colors),
                           .bark = scm_is_true(linden_setting(alist, "bark?")),
                           .tinted = scm_is_true(linden_setting(alist, "tinted?")),
                           .mottle = (float)scm_to_double(linden_setting(alist, "mottle")),
                           .aspect = scm_to_double(linden_setting(alist, "aspect")),
                           .markings = markings};
    for (; scm_is_pair(list); list = SCM_CDR(list)) {
        SCM marking = SCM_CAR(list);
        markings[design.marking_count++] = (LindenMarking){(LindenColor)number_at(marking, 1),
                                                           (float)number_at(marking, 2),
                                                           (float)number_at(marking, 3),
                                                           (float)number_at(marking, 4),
                                                           CONTENTS(LindenStroke, SCM_CAR(marking)),
                                                           COUNT(LindenStroke, SCM_CAR(marking))};
    }
    LindenPicture picture;
    if (scm_is_true(linden_setting(alist, "picture"))) {
        picture = picture_from_scm(linden_setting(alist, "picture"));
        design.picture = &picture;
    }
    material->color = design.color_count ? *design.colors : 0;
    if (design.picture || design.bark || design.marking_count || design.color_count > 1)
        linden_bake(job, material, &design);
    linden_free(markings);
}

static SCM make_material(SCM alist, SCM description)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenMaterial *material = linden_allocate(&call->job, 1, sizeof *material);
    *material = (LindenMaterial){
        .underside = scm_to_uint32(linden_setting(alist, "underside")),
        .gloss = (float)scm_to_double(linden_setting(alist, "gloss")),
        .translucency = (float)scm_to_double(linden_setting(alist, "translucency")),
        .variation = (float)scm_to_double(linden_setting(alist, "variation")),
        .tiled = scm_is_true(linden_setting(alist, "tiled?")),
        .tile = scm_to_double(linden_setting(alist, "tile")),
        .stretch = scm_to_double(linden_setting(alist, "stretch"))};
    set_name(material->name, linden_setting(alist, "name"));
    bake(&call->job, material, alist);
    scm_remember_upto_here_1(alist);
    return linden_end_asset(call, &material->asset, LINDEN_MATERIAL_ASSET, description, SCM_BOOL_F);
}

void linden_init_assets(void)
{
    linden_asset_tag = scm_make_smob_type("asset", 0);
    scm_set_smob_free(linden_asset_tag, free_asset);
    scm_set_smob_print(linden_asset_tag, print_asset);
    LINDEN_DEFINE("%asset-kind", 1, 0, asset_kind);
    LINDEN_DEFINE("%asset-description", 1, 0, asset_description);
    LINDEN_DEFINE("%outline-mesh", 2, 0, outline_mesh);
    LINDEN_DEFINE("%patch-mesh", 3, 0, patch_mesh);
    LINDEN_DEFINE("%card-mesh", 1, 0, card_mesh);
    LINDEN_DEFINE("%read-png", 2, 0, read_png);
    LINDEN_DEFINE("%read-obj", 1, 0, read_obj);
    LINDEN_DEFINE("%mesh-organ", 4, 0, mesh_organ);
    LINDEN_DEFINE("%group-organ", 2, 0, group_organ);
    LINDEN_DEFINE("%make-section", 3, 0, make_section);
    LINDEN_DEFINE("%make-material", 2, 0, make_material);
}
