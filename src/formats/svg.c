/* SVG 1.1, in the camera's pixels, with a size in millimetres if it has a true one. */
#include "draw/plot.h"
#include "formats/formats.h"

typedef struct {
    LindenPlotter plotter;
    LindenOutput *output;
    uint64_t gradients;
} Svg;

static void put_paint(LindenOutput *output, const char *attribute, const char *opacity,
                      LindenColor color)
{
    linden_print(output, " %s=\"%c\"", attribute, color);
    if (linden_channel(color, 3) < 255)
        linden_print(output, " %s-opacity=\"%3f\"", opacity, linden_level(color, 3));
}

static void put_gradient(Svg *svg, const LindenPath *path)
{
    linden_print(svg->output, "<linearGradient id=\"shade%u\" x2=\"0\" y2=\"1\"><stop offset=\"0\"",
                 ++svg->gradients);
    put_paint(svg->output, "stop-color", "stop", path->color);
    linden_print(svg->output, "/><stop offset=\"1\"");
    put_paint(svg->output, "stop-color", "stop", path->bottom);
    linden_print(svg->output, "/></linearGradient>\n");
}

static void put_path(LindenPlotter *plotter, const LindenPath *path)
{
    Svg *svg = (Svg *)plotter;
    LindenOutput *output = svg->output;
    if (path->color != path->bottom)
        put_gradient(svg, path);
    linden_print(output, "<path");
    if (path->width > 0) {
        put_paint(output, "stroke", "stroke", path->color);
        linden_print(output, " stroke-width=\"%4g\"", path->width);
    } else if (path->color != path->bottom) {
        linden_print(output, " fill=\"url(#shade%u)\"", svg->gradients);
    } else {
        put_paint(output, "fill", "fill", path->color);
    }
    linden_print(output, " d=\"");
    for (size_t i = 0; i < path->count; i++)
        linden_print(output, "%s%3f %3f", path->points[i].moves ? "M" : "L", path->points[i].x,
                     path->points[i].y);
    linden_print(output, path->closed ? "Z\"/>\n" : "\"/>\n");
}

static void put_dot(LindenPlotter *plotter, double x, double y, double radius, LindenColor color)
{
    LindenOutput *output = ((Svg *)plotter)->output;
    linden_print(output, "<circle cx=\"%3f\" cy=\"%3f\" r=\"%3f\"", x, y, radius);
    put_paint(output, "fill", "fill", color);
    linden_print(output, "/>\n");
}

void linden_write_svg(const LindenExport *export)
{
    LindenShot shot = linden_true_size(export->shots);
    const LindenSettings *settings = shot.settings;
    Svg svg = {{put_path, put_dot}, export->output, 0};
    bool true_size = settings->pixel || (settings->unit && !settings->width);
    double pixel = true_size ? shot.pixel * 25.4 / 72 : 1;
    const char *unit = true_size ? "mm" : "";
    double width = shot.camera.width;
    double height = shot.camera.height;
    linden_print(
        svg.output,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
        "width=\"%7g%s\" height=\"%7g%s\" viewBox=\"0 0 %3f %3f\">\n",
        width * pixel, unit, height * pixel, unit, width, height);
    if (linden_channel(settings->background, 3)) {
        linden_print(svg.output, "<rect width=\"%3f\" height=\"%3f\"", width, height);
        put_paint(svg.output, "fill", "fill", settings->background);
        linden_print(svg.output, "/>\n");
    }
    linden_print(svg.output,
                 "<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
    linden_plot(&shot, &svg.plotter);
    linden_print(svg.output, "</g>\n</svg>\n");
}
