#include "measure/rows.h"

/* What the next row on some axis will hang from. */
typedef struct {
    uint64_t parent;
    size_t forks;
    bool branched; /* since the parent */
} Axis;

typedef struct {
    LindenRowReader *reader;
    const uint64_t *ids;
    LindenSizer sizer;
    Axis axis;
    LINDEN_ARRAY(Axis) outer;
} Lister;

static void list_module(void *data, const LindenVisit *visit)
{
    Lister *lister = data;
    Axis *axis = &lister->axis;
    if (visit->id == LINDEN_OPEN) {
        LINDEN_PUSH(lister->sizer.job, lister->outer, *axis);
        axis->branched = true;
    } else if (visit->id == LINDEN_CLOSE) {
        LINDEN_CERTAIN(lister->outer.count);
        *axis = lister->outer.at[--lister->outer.count];
    } else if (lister->reader->wants(lister->reader, visit->id, visit->record_count > 0)) {
        LindenEdge edge = !axis->parent    ? LINDEN_ROOT
                          : axis->branched ? LINDEN_BRANCHES
                                           : LINDEN_SAME_AXIS;
        LindenModuleRow row = {
            visit,
            lister->ids[visit->position],
            axis->parent,
            edge,
            lister->outer.count,
            axis->forks + (edge == LINDEN_BRANCHES),
            linden_sizes_of(&lister->sizer, visit->records, visit->record_count)};
        lister->reader->read(lister->reader, &row);
        *axis = (Axis){row.id, row.forks, false};
    }
}

void linden_read_rows(LindenJob *job, const LindenStream *plant, const uint64_t *ids,
                      LindenRowReader *reader)
{
    Lister lister = {.reader = reader, .ids = ids, .sizer = {.job = job}};
    linden_traverse_stream(job, plant, list_module, &lister);
    linden_sizer_free(&lister.sizer);
    linden_free(lister.outer.at);
}

void linden_inherit_ids(LindenSpan from, const uint64_t *old_ids, const LindenTrace *trace,
                        LindenSpan to, uint64_t *ids, uint64_t *last)
{
    memset(ids, 0, to.length * sizeof *ids);
    for (size_t i = 0; i < from.length; i++) {
        size_t survivor =
            from.ids[i] < LINDEN_FIRST_KIND ? SIZE_MAX : linden_survivor(trace, from, to, i);
        if (survivor != SIZE_MAX)
            ids[survivor] = old_ids[i];
    }
    for (size_t i = 0; i < to.length; i++)
        if (!ids[i] && to.ids[i] >= LINDEN_FIRST_KIND)
            ids[i] = ++*last;
}
