/* Bare pixels, four bytes each, for the terminal preview. */
#include "draw/image.h"
#include "formats/formats.h"

void linden_write_rgba(const LindenExport *export)
{
    LindenImage image = linden_draw_image(export->framings);
    linden_put(export->output, image.pixels, (size_t)image.width * (size_t)image.height * 4);
    linden_free(image.pixels);
}
