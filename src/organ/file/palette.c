/* The picture is the plane through color space that fits the colors best, so they blend across a
   triangle as they should.  Where a vertex falls, it has that vertex's true color. */
#include "organ/file/palette.h"

enum { SIDE = 64, POWER_ROUNDS = 24 };

/* The direction, at right angles to the unit vector or zeros TAKEN, in which the COLORS vary most.
 */
static LindenVector principal_axis(const LindenVector *colors, size_t count, LindenVector mean,
                                   LindenVector taken)
{
    const double least_variance = 1e-9; /* keeps an axis where they do not vary */
    LindenVector axis =
        linden_length(taken) > 0 ? linden_across(taken) : (LindenVector){0.8, 0.53, 0.28};
    for (int round = 0; round < POWER_ROUNDS; round++) {
        LindenVector sum = linden_times(axis, least_variance);
        for (size_t i = 0; i < count; i++) {
            LindenVector offset = linden_minus(colors[i], mean);
            sum = linden_along(sum, offset, linden_dot(offset, axis));
        }
        axis = linden_unit(linden_along(sum, taken, -linden_dot(sum, taken)));
    }
    return axis;
}

LindenPicture linden_palette(LindenJob *job, LindenMesh *mesh, const LindenVector *colors)
{
    size_t count = mesh->vertices.count;
    LindenPlacing plane = {0};
    for (size_t i = 0; i < count; i++)
        plane.position = linden_along(plane.position, colors[i], 1 / (double)count);
    plane.frame.x = principal_axis(colors, count, plane.position, (LindenVector){0, 0, 0});
    plane.frame.y = principal_axis(colors, count, plane.position, plane.frame.x);
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = 0; i < count; i++)
        linden_box_add(&box, linden_into(&plane.frame, linden_minus(colors[i], plane.position)),
                       1e-3);
    LindenVector size = linden_minus(box.high, box.low);

    typedef struct {
        LindenVector sum;
        double count;
    } Cell;
    Cell *cells = linden_zeroed(job, (size_t)SIDE * SIDE, sizeof *cells);
    for (size_t i = 0; i < count; i++) {
        LindenVector place = linden_minus(
            linden_into(&plane.frame, linden_minus(colors[i], plane.position)), box.low);
        size_t x = (size_t)(place.x / size.x * SIDE);
        size_t y = (size_t)(place.y / size.y * SIDE);
        mesh->vertices.at[i].u = ((float)x + 0.5F) / SIDE;
        mesh->vertices.at[i].v = ((float)y + 0.5F) / SIDE;
        cells[y * SIDE + x] =
            (Cell){linden_plus(cells[y * SIDE + x].sum, colors[i]), cells[y * SIDE + x].count + 1};
    }
    LindenPicture picture = {linden_allocate(job, (size_t)SIDE * SIDE, 4), SIDE, SIDE};
    for (size_t y = 0; y < SIDE; y++)
        for (size_t x = 0; x < SIDE; x++) {
            const Cell *cell = &cells[y * SIDE + x];
            LindenVector place = {box.low.x + size.x * ((double)x + 0.5) / SIDE,
                                  box.low.y + size.y * ((double)y + 0.5) / SIDE, 0};
            LindenVector color = cell->count ? linden_times(cell->sum, 1 / cell->count)
                                             : linden_placed(&plane, place);
            const double levels[] = {color.x, color.y, color.z, 1};
            for (size_t c = 0; c < 4; c++)
                picture.pixels[4 * ((SIDE - 1 - y) * SIDE + x) + c] =
                    (uint8_t)lround(255 * linden_clamp(levels[c], 0, 1));
        }
    linden_free(cells);
    return picture;
}
