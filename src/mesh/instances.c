/* Blades share a prototype if their forms round to the same, and instances a flock if their colors
   do, since glTF gives an instance no color of its own. */
#include "mesh/instances.h"

enum { DEGREE_STEP = 5, COLOR_STEP = 10 };

static LindenPlacing placing_for(const LindenPrimitive *p)
{
    double size = p->width[0];
    if (p->shape == LINDEN_ORGAN)
        return linden_placing_of(p);
    if (p->shape == LINDEN_SPHERE)
        return (LindenPlacing){p->a, {{size, 0, 0}, {0, size, 0}, {0, 0, size}}};
    if (p->shape == LINDEN_DISC) {
        LindenVector x = linden_times(linden_across(p->b), size);
        return (LindenPlacing){p->a, {x, linden_cross(p->b, x), linden_times(p->b, size)}};
    }
    return (LindenPlacing){p->a, {p[1].a, p->b, linden_cross(linden_unit(p[1].a), p->b)}};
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

static LindenPrototype prototype_for(const LindenPrimitive *p, const LindenStuff *stuff)
{
    LindenPrototype made = {{p->shape, (uintptr_t)p->material},
                            {{.b = {0, 1, 0},
                              .width = {1, 1},
                              .color = 0xFFFFFFFF,
                              .shape = p->shape,
                              .material = p->material}},
                            *stuff,
                            0};
    if (p->shape == LINDEN_ORGAN) {
        made.key[2] = (uintptr_t)p[1].organ;
        made.records[1] = (LindenPrimitive){.a = {1, 0, 0},
                                            .b = {0, 0, 1},
                                            .shape = LINDEN_TAIL,
                                            .number = LINDEN_AXES,
                                            .organ = p[1].organ};
    } else if (p->shape == LINDEN_BLADE) {
        /* The first blade of a form stands for the rest. */
        double breadth = linden_length(p[1].a) / linden_length(p->b);
        const double form[] = {p[1].b.x / DEGREE_STEP, p[1].b.y / DEGREE_STEP, p[1].b.z * 20,
                               log2(breadth) * 3};
        for (size_t i = 0; i < 4; i++)
            made.key[2 + i] = linden_real(round(form[i]) + 0.0);
        made.records[1] = (LindenPrimitive){
            .a = {breadth, 0, 0}, .b = p[1].b, .shape = LINDEN_TAIL, .number = LINDEN_FORM};
    } else {
        made.records->b = (LindenVector){0, 0, p->shape == LINDEN_DISC};
    }
    return made;
}

void linden_add_instance(LindenJob *job, LindenInstances *instances,
                         const LindenPrimitive *primitive, const LindenStuff *stuff)
{
    LindenPrototype made = prototype_for(primitive, stuff);
    bool group = linden_is_group(primitive);
    if (group) {
        /* A group's members may have colors of their own, so its color is part of it. */
        made.records->plain = primitive->plain;
        made.records->color = primitive->color;
        made.key[3] = primitive->plain ? 0 : 1 + (primitive->color & 0xE0E0E0FFU);
    }
    size_t number = LINDEN_FIND_KEY(job, instances->prototype_index, instances->prototypes, made);
    LindenPrototype *prototype = &instances->prototypes.at[number];

    LindenFlock like = {.key = {number}, .plain = group};
    for (unsigned c = 0; c < 4 && !group; c++)
        like.key[1] = like.key[1] << 8 | linden_channel(stuff->color, c) / (c < 3 ? COLOR_STEP : 1);
    number = LINDEN_FIND_KEY(job, instances->flock_index, instances->flocks, like);
    LindenFlock *flock = &instances->flocks.at[number];
    for (unsigned c = 0; c < 4; c++)
        flock->sums[c] += linden_channel(stuff->color, c);

    LindenPlacing placing = placing_for(primitive);
    double breadth = primitive->shape == LINDEN_BLADE ? prototype->records[1].a.x : 1;
    LindenVector scale = {linden_length(placing.frame.x) / breadth, linden_length(placing.frame.y),
                          linden_length(placing.frame.z)};
    prototype->largest = fmax(prototype->largest, scale.y);
    LindenInstance instance;
    linden_to_floats(instance.translation, placing.position);
    linden_to_floats(instance.scale, scale);
    find_rotation(instance.rotation, placing.frame);
    LINDEN_PUSH(job, flock->instances, instance);
}

LindenColor linden_flock_color(const LindenFlock *flock)
{
    LindenColor color = 0;
    for (unsigned c = 0; c < 4; c++)
        color = color << 8 | (LindenColor)((flock->sums[c] + flock->instances.count / 2) /
                                           flock->instances.count);
    return color;
}

void linden_instances_free(LindenInstances *instances)
{
    for (size_t i = 0; i < instances->flocks.count; i++)
        linden_free(instances->flocks.at[i].instances.at);
    linden_free(instances->flocks.at);
    linden_free(instances->prototypes.at);
    linden_free(instances->prototype_index.slots);
    linden_free(instances->flock_index.slots);
}
