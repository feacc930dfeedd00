/* What hangs together in a grid of cells, through their faces. */
#ifndef LINDEN_CAVITIES_H
#define LINDEN_CAVITIES_H

#include "core/base/memory.h"

/* Makes solid the cells with negative DEPTHS that do not reach the first.  Returns the number of
   solid pieces. */
size_t linden_fill_cavities(LindenJob *job, int8_t *depths, const size_t size[3]);

#endif
