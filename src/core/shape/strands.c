/* Each open axis has a strand that its next stem may extend.  A finished branch
   that began at that strand's end waits as its heir, and takes over if the axis
   goes no further.  Strands are linked lists, so inheriting costs nothing, and
   memory follows the depth of the branches, not the size of the figure. */
#include "core/shape/strands.h"

#include "core/shape/organ.h"

enum { LONGEST = 1 << 16 };

struct LindenStrandLink {
    LindenJoint joint;
    size_t next; /* link 0 is none */
};

typedef struct {
    size_t first, before_last, last, count;
    LindenDress dress;
} Strand;

struct LindenLooseEnd {
    size_t depth;
    Strand strand, heir;
};

static LindenJoint *joint(const LindenStrands *strands, size_t link)
{
    return &strands->links.at[link].joint;
}

static size_t new_link(LindenStrands *strands, LindenJoint at, size_t next)
{
    size_t link = strands->free_link;
    if (link) {
        strands->free_link = strands->links.at[link].next;
    } else {
        link = linden_max(strands->links.count, 1);
        LINDEN_RESERVE(strands->job, strands->links.at, strands->links.capacity, link + 1);
        strands->links.count = link + 1;
    }
    strands->links.at[link] = (LindenStrandLink){at, next};
    return link;
}

static void untie(LindenStrands *strands, size_t first, size_t last)
{
    strands->links.at[last].next = strands->free_link;
    strands->free_link = first;
}

static void emit(LindenStrands *strands, Strand *strand)
{
    if (!strand->count)
        return;
    strands->joints.count = 0;
    for (size_t link = strand->first; link; link = strands->links.at[link].next)
        LINDEN_PUSH(strands->job, strands->joints, *joint(strands, link));
    untie(strands, strand->first, strand->last);
    strand->count = 0;
    strands->finished(strands, strands->joints.at, strands->joints.count, &strand->dress);
}

static LindenVector end_direction(const LindenStrands *strands, const Strand *strand)
{
    return linden_unit(linden_minus(joint(strands, strand->last)->point,
                                    joint(strands, strand->before_last)->point));
}

static LindenVector start_direction(const LindenStrands *strands, const Strand *strand)
{
    return linden_unit(linden_minus(joint(strands, strands->links.at[strand->first].next)->point,
                                    joint(strands, strand->first)->point));
}

static double straightness(const LindenStrands *strands, const Strand *a, const Strand *b)
{
    return linden_dot(end_direction(strands, a), start_direction(strands, b));
}

static bool can_join(const LindenStrands *strands, const Strand *a, const Strand *b)
{
    const LindenJoint *end = joint(strands, a->last);
    const LindenJoint *start = joint(strands, b->first);
    if (a->dress.material != b->dress.material || a->dress.section != b->dress.section ||
        a->dress.smooth != b->dress.smooth || (end->color != start->color && !a->dress.smooth) ||
        !linden_same_point(end->point, start->point) || a->count + b->count > LONGEST)
        return false;
    if (!strands->tubes)
        return end->width == start->width;
    double most = a->dress.smooth ? 3 : 2;
    return end->width <= most * start->width && start->width <= most * end->width &&
           straightness(strands, a, b) > -0.3;
}

static void join(LindenStrands *strands, Strand *a, Strand *b)
{
    LindenStrandLink *links = strands->links.at;
    size_t second = links[b->first].next;
    double width = linden_greater(links[a->last].joint.width, links[b->first].joint.width);
    bool straight = !a->dress.smooth && width == links[a->before_last].joint.width &&
                    width == links[second].joint.width &&
                    linden_distance(end_direction(strands, a), start_direction(strands, b)) < 1e-9;
    untie(strands, b->first, b->first);
    links[a->last].joint.width = width;
    if (straight) {
        untie(strands, a->last, a->last);
        a->last = a->before_last;
        a->count--;
    }
    links[a->last].next = second;
    a->before_last = b->count == 2 ? a->last : b->before_last;
    a->last = b->last;
    a->count += b->count - 1;
    b->count = 0;
}

static void finish_innermost(LindenStrands *strands)
{
    LindenLooseEnd end = strands->ends.at[--strands->ends.count];
    if (end.heir.count)
        join(strands, &end.strand, &end.heir);
    LindenLooseEnd *outer = strands->ends.count ? &strands->ends.at[strands->ends.count - 1] : NULL;
    if (outer && can_join(strands, &outer->strand, &end.strand) &&
        (!outer->heir.count || straightness(strands, &outer->strand, &end.strand) >
                                   straightness(strands, &outer->strand, &outer->heir))) {
        emit(strands, &outer->heir);
        outer->heir = end.strand;
    } else {
        emit(strands, &end.strand);
    }
}

/* STRAND begins an axis, so the innermost that is open may bear it. */
static void note_bearer(const LindenStrands *strands, Strand *strand)
{
    const double least_sine = 0.5; /* a limb at a sharper angle lies along its bearer */
    if (!strands->ends.count)
        return;
    const Strand *outer = &strands->ends.at[strands->ends.count - 1].strand;
    const LindenJoint *fork = joint(strands, outer->last);
    strand->dress.trunk = joint(strands, strands->ends.at->strand.first)->width;
    if (linden_distance(fork->point, joint(strands, strand->first)->point) > fork->width)
        return;
    double sine = linden_length(
        linden_cross(end_direction(strands, outer), start_direction(strands, strand)));
    strand->dress.bearer = fork->width;
    strand->dress.emerges = fork->width / 2 / linden_greater(sine, least_sine);
}

void linden_strands_add(LindenStrands *strands, const LindenPrimitive *stem, LindenColor color)
{
    size_t last =
        new_link(strands, (LindenJoint){stem->end, stem->width[1], color, stem->plain, {0}}, 0);
    size_t first = new_link(
        strands, (LindenJoint){stem->origin, stem->width[0], color, stem->plain, {0}}, last);
    Strand strand = {first, first, last, 2, {.material = stem->material}};
    if (stem->material) {
        const LindenLimbTail *tail = LINDEN_LIMB_TAIL(stem);
        strand.dress.section = tail->section;
        strand.dress.smooth = tail->smooth;
        memcpy(joint(strands, first)->side, tail->side[0], sizeof tail->side[0]);
        memcpy(joint(strands, last)->side, tail->side[0], sizeof tail->side[0]);
    }
    while (strands->ends.count) {
        LindenLooseEnd *end = &strands->ends.at[strands->ends.count - 1];
        if (end->depth < stem->depth)
            break;
        if (end->depth == stem->depth && can_join(strands, &end->strand, &strand)) {
            emit(strands, &end->heir);
            join(strands, &end->strand, &strand);
            return;
        }
        finish_innermost(strands);
    }
    if (strand.dress.section && strand.dress.section->woody)
        note_bearer(strands, &strand);
    LINDEN_PUSH(strands->job, strands->ends,
                (LindenLooseEnd){.depth = stem->depth, .strand = strand});
}

void linden_strands_flush(LindenStrands *strands)
{
    while (strands->ends.count)
        finish_innermost(strands);
}

void linden_strands_free(LindenStrands *strands)
{
    linden_free(strands->links.at);
    linden_free(strands->ends.at);
    linden_free(strands->joints.at);
}
