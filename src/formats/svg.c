/* SVG 1.1, in the camera's pixels, with a size in millimetres if it has a true one. */
#include "draw/paths.h"
#include "formats/formats.h"

typedef struct {
    LindenPathSink paths;
    LindenText text;
    uint64_t gradients, layers;
    size_t points; /* since the last blank */
} Svg;

static void put_paint(LindenText *text, const char *attribute, const char *opacity,
                      LindenColor color)
{
    linden_queue(text, " %s=\"%c\"", attribute, color);
    if (linden_channel(color, 3) < 255)
        linden_queue(text, " %s-opacity=\"%3f\"", opacity, linden_level(color, 3));
}

static void put_gradient(Svg *svg, const LindenPath *path)
{
    linden_queue(&svg->text, "<linearGradient id=\"shade%u\" x2=\"0\" y2=\"1\"><stop offset=\"0\"",
                 ++svg->gradients);
    put_paint(&svg->text, "stop-color", "stop", path->color);
    linden_queue(&svg->text, "/><stop offset=\"1\"");
    put_paint(&svg->text, "stop-color", "stop", path->bottom);
    linden_queue(&svg->text, "/></linearGradient>\n");
}

/* libxml2 lets go of what it has read only when its buffer ends between elements, and gives up
   after 10 MB.  A blank longer than that buffer makes sure that it does. */
static void put_blank(Svg *svg)
{
    enum { EVERY = 100000, LINES = 70 };
    for (size_t i = 0; svg->points > EVERY && i < LINES; i++)
        linden_queue(&svg->text,
                     "                                                                \n");
    svg->points = svg->points > EVERY ? 0 : svg->points;
}

static void put_path(LindenPathSink *paths, const LindenPath *path)
{
    Svg *svg = (Svg *)paths;
    LindenText *text = &svg->text;
    svg->points += path->count + 4;
    put_blank(svg);
    if (path->color != path->bottom)
        put_gradient(svg, path);
    linden_queue(text, "<path");
    if (path->width > 0) {
        put_paint(text, "stroke", "stroke", path->color);
        linden_queue(text, " stroke-width=\"%4g\"", path->width);
    } else if (path->color != path->bottom) {
        linden_queue(text, " fill=\"url(#shade%u)\"", svg->gradients);
    } else {
        put_paint(text, "fill", "fill", path->color);
    }
    linden_queue(text, path->even_odd ? " fill-rule=\"evenodd\" d=\"" : " d=\"");
    for (size_t i = 0; i < path->count; i++)
        linden_queue(text, "%s%3f %3f", path->points[i].moves ? "M" : "L", path->points[i].x,
                     path->points[i].y);
    linden_queue(text, path->closed ? "Z\"/>\n" : "\"/>\n");
}

static void put_dot(LindenPathSink *paths, double x, double y, double radius, LindenColor color)
{
    LindenText *text = &((Svg *)paths)->text;
    linden_queue(text, "<circle cx=\"%3f\" cy=\"%3f\" r=\"%3f\"", x, y, radius);
    put_paint(text, "fill", "fill", color);
    linden_queue(text, "/>\n");
}

static const char style[] = "fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"";

/* As Inkscape has them; plotters' programs pick a layer by the number that its label starts with.
 */
static void put_layer(LindenPathSink *paths, LindenColor color)
{
    Svg *svg = (Svg *)paths;
    svg->layers++;
    linden_queue(&svg->text,
                 "%s<g id=\"layer%u\" inkscape:groupmode=\"layer\" inkscape:label=\"%u %c\" %s>\n",
                 svg->layers > 1 ? "</g>\n" : "", svg->layers, svg->layers, color, style);
}

void linden_write_svg(const LindenExport *export)
{
    LindenFraming framing = linden_true_size(export->framings);
    const LindenSettings *settings = framing.settings;
    Svg svg = {.paths = {put_path, put_dot, put_layer}, .text = {.output = export->output}};
    bool true_size = settings->size.pixel || (settings->unit && !settings->size.width);
    double pixel = true_size ? framing.pixel * 25.4 / 72 : 1;
    const char *unit = true_size ? "mm" : "";
    double width = framing.camera.width;
    double height = framing.camera.height;
    linden_queue(
        &svg.text,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" %s"
        "width=\"%7g%s\" height=\"%7g%s\" viewBox=\"0 0 %3f %3f\">\n",
        settings->plotter ? "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" " : "",
        width * pixel, unit, height * pixel, unit, width, height);
    if (linden_channel(linden_paper(settings), 3)) {
        linden_queue(&svg.text, "<rect width=\"%3f\" height=\"%3f\"", width, height);
        put_paint(&svg.text, "fill", "fill", linden_paper(settings));
        linden_queue(&svg.text, "/>\n");
    }
    if (!settings->plotter)
        linden_queue(&svg.text, "<g %s>\n", style);
    linden_trace_paths(&framing, &svg.paths);
    linden_queue(&svg.text, settings->plotter && !svg.layers ? "</svg>\n" : "</g>\n</svg>\n");
    linden_text_end(&svg.text);
}
