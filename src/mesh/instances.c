/* Blades share a prototype if their forms round to the same, and instances a set if their colors
   do, since glTF gives an instance no color of its own. */
#include "mesh/instances.h"

/* How finely forms and colors are told apart. */
enum { DEGREE_STEP = 5, WIDEST_STEPS = 20, STEPS_PER_DOUBLING = 3, COLOR_STEP = 10 };

static LindenPlacing placing_for(const LindenPrimitive *p)
{
    double size = p->width[0];
    if (p->shape == LINDEN_ORGAN)
        return linden_placing_of(p);
    if (p->shape == LINDEN_SPHERE)
        return (LindenPlacing){p->origin, {{size, 0, 0}, {0, size, 0}, {0, 0, size}}};
    if (p->shape == LINDEN_DISC) {
        LindenVector x = linden_times(linden_across(p->normal), size);
        return (LindenPlacing){p->origin,
                               {x, linden_cross(p->normal, x), linden_times(p->normal, size)}};
    }
    LindenVector x = LINDEN_BLADE_TAIL(p)->half_width;
    return (LindenPlacing){p->origin, {x, p->axis, linden_cross(linden_unit(x), p->axis)}};
}

bool linden_can_instance(const LindenPrimitive *primitive)
{
    if (primitive->shape == LINDEN_STEM || primitive->shape == LINDEN_POLYGON)
        return false;
    LindenFrame frame = placing_for(primitive).frame;
    double volume = linden_dot(linden_cross(frame.x, frame.y), frame.z);
    return volume > 1e-30 && volume > 0.99999 * linden_length(frame.x) * linden_length(frame.y) *
                                          linden_length(frame.z);
}

static void find_rotation(float rotation[4], LindenFrame frame)
{
    LindenVector x = linden_unit(frame.x);
    LindenVector y = linden_unit(frame.y);
    LindenVector z = linden_unit(frame.z);
    /* Each row is the quaternion times four times one of its parts; the largest is the surest. */
    const double rows[4][4] = {{1 + x.x - y.y - z.z, x.y + y.x, x.z + z.x, y.z - z.y},
                               {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
                               {x.z + z.x, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x},
                               {y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z}};
    size_t best = 0;
    for (size_t i = 1; i < 4; i++)
        best = rows[i][i] > rows[best][best] ? i : best;
    const double *row = rows[best];
    double length = sqrt(row[0] * row[0] + row[1] * row[1] + row[2] * row[2] + row[3] * row[3]);
    for (size_t i = 0; i < 4; i++)
        rotation[i] = (float)(row[i] / length);
}

static LindenPrototype prototype_for(const LindenPrimitive *p, const LindenPartStyle *style)
{
    LindenPrototype made = {{p->shape, (uintptr_t)p->material},
                            {{.axis = {0, 1, 0},
                              .width = {1, 1},
                              .color = 0xFFFFFFFF,
                              .shape = p->shape,
                              .material = p->material}},
                            *style,
                            0};
    if (p->shape == LINDEN_ORGAN) {
        made.key[2] = (uintptr_t)LINDEN_ORGAN_TAIL(p)->organ;
        *LINDEN_ORGAN_TAIL(made.records) =
            (LindenOrganTail){{1, 0, 0}, {0, 0, 1}, LINDEN_ORGAN_TAIL(p)->organ};
    } else if (p->shape == LINDEN_BLADE) {
        /* The first blade of a form stands for the rest. */
        LindenBladeTail tail = *LINDEN_BLADE_TAIL(p);
        double breadth = linden_length(tail.half_width) / linden_length(p->axis);
        const double form[] = {tail.curl / DEGREE_STEP, tail.fold / DEGREE_STEP,
                               tail.widest * WIDEST_STEPS, log2(breadth) * STEPS_PER_DOUBLING};
        for (size_t i = 0; i < 4; i++)
            made.key[2 + i] = linden_real(round(form[i]) + 0.0);
        tail.half_width = (LindenVector){breadth, 0, 0};
        *LINDEN_BLADE_TAIL(made.records) = tail;
    } else if (p->shape == LINDEN_DISC) {
        made.records->normal = (LindenVector){0, 0, 1};
    } else {
        made.records->end = made.records->origin;
    }
    return made;
}

void linden_add_instance(LindenJob *job, LindenInstances *instances,
                         const LindenPrimitive *primitive, const LindenPartStyle *style)
{
    LindenPrototype made = prototype_for(primitive, style);
    bool group = linden_is_group(primitive);
    if (group) {
        /* A group's members may have colors of their own, so its color is part of it. */
        made.records->plain = primitive->plain;
        made.records->color = primitive->color;
        made.key[3] = primitive->plain ? 0 : 1 + (primitive->color & 0xE0E0E0FFU);
    }
    size_t number = LINDEN_FIND_KEY(job, instances->prototype_index, instances->prototypes, made);
    LindenPrototype *prototype = &instances->prototypes.at[number];

    LindenInstanceSet like = {.key = {number}, .plain = group};
    for (unsigned c = 0; c < 4 && !group; c++)
        like.key[1] = like.key[1] << 8 | linden_channel(style->color, c) / (c < 3 ? COLOR_STEP : 1);
    number = LINDEN_FIND_KEY(job, instances->set_index, instances->sets, like);
    LindenInstanceSet *set = &instances->sets.at[number];
    for (unsigned c = 0; c < 4; c++)
        set->sums[c] += linden_channel(style->color, c);

    LindenPlacing placing = placing_for(primitive);
    double breadth =
        primitive->shape == LINDEN_BLADE ? LINDEN_BLADE_TAIL(prototype->records)->half_width.x : 1;
    LindenVector scale = {linden_length(placing.frame.x) / breadth, linden_length(placing.frame.y),
                          linden_length(placing.frame.z)};
    prototype->largest = fmax(prototype->largest, scale.y);
    LindenInstance instance;
    linden_to_floats(instance.translation, placing.position);
    linden_to_floats(instance.scale, scale);
    find_rotation(instance.rotation, placing.frame);
    LINDEN_PUSH(job, set->instances, instance);
}

LindenColor linden_instance_color(const LindenInstanceSet *set)
{
    LindenColor color = 0;
    for (unsigned c = 0; c < 4; c++)
        color = color << 8 |
                (LindenColor)((set->sums[c] + set->instances.count / 2) / set->instances.count);
    return color;
}

void linden_instances_free(LindenInstances *instances)
{
    for (size_t i = 0; i < instances->sets.count; i++)
        linden_free(instances->sets.at[i].instances.at);
    linden_free(instances->sets.at);
    linden_free(instances->prototypes.at);
    linden_free(instances->prototype_index.slots);
    linden_free(instances->set_index.slots);
}
