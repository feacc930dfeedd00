#include "core/turtle/dress.h"

const LindenMaterial linden_bare = {.name = "", .gloss = 0.15F, .translucency = 0.5F};

static const LindenAsset *asset_of(const LindenTurtle *turtle, LindenValue value,
                                   LindenAssetKind kind)
{
    const LindenAsset *asset = turtle->job->asset(value);
    return asset && asset->kind == kind ? asset : NULL;
}

static bool is_smooth(const LindenTurtle *turtle)
{
    LindenValue section = linden_extras(turtle)[LINDEN_SECTION_SLOT];
    return section == LINDEN_TRUE || linden_is_object(section);
}

static void set_slot(LindenTurtle *turtle, size_t slot, LindenValue value)
{
    LindenValue *extras = linden_own_extras(turtle);
    extras[slot] = value;
    turtle->pose.style.flags &= ~(uint32_t)LINDEN_DRESSED;
    if (is_smooth(turtle) || linden_is_object(extras[LINDEN_MATERIAL_SLOT]))
        turtle->pose.style.flags |= LINDEN_DRESSED;
}

const char *linden_use_material(LindenTurtle *turtle, LindenValue material)
{
    if (material != LINDEN_FALSE && !asset_of(turtle, material, LINDEN_MATERIAL_ASSET))
        return "expected a material from make-material, or #f";
    set_slot(turtle, LINDEN_MATERIAL_SLOT, material);
    return NULL;
}

const char *linden_smooth_stems(LindenTurtle *turtle, LindenValue section)
{
    if (section != LINDEN_FALSE && section != LINDEN_TRUE &&
        !asset_of(turtle, section, LINDEN_SECTION_ASSET))
        return "expected a cross-section from make-section, #t or #f";
    set_slot(turtle, LINDEN_SECTION_SLOT, section);
    return NULL;
}

void linden_dress_last(LindenTurtle *turtle)
{
    LindenPrimitive *last = &turtle->out.at[turtle->out.count - 1];
    const LindenMaterial *material = linden_asset_in(turtle, LINDEN_MATERIAL_SLOT);
    if (last->shape != LINDEN_STEM) {
        last->material = material;
    } else if (!turtle->fills.open.count) {
        last->material = material ? material : &linden_bare;
        LindenLimbTail tail = {.smooth = is_smooth(turtle),
                               .section = linden_asset_in(turtle, LINDEN_SECTION_SLOT)};
        linden_to_floats(tail.side[0], linden_unit(turtle->pose.frame.x));
        LINDEN_PUSH(turtle->job, turtle->out, (LindenPrimitive){.limb_tail = tail});
    }
}

/* The turtle's pose picks one, so that every way of drawing a plant picks the same. */
static const LindenAsset *variant_of(const LindenAsset *organ, const LindenPose *pose, double size)
{
    const LindenVector mixing = {37, 59, 83};
    double pick = linden_dot(pose->frame.y, mixing) + linden_dot(pose->frame.x, mixing) / 3 +
                  linden_dot(pose->position, mixing) / size / 7 + 0.123;
    size_t number = (size_t)linden_clamp((pick - floor(pick)) * (double)(organ->variant_count + 1),
                                         0, (double)organ->variant_count);
    return number ? organ->variants[number - 1] : organ;
}

const char *linden_draw_organ(LindenTurtle *turtle, const LindenValue *arguments, size_t count)
{
    const LindenAsset *organ = asset_of(turtle, arguments[0], LINDEN_ORGAN_ASSET);
    if (!organ)
        return "expected an organ, as outline-organ and its kin make";
    const LindenPose *pose = &turtle->pose;
    double sizes[3]; /* along y, x and z */
    for (size_t i = 0; i < 3; i++) {
        LindenValue size = count > 1 ? arguments[1 + i < count ? 1 + i : 1] : linden_integer(1);
        if (!linden_is_number(size) || !isfinite(linden_number(size)) ||
            (count < 4 && linden_number(size) < 0))
            return "an organ's size must be a finite number, 0 or more";
        sizes[i] = linden_number(size) * pose->style.scale;
    }
    if (sizes[0] == 0 || sizes[1] == 0)
        return NULL;
    /* Normals need some depth. */
    sizes[2] = copysign(linden_greater(fabs(sizes[2]), 1e-6 * fabs(sizes[0])), sizes[2]);
    linden_emit(turtle, LINDEN_ORGAN, pose->position, linden_times(pose->frame.y, sizes[0]), 0, 0);
    linden_dress_last(turtle);
    if (organ->material)
        turtle->out.at[turtle->out.count - 1].material = (const LindenMaterial *)organ->material;
    if (organ->variant_count)
        organ = variant_of(organ, pose, sizes[0]);
    LindenOrganTail tail = {.x_axis = linden_times(pose->frame.x, sizes[1]),
                            .z_axis = linden_times(pose->frame.z, sizes[2]),
                            .organ = (const LindenOrgan *)organ};
    LINDEN_PUSH(turtle->job, turtle->out, (LindenPrimitive){.organ_tail = tail});
    return NULL;
}
