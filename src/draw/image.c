#include "draw/image.h"

#include "draw/flat/flat.h"
#include "draw/shaded/shaded.h"

LindenImage linden_draw_image(const LindenFraming *framing)
{
    LindenImage image = {NULL, (int)fmax(round(framing->camera.width), 1),
                         (int)fmax(round(framing->camera.height), 1)};
    image.pixels =
        linden_allocate(framing->figure->job, (size_t)image.width * (size_t)image.height, 4);
    LindenFigure figure = linden_figure_seen(framing);
    LindenFraming seen = *framing;
    seen.figure = &figure;
    (framing->shaded ? linden_draw_shaded : linden_draw_flat)(&seen, &image);
    return image;
}
