/* Cell 1 has all the sites.  Cell N's are halved between cells 2N and 2N + 1, down to a few. */
#include "core/base/nearest.h"

#include "core/base/threads.h"

enum { FEW = 8, TASK_DEPTH = 3, WORTH_SHARING = 1 << 12 };

typedef struct LindenCell {
    LindenBox box;
    double rank; /* the highest */
} Cell;

typedef struct {
    size_t cell, from, to;
} Range;

static Range half_of(Range range, size_t which)
{
    size_t middle = (range.from + range.to) / 2;
    return (Range){2 * range.cell + which, which ? middle : range.from, which ? range.to : middle};
}

static double coordinate(const LindenSite *site, size_t axis)
{
    return axis == 0 ? site->point.x : axis == 1 ? site->point.y : site->point.z;
}

/* Hoare's selection of the median. */
static void halve(LindenSite *sites, Range range, size_t axis)
{
    ptrdiff_t middle = (ptrdiff_t)half_of(range, 1).from;
    for (ptrdiff_t low = (ptrdiff_t)range.from, high = (ptrdiff_t)range.to - 1; low < high;) {
        double pivot = coordinate(&sites[low + (high - low) * 5 / 11], axis);
        ptrdiff_t i = low;
        ptrdiff_t j = high;
        while (i <= j) {
            while (coordinate(&sites[i], axis) < pivot)
                i++;
            while (coordinate(&sites[j], axis) > pivot)
                j--;
            if (i <= j) {
                LindenSite site = sites[i];
                sites[i++] = sites[j];
                sites[j--] = site;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static void build(const LindenSites *tree, Range range, size_t depth)
{
    Cell cell = {LINDEN_NO_BOX, -INFINITY};
    for (size_t i = range.from; i < range.to; i++) {
        linden_box_add(&cell.box, tree->sites[i].point, 0);
        cell.rank = linden_greater(tree->sites[i].rank, cell.rank);
    }
    tree->cells[range.cell] = cell;
    if (range.to - range.from <= FEW)
        return;
    LindenVector side = linden_minus(cell.box.high, cell.box.low);
    halve(tree->sites, range, side.x >= side.y && side.x >= side.z ? 0 : side.y >= side.z ? 1 : 2);
    for (size_t which = 0; which < 2 && depth > 1; which++)
        build(tree, half_of(range, which), depth - 1);
}

static void build_below(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const LindenSites *tree = data;
    Range range = {1, 0, tree->count};
    for (size_t level = 0; level < TASK_DEPTH; level++)
        range = half_of(range, index >> level & 1);
    build(tree, range, SIZE_MAX);
}

LindenSites linden_sort_sites(LindenJob *job, LindenSite *sites, size_t count)
{
    LindenSites tree = {sites, count, linden_allocate(job, 4 * count / FEW + 2, sizeof(Cell)),
                        NULL};
    build(&tree, (Range){1, 0, count}, count < WORTH_SHARING ? SIZE_MAX : TASK_DEPTH);
    if (count >= WORTH_SHARING)
        linden_parallel(job, 1 << TASK_DEPTH, build_below, &tree);
    return tree;
}

/* A box along a cell's own longest axes, which fits a curve or a surface closely. */
typedef struct LindenTiltedBox {
    LindenFrame axes;
    LindenBox box;
} TiltedBox;

/* The longest way from FROM to a site of RANGE, not counting what lies along the unit vector AXIS.
 */
static LindenVector longest_way(const LindenSites *tree, Range range, LindenVector from,
                                LindenVector axis)
{
    LindenVector longest = {0, 0, 0};
    for (size_t i = range.from; i < range.to; i++) {
        LindenVector way = linden_minus(tree->sites[i].point, from);
        way = linden_along(way, axis, -linden_dot(way, axis));
        longest = linden_dot(way, way) > linden_dot(longest, longest) ? way : longest;
    }
    return longest;
}

static void tighten(const LindenSites *tree, Range range)
{
    const LindenVector none = {0, 0, 0};
    LindenVector end = tree->sites[range.from].point;
    end = linden_plus(end, longest_way(tree, range, end, none));
    LindenVector x = linden_unit(longest_way(tree, range, end, none));
    LindenVector z = linden_unit(linden_cross(x, longest_way(tree, range, end, x)));
    z = fabs(linden_dot(x, z)) < 1e-12 ? z : linden_across(x);
    TiltedBox tilted = {{x, linden_cross(z, x), z}, LINDEN_NO_BOX};
    double rounding = 1e-10 * (linden_length(end) + linden_box_size(&tree->cells[range.cell].box));
    for (size_t i = range.from; i < range.to; i++)
        linden_box_add(&tilted.box, linden_into(&tilted.axes, tree->sites[i].point), rounding);
    tree->tilted[range.cell] = tilted;
    for (size_t which = 0; which < 2 && range.to - range.from > FEW; which++)
        tighten(tree, half_of(range, which));
}

void linden_tighten_sites(LindenJob *job, LindenSites *tree)
{
    tree->tilted = linden_allocate(job, 4 * tree->count / FEW + 2, sizeof *tree->tilted);
    if (tree->count)
        tighten(tree, (Range){1, 0, tree->count});
}

typedef struct {
    const LindenSites *tree;
    LindenVector point;
    double square, rank; /* the distance to beat */
    size_t except;
    const LindenSite *found;
} Search;

LINDEN_INLINE double square_to(const Search *search, size_t cell)
{
    const Cell *at = &search->tree->cells[cell];
    return at->rank > search->rank ? linden_box_square(&at->box, search->point) : INFINITY;
}

static void descend(Search *search, Range range)
{
    if (search->tree->tilted) {
        const TiltedBox *tilted = &search->tree->tilted[range.cell];
        if (linden_box_square(&tilted->box, linden_into(&tilted->axes, search->point)) >
            search->square * (1 + 1e-10))
            return;
    }
    if (range.to - range.from <= FEW) {
        for (const LindenSite *site = search->tree->sites + range.from;
             site < search->tree->sites + range.to; site++) {
            LindenVector d = linden_minus(site->point, search->point);
            if (linden_dot(d, d) < search->square && site->rank > search->rank &&
                site->number != search->except) {
                search->square = linden_dot(d, d);
                search->found = site;
            }
        }
        return;
    }
    const double squares[] = {square_to(search, 2 * range.cell),
                              square_to(search, 2 * range.cell + 1)};
    size_t nearer = squares[1] < squares[0];
    if (squares[nearer] < search->square)
        descend(search, half_of(range, nearer));
    if (squares[!nearer] < search->square)
        descend(search, half_of(range, !nearer));
}

const LindenSite *linden_nearest(const LindenSites *tree, LindenVector point, double reach,
                                 double rank, size_t except)
{
    Search search = {tree, point, reach * reach * (1 + 1e-15) + 1e-300, rank, except, NULL};
    if (tree->count)
        descend(&search, (Range){1, 0, tree->count});
    return search.found;
}

static void gather(LindenJob *job, const Search *search, Range range, LindenSiteNumbers *found)
{
    if (square_to(search, range.cell) > search->square)
        return;
    for (size_t which = 0; which < 2 && range.to - range.from > FEW; which++)
        gather(job, search, half_of(range, which), found);
    for (size_t i = range.from; i < range.to && range.to - range.from <= FEW; i++) {
        LindenVector d = linden_minus(search->tree->sites[i].point, search->point);
        if (linden_dot(d, d) <= search->square)
            LINDEN_PUSH(job, *found, search->tree->sites[i].number);
    }
}

void linden_sites_within(LindenJob *job, const LindenSites *tree, LindenVector point, double reach,
                         LindenSiteNumbers *found)
{
    Search search = {tree, point, reach * reach, -INFINITY, SIZE_MAX, NULL};
    if (tree->count)
        gather(job, &search, (Range){1, 0, tree->count}, found);
}

void linden_remove_site(LindenSites *tree, const LindenSite *site)
{
    size_t place = (size_t)(site - tree->sites);
    tree->sites[place].rank = -INFINITY;
    Range range = {1, 0, tree->count};
    while (range.to - range.from > FEW)
        range = half_of(range, place >= half_of(range, 1).from);
    double rank = -INFINITY;
    for (size_t i = range.from; i < range.to; i++)
        rank = linden_greater(tree->sites[i].rank, rank);
    for (size_t cell = range.cell; cell && tree->cells[cell].rank != rank; cell /= 2) {
        tree->cells[cell].rank = rank;
        rank = cell > 1 ? linden_greater(tree->cells[cell ^ 1].rank, rank) : rank;
    }
}

void linden_sites_free(LindenSites *tree)
{
    linden_free(tree->sites);
    linden_free(tree->cells);
    linden_free(tree->tilted);
    *tree = (LindenSites){0};
}
