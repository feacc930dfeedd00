#include "wind/skeleton.h"

#include "core/shape/group.h"

typedef struct {
    size_t depth, segment;
} LastStem;

typedef struct {
    LindenSink sink;
    LindenJob *job;
    LindenSkeleton *skeleton;
    LINDEN_ARRAY(LastStem) last_stems; /* at each depth that is open, from the trunk outwards */
    LindenMemberRoom room;
    size_t depth; /* that the members of the group in hand start from */
} Builder;

bool linden_moves_whole(const LindenSkeleton *skeleton, double radius)
{
    const double largest = 0.1; /* in the figure's sizes */
    return radius < largest * linden_box_size(&skeleton->box);
}

/* What begins at POINT is borne by the nearest of the last stems.  If it is on the ground and joins
   none, or is far from them all, it is another plant. */
static size_t find_parent(const Builder *builder, LindenVector point)
{
    enum { DEEPEST_SEARCH = 16 };
    const double ground_band = 0.03; /* in the figure's sizes, as is: */
    const double widest_gap = 0.25;
    const double for_tip =
        1e-3; /* a sibling's base is as near as the parent's tip, which must win */
    const LindenSkeleton *skeleton = builder->skeleton;
    double size = linden_box_size(&skeleton->box);
    double above = fmin(fabs(point.y), point.y - skeleton->box.low.y);
    double least = (above < ground_band * size ? 1e-9 : widest_gap) * size;
    size_t parent = LINDEN_ON_GROUND;
    size_t count = builder->last_stems.count;
    for (size_t i = count; i > 0 && count - i < DEEPEST_SEARCH; i--) {
        size_t number = builder->last_stems.at[i - 1].segment;
        const LindenSegment *stem = &skeleton->segments.at[number];
        LindenVector nearest =
            linden_between(stem->base, stem->tip, linden_share_along(stem->base, stem->tip, point));
        double gap =
            linden_distance(point, nearest) + for_tip * linden_distance(nearest, stem->tip);
        if (gap < least) {
            least = gap;
            parent = number;
        }
    }
    return parent;
}

static void add_segment(Builder *builder, const LindenPrimitive *p, size_t depth)
{
    LindenSkeleton *skeleton = builder->skeleton;
    LindenSegment segment = {.base = p->shape == LINDEN_POLYGON ? *linden_corners(p) : p->origin,
                             .record = skeleton->records.count,
                             .stem = p->shape == LINDEN_STEM};
    segment.tip =
        segment.stem ? p->end : linden_between(segment.base, linden_ball_round(p).center, 2);
    segment.radius = segment.stem ? (p->width[0] + p->width[1]) / 4 : 0;
    segment.load = linden_segment_length(&segment);
    /* A polygon has no depth of its own. */
    while (p->shape != LINDEN_POLYGON && builder->last_stems.count &&
           builder->last_stems.at[builder->last_stems.count - 1].depth > depth)
        builder->last_stems.count--;
    segment.parent = find_parent(builder, segment.base);
    if (segment.parent != LINDEN_ON_GROUND) {
        const LindenSegment *parent = &skeleton->segments.at[segment.parent];
        segment.path = parent->path + linden_distance(parent->base, segment.base);
    }
    if (segment.stem) {
        builder->last_stems.count -=
            builder->last_stems.count &&
            builder->last_stems.at[builder->last_stems.count - 1].depth == depth;
        LINDEN_PUSH(builder->job, builder->last_stems, (LastStem){depth, skeleton->segments.count});
    }
    skeleton->longest_path = linden_greater(segment.path + segment.load, skeleton->longest_path);
    LINDEN_PUSH(builder->job, skeleton->segments, segment);
    linden_append_records(builder->job, &skeleton->records, p, linden_records(p));
    skeleton->records.at[segment.record].depth = depth & LINDEN_MAX_DEPTH;
}

static void add_primitive(void *data, const LindenPrimitive *p)
{
    Builder *builder = data;
    size_t outer = builder->depth;
    if (linden_is_group(p) && !linden_moves_whole(builder->skeleton, linden_ball_round(p).radius)) {
        builder->depth += p->depth + 1U;
        linden_visit_members(builder->job, p, 0, &builder->room, add_primitive, builder);
        builder->depth = outer;
    } else {
        add_segment(builder, p, outer + p->depth);
    }
}

static void take(LindenSink *sink, const LindenPrimitive *records, size_t count, unsigned worker)
{
    (void)worker;
    for (size_t i = 0; i < count; i += linden_records(&records[i]))
        add_primitive(sink, &records[i]);
}

/* From the tips down, a bone begins where the segments that have none yet hold a SHARE of the whole
   load, or reach far.  Marks those segments with a bone of 1, and returns how many they are. */
static size_t choose_pivots(LindenJob *job, LindenSkeleton *skeleton, double whole, double share)
{
    /* A trunk is little of the load, but needs several bones to bend. */
    double furthest = 2 * sqrt(share) * skeleton->longest_path;
    struct {
        double load, reach;
    } *loose = linden_zeroed(job, skeleton->segments.count, sizeof *loose);
    size_t pivots = 0;
    for (size_t i = skeleton->segments.count; i-- > 0;) {
        LindenSegment *segment = &skeleton->segments.at[i];
        loose[i].load += linden_segment_length(segment);
        loose[i].reach += linden_segment_length(segment);
        bool grounded = segment->parent == LINDEN_ON_GROUND;
        /* A plant stands still only if it is far too small for a bone. */
        double load = grounded ? 8 * segment->load : loose[i].load;
        segment->bone = load >= share * whole || loose[i].reach >= furthest;
        pivots += segment->bone;
        if (!segment->bone && !grounded) {
            loose[segment->parent].load += loose[i].load;
            loose[segment->parent].reach = fmax(loose[segment->parent].reach, loose[i].reach);
        }
    }
    linden_free(loose);
    return pivots;
}

static void make_bones(LindenJob *job, LindenSkeleton *skeleton)
{
    LINDEN_PUSH(job, skeleton->bones, (LindenBone){.first = LINDEN_ON_GROUND});
    for (size_t i = 0; i < skeleton->segments.count; i++) {
        LindenSegment *segment = &skeleton->segments.at[i];
        bool pivot = segment->bone;
        segment->bone =
            segment->parent == LINDEN_ON_GROUND ? 0 : skeleton->segments.at[segment->parent].bone;
        if (pivot) {
            LINDEN_PUSH(job, skeleton->bones,
                        (LindenBone){segment->bone, i, segment->base, segment->base, 0});
            segment->bone = skeleton->bones.count - 1;
        }
        if (!segment->bone)
            continue;
        LindenBone *bone = &skeleton->bones.at[segment->bone];
        double length = segment->path + linden_segment_length(segment) -
                        skeleton->segments.at[bone->first].path;
        if (length > bone->length) {
            bone->length = length;
            bone->tip = segment->tip;
        }
    }
}

LindenSkeleton linden_skeleton(const LindenFraming *framing, size_t most_bones)
{
    LindenSkeleton skeleton = {.box = framing->extent.ink};
    Builder builder = {.sink = {.take = take, .as_drawn = true},
                       .job = framing->figure->job,
                       .skeleton = &skeleton,
                       .room = {.as_drawn = true}};
    linden_figure_play_whole(framing->figure, &builder.sink);
    linden_member_room_free(&builder.room);
    linden_free(builder.last_stems.at);

    double whole = 0;
    for (size_t i = skeleton.segments.count; i-- > 0;) {
        const LindenSegment *segment = &skeleton.segments.at[i];
        skeleton.heaviest_load = linden_greater(segment->load, skeleton.heaviest_load);
        *(segment->parent == LINDEN_ON_GROUND ? &whole
                                              : &skeleton.segments.at[segment->parent].load) +=
            segment->load;
    }
    double share = skeleton.segments.count < most_bones ? 0 : 0.25 / (double)most_bones;
    while (choose_pivots(builder.job, &skeleton, whole + 1e-300, share) >= most_bones &&
           share < 100)
        share *= 1.2;
    make_bones(builder.job, &skeleton);
    return skeleton;
}

void linden_skeleton_free(LindenSkeleton *skeleton)
{
    LINDEN_FREE_EACH(skeleton->records.at, skeleton->segments.at, skeleton->bones.at);
}
