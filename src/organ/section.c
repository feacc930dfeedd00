#include "organ/section.h"

static const double sharp = 0.55; /* the cosine of the least turn that is a corner */

static LindenVector outward(LindenVector from, LindenVector to)
{
    return linden_unit(linden_cross(linden_minus(to, from), (LindenVector){0, 1, 0}));
}

void linden_make_section(LindenJob *job, LindenSection *section, const LindenVector *points,
                         size_t count, bool open)
{
    LindenVector *ring = linden_allocate(job, count, sizeof *ring);
    double area = 0;
    for (size_t i = 0; i < count; i++)
        area += linden_cross(points[i], points[(i + 1) % count]).z;
    size_t kept = 0;
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        LindenVector p = points[area > 0 ? count - 1 - i : i];
        ring[kept] = (LindenVector){p.x, 0, p.y};
        length += kept ? linden_distance(ring[kept - 1], ring[kept]) : 0;
        kept += !kept || !linden_same_point(ring[kept - 1], ring[kept]);
        section->reach = fmax(section->reach, linden_length(p));
    }
    kept -= !open && kept > 1 && linden_same_point(*ring, ring[kept - 1]);
    if (kept < 3U - open || (!open && area == 0))
        linden_fail(
            job, "a cross-section needs two points if it is open, and to enclose something if not");
    length += open ? 0 : linden_distance(*ring, ring[kept - 1]);
    section->open = open;
    section->perimeter = length;
    section->area = open ? 0 : fabs(area) / 2;
    double along = 0;
    size_t last = kept - open;
    for (size_t i = 0; i <= last; i++) {
        LindenVector here = ring[i % kept];
        LindenVector previous = ring[(i + kept - 1) % kept];
        LindenVector after =
            open && i == last ? outward(previous, here) : outward(here, ring[(i + 1) % kept]);
        LindenVector before = open && i == 0 ? after : outward(previous, here);
        along += i ? linden_distance(previous, here) / length : 0;
        bool corner = linden_dot(before, after) < sharp;
        if (corner && i > 0)
            linden_mesh_vertex(job, &section->ring, here, before, along, 0);
        if (!corner || i < last)
            linden_mesh_vertex(job, &section->ring, here,
                               corner ? after : linden_unit(linden_plus(before, after)), along, 0);
    }
    linden_free(ring);
}

void linden_make_woody_section(LindenJob *job, LindenSection *section)
{
    enum { SIDES = 16 };
    LindenVector circle[SIDES];
    for (size_t i = 0; i < SIDES; i++)
        circle[i] =
            (LindenVector){cos(2 * M_PI * (double)i / SIDES), sin(2 * M_PI * (double)i / SIDES), 0};
    linden_make_section(job, section, circle, SIDES, false);
    section->woody = true;
    section->perimeter = 2 * M_PI;
    section->area = M_PI;
}
