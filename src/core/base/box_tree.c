#include "core/base/box_tree.h"

enum { FEW = 4 };

typedef struct {
    size_t box, from, to;
} Range;

static Range half_of(Range range, size_t which)
{
    size_t middle = (range.from + range.to) / 2;
    return (Range){2 * range.box + which, which ? middle : range.from, which ? range.to : middle};
}

static void enclose(const LindenBoxTree *tree, const LindenSite *order, const LindenBox *boxes,
                    Range range)
{
    LindenBox box = LINDEN_NO_BOX;
    for (size_t i = range.from; i < range.to; i++) {
        linden_box_add(&box, boxes[order[i].number].low, 0);
        linden_box_add(&box, boxes[order[i].number].high, 0);
    }
    tree->boxes[range.box] = box;
    for (size_t which = 0; which < 2 && range.to - range.from > FEW; which++)
        enclose(tree, order, boxes, half_of(range, which));
}

LindenBoxTree linden_box_tree(LindenJob *job, LindenSite *centers, const LindenBox *boxes,
                              size_t count)
{
    linden_free(linden_sort_sites(job, centers, count).cells);
    LindenBoxTree tree = {count, linden_allocate(job, 4 * count / FEW + 2, sizeof(LindenBox))};
    enclose(&tree, centers, boxes, (Range){1, 0, count});
    return tree;
}

typedef struct {
    const LindenBoxTree *tree;
    LindenVector point;
    double square;
    double (*visit)(void *data, size_t place);
    void *data;
} Search;

static void approach(Search *search, Range range)
{
    if (range.to - range.from <= FEW) {
        for (size_t i = range.from; i < range.to; i++)
            search->square = search->visit(search->data, i);
        return;
    }
    const LindenBox *halves = &search->tree->boxes[2 * range.box];
    const double squares[] = {linden_box_square(&halves[0], search->point),
                              linden_box_square(&halves[1], search->point)};
    for (size_t turn = 0, which = squares[1] < squares[0]; turn < 2; turn++, which = !which)
        if (squares[which] < search->square)
            approach(search, half_of(range, which));
}

void linden_visit_near(const LindenBoxTree *tree, LindenVector point, double square,
                       double (*visit)(void *data, size_t place), void *data)
{
    approach(&(Search){tree, point, square, visit, data}, (Range){1, 0, tree->count});
}

bool linden_ray_meets_box(const LindenBox *box, LindenVector from, LindenVector direction)
{
    LindenVector low = linden_minus(box->low, from);
    LindenVector high = linden_minus(box->high, from);
    const double slabs[3][3] = {
        {low.x, high.x, direction.x}, {low.y, high.y, direction.y}, {low.z, high.z, direction.z}};
    double enter = 0;
    double leave = INFINITY;
    for (size_t k = 0; k < 3; k++) {
        if (slabs[k][2] != 0) {
            bool back = slabs[k][2] < 0;
            enter = linden_greater(slabs[k][back] / slabs[k][2], enter);
            leave = linden_lesser(slabs[k][!back] / slabs[k][2], leave);
        } else if (slabs[k][0] > 0 || slabs[k][1] < 0) {
            return false;
        }
    }
    return leave > 0 && enter <= leave * (1 + 1e-12);
}

typedef struct {
    const LindenBoxTree *tree;
    LindenVector from, direction;
    bool (*visit)(void *data, size_t place);
    void *data;
} Ray;

static bool follow(const Ray *ray, Range range)
{
    if (!linden_ray_meets_box(&ray->tree->boxes[range.box], ray->from, ray->direction))
        return false;
    if (range.to - range.from > FEW)
        return follow(ray, half_of(range, 0)) || follow(ray, half_of(range, 1));
    for (size_t i = range.from; i < range.to; i++)
        if (ray->visit(ray->data, i))
            return true;
    return false;
}

bool linden_visit_along(const LindenBoxTree *tree, LindenVector from, LindenVector direction,
                        bool (*visit)(void *data, size_t place), void *data)
{
    return tree->count &&
           follow(&(Ray){tree, from, direction, visit, data}, (Range){1, 0, tree->count});
}
