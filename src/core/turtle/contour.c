#include "core/turtle/contour.h"

static LindenVector *corners_of(const LindenContours *contours)
{
    return linden_writable_corners(contours->records->at + contours->header);
}

static void append(LindenContours *contours, LindenVector corner)
{
    if (contours->corners >= (size_t)LINDEN_MAX_CORNERS >> contours->job->shrink)
        linden_exceed(contours->job, "a polygon is over the limit of 2^28 vertices");
    LindenPrimitives *records = contours->records;
    LINDEN_RESERVE(contours->job, records->at, records->capacity,
                   contours->header + 2 +
                       (contours->corners + 1) * sizeof corner / sizeof *records->at);
    corners_of(contours)[contours->corners++] = corner;
}

LindenContours linden_begin_contours(LindenJob *job, LindenPrimitives *records,
                                     LindenPrimitive header)
{
    header.shape = LINDEN_POLYGON;
    LINDEN_PUSH(job, *records, header);
    return (LindenContours){job, records, records->count - 1, 0, 0};
}

void linden_add_corner(LindenContours *contours, LindenVector corner)
{
    if (linden_is_gap(corner))
        corner.x = NAN;
    if (contours->corners == contours->first ||
        !linden_same_point(corner, corners_of(contours)[contours->corners - 1]))
        append(contours, corner);
}

void linden_end_contour(LindenContours *contours)
{
    if (contours->corners < contours->first + 3) {
        contours->corners = contours->first;
        return;
    }
    linden_add_corner(contours, corners_of(contours)[contours->first]);
    append(contours, LINDEN_GAP);
    contours->first = contours->corners;
}

void linden_end_contours(LindenContours *contours)
{
    linden_end_contour(contours);
    LindenPrimitive *header = &contours->records->at[contours->header];
    header->corner_count = (uint32_t)contours->corners;
    contours->records->count = contours->header + (contours->corners ? linden_records(header) : 0);
}
