#include "measure/table.h"

static void put_text(LindenOutput *output, const char *text)
{
    linden_put(output, text, strlen(text));
}

/* A spreadsheet would run a text that begins as a formula does, unless an apostrophe comes first.
   An edge's lone + is no formula. */
static void put_csv_text(LindenOutput *output, const char *text)
{
    bool formula = text[0] && text[1] && strchr("=+-@\t\r", text[0]);
    if (!formula && !strpbrk(text, ",;\"\r\n")) {
        put_text(output, text);
        return;
    }
    put_text(output, formula ? "\"'" : "\"");
    for (; *text; text++)
        linden_put(output, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    put_text(output, "\"");
}

/* An MTG has no quoting, and its readers take these marks for its syntax wherever they are. */
static void put_mtg_text(LindenOutput *output, const char *text)
{
    for (; *text; text++)
        linden_put(output,
                   (unsigned char)*text <= ' ' || strchr("#,()[]=+</\\^*", *text) ? "_" : text, 1);
}

static void put_cell(const LindenTableWriter *writer, const LindenTableCell *cell)
{
    LindenOutput *output = writer->output;
    bool json = writer->format == LINDEN_JSONL;
    if (cell->type == LINDEN_TEXT_CELL)
        (json                           ? linden_put_json_string
         : writer->format == LINDEN_CSV ? put_csv_text
                                        : put_mtg_text)(output, cell->text);
    else if (cell->type == LINDEN_TRUTH_CELL)
        put_text(output, cell->number ? "true" : "false");
    else if (cell->type == LINDEN_NUMBER_CELL && isfinite(cell->number))
        linden_print(output, cell->number == floor(cell->number) ? "%15g" : "%9g",
                     cell->number + 0.0);
    else if (json)
        put_text(output, "null");
    else if (cell->type == LINDEN_NUMBER_CELL)
        put_text(output, isnan(cell->number) ? "NaN" : cell->number > 0 ? "Inf" : "-Inf");
}

static void put_tabs(LindenOutput *output, size_t count)
{
    while (count--)
        put_text(output, "\t");
}

void linden_put_table_header(const LindenTableWriter *writer)
{
    if (writer->format == LINDEN_JSONL)
        return;
    if (writer->format == LINDEN_MTG) {
        put_text(writer->output, "ENTITY-CODE");
        put_tabs(writer->output, writer->levels);
    }
    for (size_t i = 0; i < writer->columns; i++) {
        put_cell(writer, &(LindenTableCell){LINDEN_TEXT_CELL, 0, writer->names[i]});
        put_text(writer->output, i + 1 == writer->columns       ? "\n"
                                 : writer->format == LINDEN_CSV ? ","
                                                                : "\t");
    }
}

/* Each root begins a plant.  A branch moves one column to the right, and ^ refers to the last
   entity in the same column. */
static void put_topology(const LindenTableWriter *writer, const LindenModuleRow *row)
{
    static const char *const edges[] = {
        [LINDEN_ROOT] = "^/", [LINDEN_SAME_AXIS] = "^<", [LINDEN_BRANCHES] = "+"};
    if (row->edge == LINDEN_ROOT)
        linden_print(writer->output, "/P%u\n", row->id);
    put_tabs(writer->output, row->forks);
    linden_print(writer->output, "%sN%u", edges[row->edge], row->id);
    put_tabs(writer->output, writer->levels - row->forks);
}

void linden_put_table_row(const LindenTableWriter *writer, const LindenModuleRow *row,
                          const LindenTableCell *cells)
{
    static const char *const separators[] = {
        [LINDEN_CSV] = ",", [LINDEN_JSONL] = ",", [LINDEN_MTG] = "\t"};
    bool json = writer->format == LINDEN_JSONL;
    if (writer->format == LINDEN_MTG)
        put_topology(writer, row);
    for (size_t i = 0; i < writer->columns; i++) {
        put_text(writer->output, i ? separators[writer->format] : json ? "{" : "");
        if (json) {
            linden_put_json_string(writer->output, writer->names[i]);
            put_text(writer->output, ":");
        }
        put_cell(writer, &cells[i]);
    }
    put_text(writer->output, json ? "}\n" : "\n");
}
