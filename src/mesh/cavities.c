/* Each row is cut into runs of one sign, and runs that touch are united. */
#include "mesh/cavities.h"

#include <string.h>

typedef struct {
    uint32_t end, parent;
} Run;

/* Rows begin and end outside, so a row's odd runs are solid. */
typedef struct {
    LINDEN_ARRAY(Run) runs;
    size_t *starts;
} Rows;

static uint32_t root_of(Run *runs, size_t run)
{
    while (runs[run].parent != run)
        run = runs[run].parent = runs[runs[run].parent].parent;
    return (uint32_t)run;
}

static void unite_rows(const Rows *rows, size_t one, size_t other)
{
    Run *runs = rows->runs.at;
    for (size_t a = rows->starts[one], b = rows->starts[other]; a < rows->starts[one + 1];) {
        if ((a - rows->starts[one]) % 2 == (b - rows->starts[other]) % 2) {
            uint32_t p = root_of(runs, a);
            uint32_t q = root_of(runs, b);
            runs[p > q ? p : q].parent = p > q ? q : p;
        }
        uint32_t end = runs[a].end;
        a += end <= runs[b].end;
        b += runs[b].end <= end;
    }
}

static void find_runs(LindenJob *job, Rows *rows, const int8_t *depths, const size_t size[3])
{
    LINDEN_CERTAIN(size[1]);
    rows->runs.count = 0;
    for (size_t row = 0; row < size[1] * size[2]; row++, depths += size[0]) {
        rows->starts[row] = rows->runs.count;
        for (size_t x = 1; x <= size[0]; x++)
            if (x == size[0] || (depths[x] ^ depths[x - 1]) < 0)
                LINDEN_PUSH(job, rows->runs, (Run){(uint32_t)x, (uint32_t)rows->runs.count});
        rows->starts[row + 1] = rows->runs.count;
        if (row % size[1])
            unite_rows(rows, row, row - 1);
        else
            job->poll(job);
        if (row >= size[1])
            unite_rows(rows, row, row - size[1]);
    }
}

size_t linden_fill_cavities(LindenJob *job, int8_t *depths, const size_t size[3])
{
    size_t count = size[1] * size[2];
    Rows rows = {.starts = linden_allocate(job, count + 1, sizeof(size_t))};
    find_runs(job, &rows, depths, size);
    for (size_t row = 0; row < count; row++)
        for (size_t i = rows.starts[row] + 2; i < rows.starts[row + 1]; i += 2)
            if (root_of(rows.runs.at, i))
                memset(depths + row * size[0] + rows.runs.at[i - 1].end, 32,
                       rows.runs.at[i].end - rows.runs.at[i - 1].end);
    find_runs(job, &rows, depths, size);
    size_t pieces = 0;
    for (size_t i = 1; i < rows.runs.count; i++)
        pieces += rows.runs.at[i].parent == i;
    linden_free(rows.runs.at);
    linden_free(rows.starts);
    return pieces;
}
