#include "guile/material.h"

#include "guile/asset.h"
#include "organ/file/decode.h"
#include "organ/texture.h"

LindenPicture linden_picture_from_scm(SCM picture)
{
    return (LindenPicture){(uint8_t *)SCM_BYTEVECTOR_CONTENTS(scm_caddr(picture)),
                           scm_to_size_t(scm_car(picture)), scm_to_size_t(scm_cadr(picture))};
}

SCM linden_picture_to_scm(LindenPicture picture)
{
    return scm_list_3(scm_from_size_t(picture.width), scm_from_size_t(picture.height),
                      linden_to_bytevector(picture.pixels, 4 * picture.width * picture.height));
}

static SCM read_picture(SCM name, SCM bytes)
{
    LindenJob *job = &linden_begin_call()->job;
    char *text = scm_to_utf8_string(name);
    scm_dynwind_free(text);
    SCM result = linden_picture_to_scm(
        linden_decode_picture(job, text, LINDEN_CONTENTS(char, bytes), LINDEN_COUNT(char, bytes)));
    scm_remember_upto_here_1(bytes);
    linden_end_call();
    return result;
}

static SCM has_clear_parts(SCM picture)
{
    LindenPicture own = linden_picture_from_scm(picture);
    bool found = linden_has_clear_parts(&own);
    scm_remember_upto_here_1(picture);
    return scm_from_bool(found);
}

/* Returns the picture MASK as the opacity of a white one. */
static SCM mask_picture(SCM mask)
{
    SCM copy = linden_picture_to_scm(linden_picture_from_scm(mask));
    LindenPicture picture = linden_picture_from_scm(copy);
    linden_make_mask(&picture);
    scm_remember_upto_here_1(mask);
    return copy;
}

static double number_at(SCM list, int index)
{
    return scm_to_double(scm_list_ref(list, scm_from_int(index)));
}

/* A marking is a list of its strokes, and the numbers that come before them. */
static void add_design(LindenJob *job, LindenMaterial *material, SCM alist)
{
    SCM list = linden_setting(alist, "markings");
    LindenMarking *markings =
        linden_allocate(job, scm_to_size_t(scm_length(list)), sizeof *markings);
    SCM colors = linden_setting(alist, "colors");
    LindenDesign design = {.colors = LINDEN_CONTENTS(LindenColor, colors),
                           .color_count = LINDEN_COUNT(LindenColor, colors),
                           .stops = LINDEN_CONTENTS(double, linden_setting(alist, "stops")),
                           .bark = (LindenBark)scm_to_uint(linden_setting(alist, "bark")),
                           .mottle = scm_to_uint32(linden_setting(alist, "mottle")),
                           .streaks = scm_to_uint32(linden_setting(alist, "streaks")),
                           .tinted = scm_is_true(linden_setting(alist, "tinted?")),
                           .pucker = (float)scm_to_double(linden_setting(alist, "pucker")),
                           .aspect = scm_to_double(linden_setting(alist, "aspect")),
                           .markings = markings};
    for (; scm_is_pair(list); list = SCM_CDR(list)) {
        SCM marking = SCM_CAR(list);
        markings[design.marking_count++] =
            (LindenMarking){(LindenColor)number_at(marking, 1),
                            (float)number_at(marking, 2),
                            (float)number_at(marking, 3),
                            (float)number_at(marking, 4),
                            LINDEN_CONTENTS(LindenStroke, SCM_CAR(marking)),
                            LINDEN_COUNT(LindenStroke, SCM_CAR(marking))};
    }
    if (scm_is_true(linden_setting(alist, "picture"))) {
        LindenPicture *picture = linden_allocate(job, 1, sizeof *picture);
        *picture = linden_picture_from_scm(linden_setting(alist, "picture"));
        design.picture = picture;
    }
    material->color = design.color_count ? *design.colors : 0;
    if (design.picture || design.bark || design.mottle || design.streaks || design.marking_count ||
        design.color_count > 1)
        linden_set_design(job, material,
                          memcpy(linden_allocate(job, 1, sizeof design), &design, sizeof design));
}

LindenSpectrum linden_spectrum_from_scm(SCM numbers)
{
    LindenSpectrum spectrum = {{0}};
    for (size_t band = 0; band < LINDEN_WAVEBANDS && !scm_is_null(numbers); band++) {
        spectrum.at[band] = (float)scm_to_double(scm_is_pair(numbers) ? SCM_CAR(numbers) : numbers);
        numbers = scm_is_pair(numbers) ? SCM_CDR(numbers) : numbers;
    }
    return spectrum;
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
        .stretch = scm_to_double(linden_setting(alist, "stretch")),
        .reflectance = linden_spectrum_from_scm(linden_setting(alist, "reflectance")),
        .transmittance = linden_spectrum_from_scm(linden_setting(alist, "transmittance")),
        .wavebands = scm_to_uint(linden_setting(alist, "wavebands"))};
    linden_set_name(material->name, linden_setting(alist, "name"));
    add_design(&call->job, material, alist);
    return linden_end_asset(call, &material->asset, LINDEN_MATERIAL_ASSET, description, alist);
}

void linden_init_materials(void)
{
    LINDEN_DEFINE_NAMES("%barks", LINDEN_BARKS);
    scm_c_define("%most-wavebands", scm_from_int(LINDEN_WAVEBANDS));
    LINDEN_DEFINE("%read-picture", 2, 0, read_picture);
    LINDEN_DEFINE("%has-clear-parts?", 1, 0, has_clear_parts);
    LINDEN_DEFINE("%mask-picture", 1, 0, mask_picture);
    LINDEN_DEFINE("%make-material", 2, 0, make_material);
}
