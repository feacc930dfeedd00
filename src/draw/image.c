#include "draw/image.h"

#include "draw/flat/flat.h"
#include "draw/ink/ink.h"
#include "draw/photo/photo.h"
#include "draw/shaded/shaded.h"
#include "organ/texture.h"
#include "wind/sway.h"

LindenImage linden_draw_image(const LindenFraming *framing)
{
    LindenImage image = {NULL, (int)fmax(round(framing->camera.width), 1),
                         (int)fmax(round(framing->camera.height), 1)};
    image.pixels =
        linden_allocate(framing->figure->job, (size_t)image.width * (size_t)image.height, 4);
    if (framing->shaded && framing->settings->ground_texture.material)
        linden_bake_material(framing->figure->job, framing->settings->ground_texture.material);
    LindenSwayed swayed;
    LindenInk ink;
    framing = linden_begin_ink(&ink, linden_begin_sway(&swayed, framing));
    LindenFigure figure = linden_figure_seen(framing);
    LindenFraming seen = *framing;
    seen.figure = &figure;
    if (framing->settings->look == LINDEN_PHOTO && !framing->draft)
        linden_draw_photo(framing, &image);
    else
        (framing->shaded ? linden_draw_shaded : linden_draw_flat)(&seen, &image);
    linden_end_ink(&ink);
    linden_end_sway(&swayed);
    return image;
}
