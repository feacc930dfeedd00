/* A tikzpicture of plain paths, for \input.  It needs no TikZ library. */
#include "draw/paths.h"
#include "formats/formats.h"

typedef struct {
    LindenPathSink paths;
    LindenText text;
    double pixel, height; /* a pixel in TeX points; the page in pixels */
} Picture;

static void put_color(LindenText *text, const char *key, LindenColor color)
{
    linden_queue(text, "%s={rgb,255:red,%u;green,%u;blue,%u}", key,
                 (uint64_t)linden_channel(color, 0), (uint64_t)linden_channel(color, 1),
                 (uint64_t)linden_channel(color, 2));
    if (linden_channel(color, 3) < 255)
        linden_queue(text, ",opacity=%3f", linden_level(color, 3));
}

static void put_point(Picture *picture, const char *before, double x, double y)
{
    /* Only on a page of several metres can a path's overhang pass TeX's largest length. */
    const double most = 16000 / picture->pixel;
    x = linden_clamp(x, -most, most);
    y = linden_clamp(y, picture->height - most, most);
    linden_queue(&picture->text, "%s(%3f,%3f)", before, x * picture->pixel,
                 (picture->height - y) * picture->pixel);
}

static void put_path(LindenPathSink *paths, const LindenPath *path)
{
    Picture *picture = (Picture *)paths;
    LindenText *text = &picture->text;
    if (path->width > 0) {
        put_color(text, "\\path[draw", path->color);
        linden_queue(text, ",line width=%4fpt", path->width * picture->pixel);
    } else if (path->color != path->bottom) {
        put_color(text, "\\shade[top color", path->color);
        put_color(text, ",bottom color", path->bottom);
    } else {
        put_color(text, "\\path[fill", path->color);
    }
    linden_queue(text, path->even_odd ? ",even odd rule]" : "]");
    for (size_t i = 0; i < path->count; i++) {
        linden_queue(text, i % 5 == 0 && path->count > 2 ? "\n  " : " ");
        put_point(picture, path->points[i].moves ? "" : "-- ", path->points[i].x,
                  path->points[i].y);
    }
    linden_queue(text, path->closed ? " -- cycle;\n" : ";\n");
}

static void put_dot(LindenPathSink *paths, double x, double y, double radius, LindenColor color)
{
    Picture *picture = (Picture *)paths;
    put_color(&picture->text, "\\path[fill", color);
    put_point(picture, "] ", x, y);
    linden_queue(&picture->text, " circle (%4fpt);\n", radius * picture->pixel);
}

void linden_write_tikz(const LindenExport *export)
{
    enum { TEXT_WIDTH = 340 }; /* points, for a picture with no size of its own */
    LindenFraming framing = linden_true_size(export->framings);
    const LindenSettings *settings = framing.settings;
    double longer = fmax(framing.camera.width, framing.camera.height);
    Picture picture = {{put_path, put_dot, NULL},
                       {.output = export->output},
                       settings->size.width || settings->unit ? framing.pixel * 72.27 / 72
                                                              : TEXT_WIDTH / longer,
                       framing.camera.height};
    if (longer * picture.pixel > 16000)
        linden_exceed(export->output->job,
                      "the true size is over the limit of TeX's dimensions; give --size");
    linden_queue(&picture.text,
                 "\\begin{tikzpicture}[x=1pt,y=1pt,line cap=round,line join=round]\n");
    put_point(&picture, "\\clip (0,0) rectangle ", framing.camera.width, 0);
    linden_queue(&picture.text, ";\n");
    /* White is left to the paper. */
    if (linden_channel(linden_paper(settings), 3) && linden_paper(settings) != 0xFFFFFFFF) {
        put_color(&picture.text, "\\path[fill", linden_paper(settings));
        put_point(&picture, "] (0,0) rectangle ", framing.camera.width, 0);
        linden_queue(&picture.text, ";\n");
    }
    linden_trace_paths(&framing, &picture.paths);
    linden_queue(&picture.text, "\\end{tikzpicture}\n");
    linden_text_end(&picture.text);
}
