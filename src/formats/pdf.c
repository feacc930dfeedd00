/* A one-page PDF 1.4.  The page's contents come first, so that they can stream;
   the opacities and shadings that they named are listed after them. */
#include "core/base/bezier.h"
#include "draw/paths.h"
#include "formats/formats.h"

#include <string.h>

enum { CONTENTS = 1, LENGTH, PAGE, PAGES, CATALOG, OBJECTS };

typedef struct {
    LindenPathSink paths;
    LindenOutput *output;
    LindenText text; /* the page's contents */
    LindenColor stroke, fill;
    double width;
    unsigned opacity;
    bool opacities[256];
    LINDEN_ARRAY(LindenPath) shadings;
    uint64_t offsets[OBJECTS];
} Pdf;

static void put_rgb(LindenText *text, LindenColor color, const char *after)
{
    linden_queue(text, "%4f %4f %4f%s", linden_level(color, 0), linden_level(color, 1),
                 linden_level(color, 2), after);
}

static void use_color(Pdf *pdf, LindenColor color, bool strokes)
{
    LindenColor *current = strokes ? &pdf->stroke : &pdf->fill;
    if (*current >> 8 != color >> 8)
        put_rgb(&pdf->text, color, strokes ? " RG\n" : " rg\n");
    *current = color;
    if (pdf->opacity != linden_channel(color, 3)) {
        pdf->opacity = linden_channel(color, 3);
        pdf->opacities[pdf->opacity] = true;
        linden_queue(&pdf->text, "/A%u gs\n", (uint64_t)pdf->opacity);
    }
}

static void put_path(LindenPathSink *paths, const LindenPath *path)
{
    Pdf *pdf = (Pdf *)paths;
    LindenText *text = &pdf->text;
    bool shades = path->color != path->bottom;
    use_color(pdf, path->color, path->width > 0);
    if (path->width > 0 && path->width != pdf->width)
        linden_queue(text, "%5f w\n", pdf->width = path->width);
    if (shades)
        linden_queue(text, "q\n");
    for (size_t i = 0; i < path->count; i++)
        linden_queue(text, "%3f %3f %s\n", path->points[i].x, path->points[i].y,
                     path->points[i].moves ? "m" : "l");
    if (shades) {
        linden_queue(text, "W%s n /S%u sh Q\n", path->even_odd ? "*" : "",
                     (uint64_t)pdf->shadings.count);
        LINDEN_PUSH(pdf->output->job, pdf->shadings, *path);
    } else {
        linden_queue(text, path->even_odd     ? "f*\n"
                           : path->width == 0 ? "f\n"
                           : path->closed     ? "s\n"
                                              : "S\n");
    }
}

static void put_dot(LindenPathSink *paths, double x, double y, double radius, LindenColor color)
{
    Pdf *pdf = (Pdf *)paths;
    const double handle = LINDEN_CIRCLE_HANDLE;
    use_color(pdf, color, false);
    linden_queue(&pdf->text, "%3f %3f m\n", x + radius, y);
    double dx = radius;
    double dy = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        linden_queue(&pdf->text, "%3f %3f %3f %3f %3f %3f c\n", x + dx - handle * dy,
                     y + dy + handle * dx, x - dy + handle * dx, y + dx + handle * dy, x - dy,
                     y + dx);
        double turned = -dy;
        dy = dx;
        dx = turned;
    }
    linden_queue(&pdf->text, "f\n");
}

static void begin_object(Pdf *pdf, uint64_t number)
{
    pdf->offsets[number] = pdf->output->written;
    linden_print(pdf->output, "%u 0 obj\n", number);
}

static void put_resources(const Pdf *pdf)
{
    LindenText *text = &(LindenText){.output = pdf->output};
    linden_queue(text, "/Resources << /ExtGState <<\n");
    for (uint64_t level = 0; level < 256; level++)
        if (pdf->opacities[level])
            linden_queue(text, "/A%u << /CA %4f /ca %4f >>\n", level, (double)level / 255,
                         (double)level / 255);
    linden_queue(text, ">> /Shading <<\n");
    for (uint64_t i = 0; i < pdf->shadings.count; i++) {
        const LindenPath *path = &pdf->shadings.at[i];
        linden_queue(text,
                     "/S%u << /ShadingType 2 /ColorSpace /DeviceRGB /Coords [0 %3f 0 %3f] /Extend "
                     "[true true]\n"
                     "/Function << /FunctionType 2 /Domain [0 1] /N 1 /C0 [",
                     i, path->top_y, path->bottom_y);
        put_rgb(text, path->color, "] /C1 [");
        put_rgb(text, path->bottom, "] >> >>\n");
    }
    linden_queue(text, ">> >>");
    linden_text_end(text);
}

static void put_index(const Pdf *pdf)
{
    uint64_t start = pdf->output->written;
    linden_print(pdf->output, "xref\n0 %u\n0000000000 65535 f \n", (uint64_t)OBJECTS);
    for (size_t i = 1; i < OBJECTS; i++) {
        for (uint64_t power = 1000000000; power > pdf->offsets[i]; power /= 10)
            linden_print(pdf->output, "0");
        linden_print(pdf->output, "%u 00000 n \n", pdf->offsets[i]);
    }
    linden_print(pdf->output, "trailer\n<< /Size %u /Root %u 0 R >>\nstartxref\n%u\n%%%%EOF\n",
                 (uint64_t)OBJECTS, (uint64_t)CATALOG, start);
}

void linden_write_pdf(const LindenExport *export)
{
    LindenFraming framing = linden_true_size(export->framings);
    LindenOutput *output = export->output;
    Pdf pdf = {.paths = {put_path, put_dot, NULL},
               .output = output,
               .text = {.output = output},
               .opacity = 255};
    double width = framing.camera.width * framing.pixel;
    double height = framing.camera.height * framing.pixel;
    if (fmax(width, height) > 14400 || fmax(width, height) < 0.01)
        linden_exceed(output->job,
                      "the true size is over the limit of a PDF page, 200 inches, or is "
                      "too small to see; give --size");

    linden_print(output, "%%PDF-1.4\n");
    begin_object(&pdf, CONTENTS);
    linden_print(output, "<< /Length %u 0 R >>\nstream\n", (uint64_t)LENGTH);
    uint64_t start = output->written;
    if (linden_channel(linden_paper(framing.settings), 3)) {
        use_color(&pdf, linden_paper(framing.settings), false);
        linden_queue(&pdf.text, "0 0 %4f %4f re f\n", width, height);
    }
    linden_queue(&pdf.text, "%10f 0 0 %10f 0 %4f cm 1 J 1 j\n", framing.pixel, -framing.pixel,
                 height);
    linden_trace_paths(&framing, &pdf.paths);
    linden_text_end(&pdf.text);
    uint64_t length = output->written - start;
    linden_print(output, "\nendstream\nendobj\n");

    begin_object(&pdf, LENGTH);
    linden_print(output, "%u\nendobj\n", length);
    begin_object(&pdf, PAGE);
    linden_print(output, "<< /Type /Page /Parent %u 0 R /Contents %u 0 R /MediaBox [0 0 %4f %4f]\n",
                 (uint64_t)PAGES, (uint64_t)CONTENTS, width, height);
    put_resources(&pdf);
    linden_print(output, " >>\nendobj\n");
    begin_object(&pdf, PAGES);
    linden_print(output, "<< /Type /Pages /Kids [%u 0 R] /Count 1 >>\nendobj\n", (uint64_t)PAGE);
    begin_object(&pdf, CATALOG);
    linden_print(output, "<< /Type /Catalog /Pages %u 0 R >>\nendobj\n", (uint64_t)PAGES);
    put_index(&pdf);
    linden_free(pdf.shadings.at);
}
