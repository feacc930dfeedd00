#include "guile/measure.h"

#include "guile/asset.h"
#include "guile/model/system.h"
#include "guile/model/values.h"
#include "measure/table.h"
#include "measure/totals.h"
#include "measure/weight.h"

SCM linden_totals_to_scm(const LindenFigure *figure)
{
    LindenTotals totals = linden_totals(figure);
    SCM list = SCM_EOL;
    for (size_t i = totals.orders.count; i-- > 0;)
        list = scm_acons(scm_from_uint64(totals.orders.at[i].stems),
                         scm_from_double(totals.orders.at[i].length), list);
    const double numbers[] = {totals.sizes.length, totals.sizes.area, totals.sizes.volume,
                              totals.crown_width, totals.hull_volume};
    for (size_t i = sizeof numbers / sizeof *numbers; i-- > 0;)
        list = scm_cons(scm_from_double(numbers[i]), list);
    return list;
}

static SCM organ_area(SCM organ)
{
    return scm_from_double(((const LindenOrgan *)linden_asset_of(organ))->sizes.area);
}

/* What carries over from one step to the next */

/* Returns the ids of SYSTEM's symbols, followed by the last id given.  It came from OLD, whose ids
   are OLD_IDS, by TRACE. */
static SCM inherit_ids(SCM old, SCM old_ids, SCM trace, SCM system, SCM last)
{
    linden_begin_call();
    LindenSpan word = linden_system_span(system);
    SCM ids = scm_c_make_bytevector(word.length * sizeof(uint64_t));
    LindenTrace own = linden_trace_from_scm(trace);
    uint64_t given = scm_to_uint64(last);
    linden_inherit_ids(linden_system_span(old), LINDEN_CONTENTS(uint64_t, old_ids), &own, word,
                       (uint64_t *)SCM_BYTEVECTOR_CONTENTS(ids), &given);
    scm_remember_upto_here(old, old_ids, trace, system);
    linden_end_call();
    return scm_cons(ids, scm_from_uint64(given));
}

/* Returns the BENDS of OLD, moved to where their modules are in SYSTEM. */
static SCM inherit_bends(SCM old, SCM bends, SCM trace, SCM system)
{
    LindenJob *job = &linden_begin_call()->job;
    LindenTrace own = linden_trace_from_scm(trace);
    LindenBendings moved = {0};
    for (size_t i = 0; i < LINDEN_COUNT(LindenBending, bends); i++) {
        LindenBending bend = LINDEN_CONTENTS(LindenBending, bends)[i];
        bend.position = linden_survivor(&own, linden_system_span(old), linden_system_span(system),
                                        bend.position);
        if (bend.position != SIZE_MAX)
            LINDEN_PUSH(job, moved, bend);
    }
    SCM result = linden_to_bytevector(moved.at, moved.count * sizeof *moved.at);
    scm_remember_upto_here(old, bends, trace, system);
    linden_end_call();
    return result;
}

static SCM bend_by_weight(SCM description, SCM stiffness, SCM density, SCM sets)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream plant;
    linden_stream_from_scm(call, description, &plant);
    LindenBendings bends = linden_bend_by_weight(
        &call->job, &plant,
        (LindenWood){scm_to_double(stiffness), scm_to_double(density), scm_is_true(sets)});
    SCM result = linden_to_bytevector(bends.at, bends.count * sizeof *bends.at);
    linden_end_call();
    return result;
}

/* Rows.  The first columns are these.  The light absorbed follows, in each waveband, then the
   modules' parameters, and then what is the same in every row. */

#define OWN_COLUMNS(C)                                                                             \
    C(STEP)                                                                                        \
    C(ID)                                                                                          \
    C(PARENT) C(EDGE) C(ORDER) C(MODULE) C(X) C(Y) C(Z) C(LENGTH) C(DIAMETER) C(AREA) C(VOLUME)

enum {
#define ENUMERATE(name) name##_COLUMN,
    OWN_COLUMNS(ENUMERATE)
#undef ENUMERATE
        OWN_COUNT
};

/* What Scheme says of a kind of module. */
typedef struct {
    bool known;
    bool always, never; /* whether it gets a row; if neither, it does if it draws */
    SCM name;           /* as its notation spells it */
    const char *text;
    const int32_t *columns; /* for each parameter, or -1 */
} KindLayout;

typedef struct {
    LindenRowReader reader;
    LindenCallFrame *call;
    SCM lay_out, procedure;
    KindLayout *kinds;
    uint64_t step;
    const double *absorbed; /* by position and waveband */
    size_t wavebands;
    LindenTableWriter writer;
    LindenTableCell *blank, *cells; /* BLANK has only what is the same in every row */
    SCM *symbols;                   /* by column: its name */
} Table;

/* A copy of STRING in UTF-8, which lasts for the call. */
static const char *text_of(LindenCallFrame *call, SCM string)
{
    SCM bytes = scm_string_to_utf8(string);
    char *text = linden_zeroed(&call->job, LINDEN_COUNT(char, bytes) + 1, 1);
    return memcpy(text, LINDEN_CONTENTS(char, bytes), LINDEN_COUNT(char, bytes));
}

static bool wants(LindenRowReader *reader, LindenId id, bool draws)
{
    Table *table = (Table *)reader;
    KindLayout *kind = &table->kinds[linden_kinds[id].general];
    if (!kind->known) {
        SCM answer = scm_call_2(table->lay_out, linden_name_to_scm(linden_kinds[id].name),
                                scm_from_uint32(linden_kinds[id].arity));
        linden_keep_object(table->call, answer);
        *kind = (KindLayout){true,
                             scm_is_eq(scm_car(answer), SCM_BOOL_T),
                             scm_is_false(scm_car(answer)),
                             scm_cadr(answer),
                             text_of(table->call, scm_symbol_to_string(scm_cadr(answer))),
                             LINDEN_CONTENTS(int32_t, scm_caddr(answer))};
    }
    return kind->always || (draws && !kind->never);
}

static LindenTableCell number_cell(double number)
{
    return (LindenTableCell){LINDEN_NUMBER_CELL, number, NULL};
}

static void fill_own_cells(Table *table, const LindenModuleRow *row, const KindLayout *kind)
{
    LindenTableCell *cells =
        memcpy(table->cells, table->blank, table->writer.columns * sizeof *cells);
    LindenVector place = row->visit->pose.position;
    const double numbers[OWN_COUNT] = {
        [STEP_COLUMN] = (double)table->step,
        [ID_COLUMN] = (double)row->id,
        [PARENT_COLUMN] = (double)row->parent,
        [ORDER_COLUMN] = (double)row->order,
        [X_COLUMN] = place.x,
        [Y_COLUMN] = place.y,
        [Z_COLUMN] = place.z,
        [LENGTH_COLUMN] = row->sizes.length,
        [DIAMETER_COLUMN] = row->sizes.length > 0 ? row->sizes.girth / row->sizes.length : 0,
        [AREA_COLUMN] = row->sizes.area,
        [VOLUME_COLUMN] = row->sizes.volume};
    for (size_t i = 0; i < OWN_COUNT; i++)
        cells[i] = number_cell(numbers[i]);
    cells[MODULE_COLUMN] = (LindenTableCell){LINDEN_TEXT_CELL, 0, kind->text};
    cells[EDGE_COLUMN] =
        (LindenTableCell){LINDEN_TEXT_CELL, 0, row->edge == LINDEN_BRANCHES ? "+" : "<"};
    if (row->edge == LINDEN_ROOT)
        cells[PARENT_COLUMN] = cells[EDGE_COLUMN] = (LindenTableCell){0};
    /* An MTG's topology says this already. */
    if (table->writer.format == LINDEN_MTG)
        cells[EDGE_COLUMN] = (LindenTableCell){0};
    for (size_t band = 0; band < table->wavebands; band++)
        cells[OWN_COUNT + band] =
            number_cell(table->absorbed[row->visit->position * table->wavebands + band]);
}

static LindenTableCell cell_of(LindenCallFrame *call, SCM object)
{
    if (scm_is_real(object))
        return number_cell(scm_to_double(object));
    if (scm_is_bool(object))
        return (LindenTableCell){LINDEN_TRUTH_CELL, scm_is_true(object), NULL};
    return (LindenTableCell){
        LINDEN_TEXT_CELL, 0,
        text_of(call,
                scm_simple_format(SCM_BOOL_F, scm_from_latin1_string("~a"), scm_list_1(object)))};
}

static void write_row(LindenRowReader *reader, const LindenModuleRow *row)
{
    Table *table = (Table *)reader;
    const LindenKind *own = &linden_kinds[row->visit->id];
    const KindLayout *kind = &table->kinds[own->general];
    fill_own_cells(table, row, kind);
    for (size_t i = 0; i < own->arity; i++) {
        LindenValue value = row->visit->parameters[i];
        if (kind->columns[i] >= 0)
            table->cells[kind->columns[i]] = linden_is_number(value)
                                                 ? number_cell(linden_number(value))
                                                 : cell_of(table->call, linden_to_scm(value));
    }
    linden_put_table_row(&table->writer, row, table->cells);
    for (size_t i = 0; i < own->arity; i++)
        if (kind->columns[i] >= 0)
            linden_free((void *)table->cells[kind->columns[i]].text);
}

static SCM own_cell_to_scm(const Table *table, const KindLayout *kind, size_t column)
{
    const LindenTableCell *cell = &table->cells[column];
    if (cell->type == LINDEN_EMPTY_CELL)
        return SCM_BOOL_F;
    if (cell->type == LINDEN_TEXT_CELL)
        return column == MODULE_COLUMN ? kind->name : scm_from_latin1_symbol(cell->text);
    return column < MODULE_COLUMN ? scm_from_uint64((uint64_t)cell->number)
                                  : scm_from_double(cell->number);
}

static void pass_row(LindenRowReader *reader, const LindenModuleRow *row)
{
    Table *table = (Table *)reader;
    const LindenKind *own = &linden_kinds[row->visit->id];
    const KindLayout *kind = &table->kinds[own->general];
    fill_own_cells(table, row, kind);
    SCM list = SCM_EOL;
    for (size_t i = own->arity; i-- > 0;)
        if (kind->columns[i] >= 0)
            list = scm_acons(table->symbols[kind->columns[i]],
                             linden_to_scm(row->visit->parameters[i]), list);
    for (size_t i = OWN_COUNT + table->wavebands; i-- > 0;)
        list = scm_acons(table->symbols[i], own_cell_to_scm(table, kind, i), list);
    scm_call_1(table->procedure, list);
}

static size_t deepest_branch(LindenSpan word)
{
    size_t deepest = 0;
    for (size_t i = 0, depth = 0; i < word.length; i++) {
        depth += (size_t)((word.ids[i] == LINDEN_OPEN) - (word.ids[i] == LINDEN_CLOSE));
        deepest = linden_max(deepest, depth);
    }
    return deepest;
}

/* Gives TABLE the columns in the list NAMES, of which the last have the values in the list FIXED.
 */
static void set_columns(Table *table, SCM names, SCM fixed)
{
    LindenJob *job = &table->call->job;
    size_t count = table->writer.columns = scm_to_size_t(scm_length(names));
    const char **texts = linden_allocate(job, count, sizeof *texts);
    table->symbols = linden_allocate(job, count, sizeof(SCM));
    table->blank = linden_zeroed(job, count, sizeof *table->blank);
    table->cells = linden_zeroed(job, count, sizeof *table->cells);
    for (size_t i = 0; i < count; i++, names = SCM_CDR(names))
        texts[i] = text_of(table->call, scm_symbol_to_string(table->symbols[i] = SCM_CAR(names)));
    table->writer.names = texts;
    for (size_t i = count - scm_to_size_t(scm_length(fixed)); i < count;
         i++, fixed = SCM_CDR(fixed))
        table->blank[i] = cell_of(table->call, SCM_CAR(fixed));
}

/* Reads the rows of the stream DESCRIPTION, whose symbols have IDS.  (linden measure table) says
   what is in the association list PLAN. */
static SCM read_rows(SCM description, SCM ids, SCM plan)
{
    LindenCallFrame *call = linden_begin_call();
    LindenStream plant;
    linden_stream_from_scm(call, description, &plant);
    linden_keep_object(call, scm_cons(ids, plan));
    SCM absorbed = linden_setting(plan, "absorbed");
    SCM target = linden_setting(plan, "target");
    Table table = {.reader = {wants, scm_is_true(scm_procedure_p(target)) ? pass_row : write_row},
                   .call = call,
                   .lay_out = linden_setting(plan, "lay-out"),
                   .procedure = target,
                   .kinds = linden_zeroed(&call->job, linden_kind_count(), sizeof(KindLayout)),
                   .step = plant.generation,
                   .absorbed = LINDEN_CONTENTS(double, absorbed),
                   .wavebands = LINDEN_COUNT(double, absorbed) / linden_max(plant.axiom.length, 1)};
    set_columns(&table, linden_setting(plan, "columns"), linden_setting(plan, "fixed"));
    if (table.reader.read == write_row) {
        table.writer.output = &call->output;
        table.writer.format = (LindenTableFormat)scm_to_uint(linden_setting(plan, "format"));
        table.writer.levels = scm_to_size_t(linden_setting(plan, "levels"));
        linden_output_to_port(&call->job, &call->output, target);
        if (scm_is_true(linden_setting(plan, "header?")))
            linden_put_table_header(&table.writer);
    }
    linden_read_rows(&call->job, &plant, LINDEN_CONTENTS(uint64_t, ids), &table.reader);
    linden_output_flush(&call->output);
    linden_end_call();
    return SCM_UNSPECIFIED;
}

static SCM system_depth(SCM system)
{
    linden_begin_call();
    size_t depth = deepest_branch(linden_system_span(system));
    scm_remember_upto_here_1(system);
    linden_end_call();
    return scm_from_size_t(depth);
}

void linden_init_measures(void)
{
    LINDEN_DEFINE_NAMES("%own-columns", OWN_COLUMNS);
    LINDEN_DEFINE_NAMES("%table-formats", LINDEN_TABLE_FORMATS);
    LINDEN_DEFINE("%organ-area", 1, 0, organ_area);
    LINDEN_DEFINE("%inherit-ids", 5, 0, inherit_ids);
    LINDEN_DEFINE("%inherit-bends", 4, 0, inherit_bends);
    LINDEN_DEFINE("%bend-by-weight", 4, 0, bend_by_weight);
    LINDEN_DEFINE("%read-rows", 3, 0, read_rows);
    LINDEN_DEFINE("%system-depth", 1, 0, system_depth);
}
