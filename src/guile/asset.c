#include "guile/asset.h"

#include "core/shape/organ.h"

static const char *const kinds[] = {"material", "organ", "section", "world"};

const LindenAsset *linden_asset_of(SCM object)
{
    return scm_is_false(object) ? NULL : (const LindenAsset *)SCM_SMOB_DATA(object);
}

static size_t free_asset(SCM object)
{
    const LindenAsset *asset = linden_asset_of(object);
    if (asset && asset->kind == LINDEN_MATERIAL_ASSET)
        linden_free((void *)((const LindenMaterial *)asset)->texels);
    if (asset)
        linden_free_chain(asset->blocks);
    return 0;
}

static int print_asset(SCM object, SCM port, scm_print_state *state)
{
    (void)state;
    const LindenAsset *asset = linden_asset_of(object);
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
               ? scm_from_utf8_symbol(kinds[linden_asset_of(object)->kind])
               : SCM_BOOL_F;
}

static SCM asset_description(SCM object) { return SCM_SMOB_OBJECT_2(object); }

void linden_init_assets(void)
{
    linden_asset_tag = scm_make_smob_type("asset", 0);
    scm_set_smob_free(linden_asset_tag, free_asset);
    scm_set_smob_print(linden_asset_tag, print_asset);
    LINDEN_DEFINE("%asset-kind", 1, 0, asset_kind);
    LINDEN_DEFINE("%asset-description", 1, 0, asset_description);
}
