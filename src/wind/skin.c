#include "wind/skin.h"

LindenRig linden_rig(const LindenFraming *framing, size_t most_bones)
{
    LindenJob *job = framing->figure->job;
    LindenRig rig = {.skeleton = linden_skeleton(framing, most_bones)};
    size_t count = rig.skeleton.segments.count;
    rig.order = linden_allocate(job, count, sizeof *rig.order);
    LindenBox *boxes = linden_allocate(job, count, sizeof *boxes);
    for (size_t i = 0; i < count; i++) {
        const LindenSegment *segment = &rig.skeleton.segments.at[i];
        boxes[i] = LINDEN_NO_BOX;
        linden_box_add(&boxes[i], segment->base, segment->radius);
        linden_box_add(&boxes[i], segment->tip, segment->radius);
        rig.order[i] = (LindenSite){.point = linden_box_center(&boxes[i]), .number = i};
    }
    rig.tree = linden_box_tree(job, rig.order, boxes, count);
    linden_free(boxes);
    return rig;
}

typedef struct {
    const LindenRig *rig;
    LindenVector point;
    bool stems;
    const LindenSegment *nearest;
    double square;
} Search;

static double consider(void *data, size_t place)
{
    Search *search = data;
    const LindenSegment *segment =
        &search->rig->skeleton.segments.at[search->rig->order[place].number];
    double share = linden_share_along(segment->base, segment->tip, search->point);
    double gap =
        linden_distance(search->point, linden_between(segment->base, segment->tip, share)) -
        segment->radius;
    if (gap * gap < search->square && (segment->stem || !search->stems)) {
        search->square = gap * gap;
        search->nearest = segment;
    }
    return search->square;
}

const LindenSegment *linden_nearest_segment(const LindenRig *rig, LindenVector point, bool stems)
{
    Search search = {rig, point, stems, NULL, INFINITY};
    if (rig->tree.count)
        linden_visit_near(&rig->tree, point, INFINITY, consider, &search);
    return search.nearest;
}

LindenBinding linden_binding(const LindenRig *rig, const LindenSegment *segment, LindenVector point)
{
    const double blended = 0.4; /* the share of a bone over which its parent's pull fades */
    if (!segment)
        return (LindenBinding){.share = 1};
    const LindenSkeleton *skeleton = &rig->skeleton;
    const LindenBone *bone = &skeleton->bones.at[segment->bone];
    double length = linden_segment_length(segment);
    double path = segment->path + length * linden_share_along(segment->base, segment->tip, point);
    double into_bone = segment->bone ? path - skeleton->segments.at[bone->first].path : INFINITY;
    return (LindenBinding){
        .bones = {segment->bone, bone->parent},
        .share = linden_clamp(into_bone / (blended * bone->length), 0, 1),
        .along = linden_clamp(path / skeleton->longest_path, 0, 1),
        .flutter =
            segment->stem ? 0 : linden_clamp(linden_distance(point, segment->base) / length, 0, 1),
        .supple = linden_suppleness(skeleton, segment),
        .lag = linden_sway_lag(skeleton, bone->pivot)};
}

void linden_rig_free(LindenRig *rig)
{
    linden_skeleton_free(&rig->skeleton);
    LINDEN_FREE_EACH(rig->tree.boxes, rig->order);
}
