/* A mesh passes through Scheme as a pair of bytevectors, on its way to becoming an organ. */
#include "guile/organ.h"

#include "guile/asset.h"
#include "guile/figure.h"
#include "guile/material.h"
#include "organ/bend.h"
#include "organ/file/wavefront.h"
#include "organ/levels.h"
#include "organ/outline.h"
#include "organ/patches.h"
#include "organ/section.h"
#include "organ/solid/inflate.h"
#include "organ/solid/spread.h"
#include "organ/solid/turned.h"
#include "organ/stencil.h"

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

static LindenMesh mesh_from_scm(LindenJob *job, SCM description)
{
    return linden_mesh_of(job, LINDEN_CONTENTS(LindenVertex, SCM_CAR(description)),
                          LINDEN_COUNT(LindenVertex, SCM_CAR(description)),
                          LINDEN_CONTENTS(uint32_t, SCM_CDR(description)),
                          LINDEN_COUNT(uint32_t, SCM_CDR(description)));
}

/* Each of PATHS is a pair of its points, and whether its rule is even-odd.  They fit a box of about
   1, which SIZE multiplies. */
static SCM outline_mesh(SCM paths, SCM size)
{
    const double longest_edge = 1.0 / 24;
    LindenJob *job = &linden_begin_call()->job;
    LindenFilledPath *own = linden_allocate(job, scm_to_size_t(scm_length(paths)), sizeof *own);
    size_t count = 0;
    for (SCM rest = paths; scm_is_pair(rest); rest = SCM_CDR(rest))
        own[count++] = (LindenFilledPath){LINDEN_CONTENTS(LindenVector, scm_caar(rest)),
                                          LINDEN_COUNT(LindenVector, scm_caar(rest)),
                                          scm_is_true(scm_cdar(rest))};
    LindenMesh mesh = {0};
    linden_fill_outline(job, own, count, longest_edge, &mesh);
    linden_mesh_map(&mesh, 0, &LINDEN_IDENTITY, true);
    for (size_t i = 0; i < mesh.vertices.count; i++)
        mesh.vertices.at[i].position =
            linden_times(mesh.vertices.at[i].position, scm_to_double(size));
    return end_mesh(&mesh, paths);
}

/* MAPPING is #t for a texture on each patch.  Otherwise one lies over all: as seen along z if it is
   #f, or in the frame that it holds. */
static SCM patch_mesh(SCM points, SCM mapping)
{
    LindenMesh mesh = {0};
    linden_mesh_patches(&linden_begin_call()->job, LINDEN_CONTENTS(LindenVector, points),
                        LINDEN_COUNT(LindenVector, points) / 16, &mesh);
    if (scm_is_false(mapping))
        linden_mesh_map(&mesh, 0, &LINDEN_IDENTITY, true);
    else if (scm_is_bytevector(mapping))
        linden_mesh_map(&mesh, 0, LINDEN_CONTENTS(LindenFrame, mapping), false);
    return end_mesh(&mesh, points);
}

/* PROFILE has a point (RADIUS HEIGHT 0) for each of its own. */
static SCM turned_mesh(SCM profile, SCM ribs, SCM depth, SCM lobed)
{
    LindenMesh mesh = {0};
    linden_turn_profile(
        &linden_begin_call()->job, LINDEN_CONTENTS(LindenVector, profile),
        LINDEN_COUNT(LindenVector, profile),
        (LindenFluting){scm_to_uint(ribs), scm_to_double(depth), scm_is_true(lobed)}, &mesh);
    return end_mesh(&mesh, profile);
}

static SCM inflate_mesh(SCM description, SCM thickness)
{
    LindenJob *job = &linden_begin_call()->job;
    LindenMesh mesh = mesh_from_scm(job, description);
    linden_inflate(job, &mesh, scm_to_double(thickness));
    return end_mesh(&mesh, description);
}

static SCM card_mesh(SCM aspect)
{
    LindenMesh mesh = {0};
    linden_card_mesh(&linden_begin_call()->job, scm_to_double(aspect), &mesh);
    return end_mesh(&mesh, aspect);
}

static SCM cut_mesh(SCM description, SCM stencil)
{
    LindenJob *job = &linden_begin_call()->job;
    LindenMesh mesh = mesh_from_scm(job, description);
    LindenPicture picture = linden_picture_from_scm(stencil);
    linden_cut_out(job, &mesh, &picture);
    return end_mesh(&mesh, scm_cons(description, stencil));
}

/* MAPPING lists the factors for u and v, and what is then added to each. */
static SCM remap_mesh(SCM description, SCM mapping)
{
    LindenMesh mesh = mesh_from_scm(&linden_begin_call()->job, description);
    const float *numbers = LINDEN_CONTENTS(float, mapping);
    for (LindenVertex *v = mesh.vertices.at; v != mesh.vertices.at + mesh.vertices.count; v++) {
        v->u = v->u * numbers[0] + numbers[2];
        v->v = v->v * numbers[1] + numbers[3];
    }
    return end_mesh(&mesh, scm_cons(description, mapping));
}

/* Returns the list MESHES with the point BASE at the origin and TIP on the y axis, times SCALE. */
static SCM stand_meshes(SCM meshes, SCM base, SCM tip, SCM scale)
{
    LindenJob *job = &linden_begin_call()->job;
    size_t count = scm_to_size_t(scm_length(meshes));
    LindenMesh *own = linden_allocate(job, count, sizeof *own);
    for (size_t i = 0; i < count; i++, meshes = SCM_CDR(meshes))
        own[i] = mesh_from_scm(job, SCM_CAR(meshes));
    linden_stand(own, count, linden_vector_from_scm(base), linden_vector_from_scm(tip),
                 scm_to_double(scale));
    SCM result = SCM_EOL;
    while (count--)
        result = scm_cons(mesh_to_scm(&own[count]), result);
    linden_end_call();
    return result;
}

static SCM spelling_to_scm(LindenSpelling text)
{
    return text.length ? scm_from_utf8_stringn(text.start, text.length) : SCM_BOOL_F;
}

static SCM part_to_scm(const LindenObjPart *part)
{
    return scm_list_3(spelling_to_scm(part->material), mesh_to_scm(&part->mesh),
                      part->palette.pixels ? linden_picture_to_scm(part->palette) : SCM_BOOL_F);
}

/* Returns a line and a problem.  Or else the list of what the mtllib lines say, followed by a list
   for each part: its material's name, its mesh and its palette. */
static SCM read_obj(SCM text)
{
    LindenObj obj = {0};
    SCM result = SCM_EOL;
    if (linden_read_obj(&linden_begin_call()->job, LINDEN_CONTENTS(char, text),
                        LINDEN_COUNT(char, text), &obj)) {
        for (size_t i = obj.parts.count; i-- > 0;)
            if (obj.parts.at[i].mesh.indices.count)
                result = scm_cons(part_to_scm(&obj.parts.at[i]), result);
        SCM libraries = SCM_EOL;
        for (size_t i = obj.libraries.count; i-- > 0;)
            libraries = scm_cons(spelling_to_scm(obj.libraries.at[i]), libraries);
        result = scm_cons(libraries, result);
    } else {
        result = scm_list_2(scm_from_size_t(obj.line), scm_from_utf8_string(obj.problem));
    }
    scm_remember_upto_here_1(text);
    linden_end_call();
    return result;
}

/* BEND is #f, or a bytevector of a LindenBend. */
static void make_organ(LindenJob *job, LindenOrgan *organ, SCM name, SCM description, SCM bend)
{
    LindenMesh *mesh = &organ->levels->mesh;
    *mesh = mesh_from_scm(job, description);
    if (scm_is_true(bend) && mesh->indices.count)
        linden_bend(mesh, LINDEN_CONTENTS(LindenBend, bend));
    scm_remember_upto_here_2(description, bend);
    linden_set_name(organ->name, name);
    linden_finish_mesh_organ(job, organ);
}

/* BENDS is #f, or a list: the organ's own, and those of its variants.  OPEN is given if it is
   known whether the mesh has a rim. */
static SCM mesh_organ(SCM name, SCM description, SCM bends, SCM material, SCM open)
{
    LindenCallFrame *call = linden_begin_asset();
    bends = scm_is_true(bends) ? bends : scm_list_1(SCM_BOOL_F);
    size_t count = scm_to_size_t(scm_length(bends));
    LindenOrgan *organs = linden_zeroed(&call->job, count, sizeof *organs);
    organs->sheet = scm_is_eq(open, SCM_BOOL_T);
    for (size_t i = 0; i < count; i++, bends = SCM_CDR(bends))
        make_organ(&call->job, &organs[i], name, description, SCM_CAR(bends));
    const LindenAsset **variants = linden_allocate(&call->job, count, sizeof(LindenAsset *));
    for (size_t i = 1; i < count; i++)
        variants[i - 1] = &organs[i].asset;
    organs->asset.variants = variants;
    organs->asset.variant_count = count - 1;
    organs->asset.material = linden_asset_of(material);
    SCM organ = linden_end_asset(call, &organs->asset, LINDEN_ORGAN_ASSET, SCM_BOOL_F, material);
    /* Whatever holds a variant must keep the organ alive. */
    for (size_t i = 1; i < count; i++)
        organs[i].asset = organs->asset;
    return organ;
}

/* Returns a list of lists: the point, the normal, the way up, and the share of the way to the tip.
   Returns #f for a group. */
static SCM surface_places(SCM object, SCM count, SCM rows, SCM from, SCM to)
{
    const LindenOrgan *organ = (const LindenOrgan *)linden_asset_of(object);
    if (organ->depth)
        return SCM_BOOL_F;
    LindenSurfacePlaces places =
        linden_spread_over(&linden_begin_call()->job, &organ->levels->mesh,
                           (LindenSpreading){scm_to_size_t(count), scm_to_size_t(rows),
                                             scm_to_double(from), scm_to_double(to)});
    SCM result = SCM_EOL;
    for (size_t i = places.count; i-- > 0;)
        result = scm_cons(scm_list_4(linden_vector_to_scm(places.at[i].point),
                                     linden_vector_to_scm(places.at[i].normal),
                                     linden_vector_to_scm(places.at[i].up),
                                     scm_from_double(places.at[i].height)),
                          result);
    scm_remember_upto_here_1(object);
    linden_end_call();
    return result;
}

/* PARTS are recorded ones. */
static SCM group_organ(SCM name, SCM parts)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenOrgan *organ = linden_zeroed(&call->job, 1, sizeof *organ);
    for (; scm_is_pair(parts); parts = SCM_CDR(parts))
        linden_append_records(&call->job, &organ->as_drawn,
                              LINDEN_CONTENTS(LindenPrimitive, scm_caar(parts)),
                              LINDEN_COUNT(LindenPrimitive, scm_caar(parts)));
    linden_set_name(organ->name, name);
    SCM needs = linden_assets_among(&organ->as_drawn);
    linden_finish_group(&call->job, organ);
    return linden_end_asset(call, &organ->asset, LINDEN_ORGAN_ASSET, SCM_BOOL_F, needs);
}

static SCM make_section(SCM points, SCM open, SCM twists)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenSection *section = linden_zeroed(&call->job, 1, sizeof *section);
    linden_make_section(&call->job, section, LINDEN_CONTENTS(LindenVector, points),
                        LINDEN_COUNT(LindenVector, points), scm_is_true(open));
    section->twists = scm_is_true(twists);
    scm_remember_upto_here_1(points);
    return linden_end_asset(call, &section->asset, LINDEN_SECTION_ASSET, SCM_BOOL_F, SCM_BOOL_F);
}

static SCM make_limb_form(SCM collar, SCM flare, SCM roots)
{
    LindenCallFrame *call = linden_begin_asset();
    LindenSection *section = linden_zeroed(&call->job, 1, sizeof *section);
    linden_make_woody_section(&call->job, section);
    section->collar = scm_to_double(collar);
    section->flare = scm_to_double(flare);
    section->roots = scm_to_uint(roots);
    return linden_end_asset(call, &section->asset, LINDEN_SECTION_ASSET, SCM_BOOL_F, SCM_BOOL_F);
}

void linden_init_organs(void)
{
    LINDEN_DEFINE("%turned-mesh", 4, 0, turned_mesh);
    LINDEN_DEFINE("%inflate-mesh", 2, 0, inflate_mesh);
    LINDEN_DEFINE("%surface-places", 5, 0, surface_places);
    LINDEN_DEFINE("%make-limb-form", 3, 0, make_limb_form);
    LINDEN_DEFINE("%outline-mesh", 2, 0, outline_mesh);
    LINDEN_DEFINE("%patch-mesh", 2, 0, patch_mesh);
    LINDEN_DEFINE("%card-mesh", 1, 0, card_mesh);
    LINDEN_DEFINE("%cut-mesh", 2, 0, cut_mesh);
    LINDEN_DEFINE("%remap-mesh", 2, 0, remap_mesh);
    LINDEN_DEFINE("%stand-meshes", 4, 0, stand_meshes);
    LINDEN_DEFINE("%read-obj", 1, 0, read_obj);
    LINDEN_DEFINE("%mesh-organ", 4, 1, mesh_organ);
    LINDEN_DEFINE("%group-organ", 2, 0, group_organ);
    LINDEN_DEFINE("%make-section", 3, 0, make_section);
}
