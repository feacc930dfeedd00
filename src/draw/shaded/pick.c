/* What each module draws is scanned into a tiny tile about the place. */
#include "draw/shaded/pick.h"

#include "core/shape/limbs.h"
#include "draw/shaded/scan.h"

enum { SIDE = 7, MIDDLE = SIDE / 2 * SIDE + SIDE / 2, HAIRLINE_PIXELS = 2 };

typedef struct {
    LindenSink sink;
    LindenScan scan;
    float depths[SIDE * SIDE][LINDEN_SAMPLES];
    bool touched;
    LindenPick on, near; /* the best so far in the middle pixel, and in any */
} Picker;

static void scan_records(LindenSink *sink, const LindenPrimitive *records, size_t count,
                         unsigned worker)
{
    (void)worker;
    Picker *picker = (Picker *)sink;
    for (size_t i = 0; i < count; i += linden_records(&records[i])) {
        LindenFootprint footprint =
            linden_footprint(&picker->scan.camera, &records[i], picker->scan.hairline);
        if (!linden_is_in_picture(&footprint, SIDE, SIDE))
            continue;
        for (size_t k = 0; k < (size_t)SIDE * SIDE * LINDEN_SAMPLES && !picker->touched; k++)
            picker->depths[k / LINDEN_SAMPLES][k % LINDEN_SAMPLES] = -INFINITY;
        picker->touched = true;
        linden_scan(&picker->scan, &records[i]);
    }
}

static void try_module(void *data, const LindenVisit *visit)
{
    Picker *picker = data;
    picker->touched = false;
    LindenLimbs limbs = linden_limbs(picker->scan.job, &picker->sink);
    limbs.sink.take(&limbs.sink, visit->records, visit->record_count, 0);
    linden_limbs_end(&limbs);
    for (size_t pixel = 0; pixel < (size_t)SIDE * SIDE && picker->touched; pixel++)
        for (size_t sample = 0; sample < LINDEN_SAMPLES; sample++) {
            LindenPick here = {visit->position, picker->depths[pixel][sample]};
            if (here.depth > -INFINITY && here.depth >= picker->near.depth)
                picker->near = here;
            if (pixel == MIDDLE && here.depth > -INFINITY && here.depth >= picker->on.depth)
                picker->on = here;
        }
}

LindenPick linden_pick(const LindenFraming *framing, const LindenStream *plant, double x, double y)
{
    Picker picker = {.sink = {.take = scan_records},
                     .scan = {framing->figure->job, framing->settings, framing->camera, SIDE, SIDE,
                              HAIRLINE_PIXELS / framing->camera.scale, .grain = 1, .least_alpha = 1,
                              .most_alpha = 255, .stride = SIDE},
                     .on = {0, -INFINITY},
                     .near = {0, -INFINITY}};
    picker.scan.depth = (float *)picker.depths;
    picker.scan.camera.x -= x - SIDE / 2.0;
    picker.scan.camera.y -= y - SIDE / 2.0;
    picker.scan.camera.width = picker.scan.camera.height = SIDE;
    linden_traverse_stream(framing->figure->job, plant, try_module, &picker);
    linden_scan_free(&picker.scan);
    return picker.on.depth > -INFINITY ? picker.on : picker.near;
}
