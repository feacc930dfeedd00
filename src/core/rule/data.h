/* Reading pairs, vectors and records, whether a program made them or the host did. */
#ifndef LINDEN_DATA_H
#define LINDEN_DATA_H

#include "core/rule/machine.h"

/* VALUE, or the host's pair that has taken its place. */
static inline LindenValue linden_current(const LindenMachine *machine, LindenValue value)
{
    if (!linden_is_cell(value))
        return value;
    const LindenCell *cell = &machine->cells.at[value & LINDEN_PAYLOAD];
    return cell->car == LINDEN_BEYOND ? cell->cdr : value;
}

/* The result of the instruction OP, which reads data, or LINDEN_BEYOND. */
LindenValue linden_read_data(LindenMachine *machine, uint32_t op, LindenValue a, LindenValue b);

/* Makes COUNT VALUES fit for a word.  Returns false if that needs the host, and the machine is
 * detached. */
bool linden_adopt(LindenMachine *machine, LindenValue *values, size_t count);

/* Frees the cells that neither the registers nor the stack lead to, and renumbers the others. */
void linden_collect_cells(LindenMachine *machine);

/* Appends the modules of LIST to the machine's successor.  Returns LINDEN_KEPT if it is no list. */
LindenOutcome linden_splice(LindenMachine *machine, LindenValue list);

#endif
