/* Groups: organs that are made of primitives. */
#ifndef LINDEN_GROUP_H
#define LINDEN_GROUP_H

#include "core/shape/surface.h"

/* Room for a member at each depth of groups.  All zeros at first. */
typedef struct {
    LindenPrimitives at[LINDEN_MAX_GROUP_DEPTH + 1];
    bool as_drawn; /* may be set, to visit the members as a sink with that flag takes them */
} LindenMemberRoom;

typedef void LindenMemberVisitor(void *data, const LindenPrimitive *member);

/* Calls VISIT on each member of GROUP, placed. */
void linden_visit_members(LindenJob *job, const LindenPrimitive *group, double grain,
                          LindenMemberRoom *room, LindenMemberVisitor *visit, void *data);

void linden_member_room_free(LindenMemberRoom *room);

/* A sink that passes on what it takes, with groups opened as NEXT asks. */
typedef struct {
    LindenSink sink;
    LindenJob *job;
    LindenSink *next;
    LindenMemberRoom room;
    LindenPrimitives out;
    uint64_t opened;
} LindenOpener;

LindenOpener linden_opener(LindenJob *job, LindenSink *next);
void linden_opener_free(LindenOpener *opener);

#endif
