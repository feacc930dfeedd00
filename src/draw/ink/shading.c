#include "draw/ink/shading.h"

#include "core/base/random.h"

enum { SLANTS = 4 };

/* Each organ is hatched at one slant, so that it stands out from its neighbours.  Wood is one
   surface, and so is fine foliage. */
static unsigned slant_of(const LindenSeen *seen)
{
    return seen->of_stem ? 0 : seen->fine ? 1 : seen->identity % SLANTS;
}

/* Draws the parts of a straight line through the picture that lie on organs of SLANT, where the
 * light is under a LEVEL. */
static void hatch_line(LindenInkDrawing *drawing, LindenVector from, LindenVector way, size_t steps,
                       unsigned slant, unsigned level)
{
    enum { FEWEST_STEPS = 4 };
    const LindenSeen *first = NULL;
    for (size_t start = 0, i = 0; i <= steps; i++) {
        LindenVector at = linden_along(from, way, (double)i);
        const LindenSeen *seen = linden_seen_in(&drawing->visible, at.x, at.y);
        bool dark =
            i < steps && seen->depth > -INFINITY && seen->light < level && slant_of(seen) == slant;
        if (first && dark &&
            (seen->identity == first->identity || (seen->of_stem && first->of_stem) ||
             (seen->fine && first->fine)))
            continue;
        if (first && i - start >= FEWEST_STEPS)
            linden_ink_line(drawing, LINDEN_FINE_NIB, linden_along(from, way, (double)start),
                            linden_along(from, way, (double)i - 1));
        first = dark ? seen : NULL;
        start = i;
    }
}

void linden_ink_hatching(LindenInkDrawing *drawing)
{
    static const double degrees[SLANTS] = {-28, -52, -75, 48};
    /* Lines take these levels in turn, so they lie closer where it is darker. */
    static const unsigned levels[] = {150, 45, 90, 62};
    const LindenFraming *framing = drawing->visible.framing;
    double spacing = 1.7 * fmax(framing->settings->line_width, 1);
    double diagonal = hypot(framing->camera.width, framing->camera.height);
    LindenVector middle = {framing->camera.width / 2, framing->camera.height / 2, 0};
    for (unsigned slant = 0; slant < SLANTS; slant++, drawing->job->poll(drawing->job)) {
        LindenVector way = {cos(degrees[slant] * M_PI / 180), sin(degrees[slant] * M_PI / 180), 0};
        for (size_t line = 0; (double)line * spacing < diagonal; line++)
            hatch_line(drawing,
                       linden_along(linden_along(middle, way, -diagonal / 2),
                                    (LindenVector){-way.y, way.x, 0},
                                    (double)line * spacing - diagonal / 2),
                       way, (size_t)diagonal, slant,
                       levels[line % (sizeof levels / sizeof *levels)]);
    }
}

/* Dots lie on a shaken grid.  Roberts's R2 sequence decides evenly which of them are made. */
void linden_ink_stipple(LindenInkDrawing *drawing)
{
    const double lightest = 215; /* that gets any */
    const double dot = 0.2;      /* a pen must move a little to leave one */
    const LindenFraming *framing = drawing->visible.framing;
    double spacing = 1.7 * fmax(framing->settings->line_width, 1);
    for (uint32_t row = 0; row * spacing < framing->camera.height; row++)
        for (uint32_t column = 0; column * spacing < framing->camera.width; column++) {
            uint64_t seed = linden_seed((uint64_t)row << 32, column);
            LindenVector at = {(column + linden_draw(seed, 0)) * spacing,
                               (row + linden_draw(seed, 1)) * spacing, 0};
            const LindenSeen *seen = linden_seen_in(&drawing->visible, at.x, at.y);
            double shade = linden_greater(1 - seen->light / lightest, 0);
            if (seen->depth > -INFINITY &&
                (column * 0xC13FA9A9U + row * 0x91E10DA5U) * 0x1p-32 < shade * shade)
                linden_ink_line(drawing, LINDEN_MEDIUM_NIB, at,
                                (LindenVector){at.x + dot, at.y, 0});
        }
}
