/* One row for each stem, in the order drawn; or for each stroke of a plotter. */
#include "draw/ink/ink.h"
#include "draw/pen/plotter.h"
#include "formats/formats.h"

typedef struct {
    LindenSink sink;
    const LindenExport *export;
    LindenText text;
    bool drawn;
} Table;

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    Table *table = (Table *)sink;
    const LindenExport *export = table->export;
    table->drawn |= count > 0;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p)) {
        if (p->shape != LINDEN_STEM)
            continue;
        if (!isfinite(p->end.x + p->end.y + p->end.z + p->width[0]))
            linden_fail(export->output->job, "the figure's coordinates are not finite");
        LindenColor color = linden_color_of(export->framings->settings, p, false);
        linden_queue(&table->text, "%12g,%12g,%12g,%12g,%12g,%12g,%12g,%4f,%4f,%4f,%4f\n",
                     p->origin.x, p->origin.y, p->origin.z, p->end.x, p->end.y, p->end.z,
                     p->width[0], linden_level(color, 0), linden_level(color, 1),
                     linden_level(color, 2), linden_level(color, 3));
    }
}

static void take_trail(void *data, const LindenVector *points, size_t count, LindenColor color)
{
    for (size_t i = 1; i < count; i++)
        take(data, &(LindenPrimitive){.origin = points[i - 1], .end = points[i], .color = color}, 1,
             0);
}

void linden_write_csv(const LindenExport *export)
{
    Table table = {{.take = take, .as_drawn = true}, export, {.output = export->output}, false};
    linden_print(export->output, "x0,y0,z0,x1,y1,z1,width,r,g,b,a\n");
    LindenInk ink;
    const LindenFraming *framing = linden_begin_ink(&ink, export->framings);
    if (framing->settings->plotter)
        linden_plot(framing, take_trail, &table);
    else
        linden_figure_play(framing->figure, &table.sink);
    linden_end_ink(&ink);
    linden_text_end(&table.text);
    export->report->blank = !table.drawn;
}
