#include "core/shape/sizes.h"

/* A stem is the frustum of a cone, with a circle or its section for a base. */
static LindenSizes stem_sizes(const LindenPrimitive *stem)
{
    const LindenSection *section = stem->material ? LINDEN_LIMB_TAIL(stem)->section : NULL;
    double length = linden_distance(stem->origin, stem->end);
    double a = stem->width[0] / 2;
    double b = stem->width[1] / 2;
    if (section && section->open)
        return (LindenSizes){.area = section->perimeter * length * (a + b) / 2};
    return (LindenSizes){length,
                         (section ? section->area : M_PI) * length * (a * a + a * b + b * b) / 3,
                         length * (a + b), 0, 0};
}

/* FRAME's scale if that is the same every way, and otherwise 0. */
static double even_scale(const LindenFrame *frame)
{
    double scale = linden_stretch(frame);
    double volume = fabs(linden_dot(linden_cross(frame->x, frame->y), frame->z));
    return volume > (1 - 1e-9) * scale * scale * scale ? scale : 0;
}

typedef struct {
    LindenSizer *sizer;
    LindenSizes sum;
} GroupSum;

static void add_member(void *data, const LindenPrimitive *member)
{
    GroupSum *group = data;
    linden_add_sizes(&group->sum, linden_sizes_of(group->sizer, member, linden_records(member)));
}

static LindenSizes organ_sizes(LindenSizer *sizer, const LindenPrimitive *p)
{
    const LindenOrgan *organ = LINDEN_ORGAN_TAIL(p)->organ;
    LindenSizes own = organ->sizes;
    LindenFrame frame = linden_placing_of(p).frame;
    double s = even_scale(&frame);
    if (s > 0)
        return (LindenSizes){own.length * s, own.volume * s * s * s, own.girth * s * s,
                             own.area * s * s, own.bulk * s * s * s};
    if (organ->depth) {
        GroupSum group = {.sizer = sizer};
        sizer->room.as_drawn = true;
        linden_visit_members(sizer->job, p, 0, &sizer->room, add_member, &group);
        return group.sum;
    }
    LindenFrame normals = linden_for_normals(&frame);
    LindenSizes sizes = {.bulk = own.bulk * fabs(linden_dot(normals.z, frame.z))};
    const LindenMesh *mesh = &organ->levels->mesh;
    for (size_t i = 0; organ->sheet && i < mesh->indices.count / 3; i++)
        sizes.area += linden_length(linden_out_of(&normals, linden_mesh_face(mesh, i))) / 2;
    return sizes;
}

static LindenSizes one_sizes(LindenSizer *sizer, const LindenPrimitive *p)
{
    LindenScratch *scratch = &sizer->scratch;
    switch ((LindenShape)p->shape) {
    case LINDEN_STEM:
        return stem_sizes(p);
    case LINDEN_SPHERE:
        return (LindenSizes){.bulk = M_PI / 6 * p->width[0] * p->width[0] * p->width[0]};
    case LINDEN_DISC:
        return (LindenSizes){.area = M_PI / 4 * p->width[0] * p->width[0]};
    case LINDEN_ORGAN:
        return organ_sizes(sizer, p);
    case LINDEN_BLADE:
        /* As it is when pressed flat. */
        return (LindenSizes){.area = 2 * linden_shadow_area(p)};
    case LINDEN_POLYGON:
        linden_surface(sizer->job, p, 0, 0, scratch);
    }
    return (LindenSizes){.area = linden_mesh_area(&scratch->mesh)};
}

LindenSizes linden_sizes_of(LindenSizer *sizer, const LindenPrimitive *records, size_t count)
{
    LindenSizes sum = {0};
    for (size_t i = 0; i < count; i += linden_records(&records[i]))
        linden_add_sizes(&sum, one_sizes(sizer, &records[i]));
    return sum;
}

void linden_sizer_free(LindenSizer *sizer)
{
    linden_scratch_free(&sizer->scratch);
    linden_member_room_free(&sizer->room);
}
