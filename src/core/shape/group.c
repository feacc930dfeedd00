#include "core/shape/group.h"

void linden_visit_members(LindenJob *job, const LindenPrimitive *group, double grain,
                          LindenMemberRoom *room, LindenMemberVisitor *visit, void *data)
{
    const LindenOrgan *organ = LINDEN_ORGAN_TAIL(group)->organ;
    LindenPlacing placing = linden_placing_of(group);
    const LindenPrimitives *records =
        room->as_drawn && organ->as_drawn.count
            ? &organ->as_drawn
            : &linden_level_for(organ, grain / linden_stretch(&placing.frame))->records;
    double girth = linden_length(placing.frame.x);
    LindenPrimitives *placed = &room->at[organ->depth];
    for (size_t i = 0; i < records->count; i += linden_records(&records->at[i])) {
        placed->count = 0;
        linden_place(job, placed, &placing, girth, &records->at[i]);
        LindenPrimitive *member = placed->at;
        if (member->plain && !group->plain) {
            member->plain = false;
            member->color = group->color;
            if (member->shape == LINDEN_POLYGON)
                member->bottom = group->color;
        }
        visit(data, member);
    }
}

void linden_member_room_free(LindenMemberRoom *room)
{
    for (size_t i = 0; i <= LINDEN_MAX_GROUP_DEPTH; i++)
        linden_free(room->at[i].at);
}

static void pass_on(LindenOpener *opener)
{
    if (opener->out.count)
        opener->next->take(opener->next, opener->out.at, opener->out.count, 0);
    linden_check_size(opener->job, opener->opened += opener->out.count);
    linden_progress(opener->job, opener->out.count);
    opener->out.count = 0;
}

static void open_primitive(void *data, const LindenPrimitive *primitive)
{
    LindenOpener *opener = data;
    double grain = INFINITY;
    if (linden_is_group(primitive)) {
        LindenCluster ball = linden_ball_round(primitive);
        grain = opener->next->grain ? opener->next->grain(opener->next, &ball) : 0;
    }
    if (grain == INFINITY)
        linden_append_records(opener->job, &opener->out, primitive, linden_records(primitive));
    else if (grain >= 0)
        linden_visit_members(opener->job, primitive, grain, &opener->room, open_primitive, opener);
    if (opener->out.count >= LINDEN_BATCH_RECORDS)
        pass_on(opener);
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    for (const LindenPrimitive *p = records; p < records + count; p += linden_records(p))
        open_primitive(sink, p);
    pass_on((LindenOpener *)sink);
}

LindenOpener linden_opener(LindenJob *job, LindenSink *next)
{
    return (LindenOpener){.sink = {.take = take}, .job = job, .next = next};
}

void linden_opener_free(LindenOpener *opener)
{
    linden_member_room_free(&opener->room);
    linden_free(opener->out.at);
}
