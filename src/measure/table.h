/* Writing rows as CSV, as JSON lines, or as the body of an OpenAlea MTG. */
#ifndef LINDEN_TABLE_H
#define LINDEN_TABLE_H

#include "io/text.h"
#include "measure/rows.h"

#define LINDEN_TABLE_FORMATS(X) X(CSV) X(JSONL) X(MTG)

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_TABLE_FORMATS(ENUMERATE)
#undef ENUMERATE
} LindenTableFormat;

typedef enum {
    LINDEN_EMPTY_CELL,
    LINDEN_NUMBER_CELL,
    LINDEN_TRUTH_CELL,
    LINDEN_TEXT_CELL
} LindenCellType;

typedef struct {
    LindenCellType type;
    double number; /* or the truth */
    const char *text;
} LindenTableCell;

typedef struct {
    LindenOutput *output;
    LindenTableFormat format;
    const char *const *names; /* of the columns */
    size_t columns;
    size_t levels; /* of an MTG's topology: more than any row's forks */
} LindenTableWriter;

void linden_put_table_header(const LindenTableWriter *writer);

/* CELLS has one for each column, ROW's own among them. */
void linden_put_table_row(const LindenTableWriter *writer, const LindenModuleRow *row,
                          const LindenTableCell *cells);

#endif
