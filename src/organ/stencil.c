/* Triangles are split where the picture's edge may cross them, and then cut along it. */
#include "organ/stencil.h"

#include "organ/refine.h"

enum {
    CARD_CELLS = 16,
    CELLS = 256, /* along each side of the picture */
    /* About what it costs to cut once round a picture, for each split along its side. */
    TRIANGLES_PER_SPLIT = 80,
    MOST_TRIANGLES = 1000000
};

static const float half_opaque = 127.5F;

void linden_card_mesh(LindenJob *job, double aspect, LindenMesh *mesh)
{
    for (size_t row = 0; row <= CARD_CELLS; row++) {
        size_t first = mesh->vertices.count;
        for (size_t column = 0; column <= CARD_CELLS; column++) {
            double u = (double)column / CARD_CELLS;
            double v = (double)row / CARD_CELLS;
            linden_mesh_vertex(job, mesh, (LindenVector){(u - 0.5) * aspect, v, 0},
                               (LindenVector){0, 0, 1}, u, v);
        }
        if (row)
            linden_mesh_band(job, mesh, first - CARD_CELLS - 1, first, CARD_CELLS + 1, false);
    }
}

typedef struct {
    float opacity[CELLS][CELLS];
    uint32_t opaque_below[CELLS + 1][CELLS + 1]; /* a summed-area table of the opaque cells */
    double spacing;                              /* of the finest edges, in sides of the picture */
} Stencil;

static void fill_stencil(Stencil *stencil, const LindenPicture *picture)
{
    for (size_t y = 0; y < CELLS; y++)
        for (size_t x = 0; x < CELLS; x++) {
            float mean[4];
            linden_picture_mean(picture, (double)x / CELLS, (double)y / CELLS,
                                (double)(x + 1) / CELLS, (double)(y + 1) / CELLS, mean);
            stencil->opacity[y][x] = mean[3];
            stencil->opaque_below[y + 1][x + 1] =
                (mean[3] > half_opaque) + stencil->opaque_below[y][x + 1] +
                stencil->opaque_below[y + 1][x] - stencil->opaque_below[y][x];
        }
}

/* The place in the picture of the texture coordinate X.  Both edges of the picture belong to it. */
static double wrapped(double x) { return x >= 0 && x <= 1 ? x : x - floor(x); }

static float opacity_at(const Stencil *stencil, const LindenVertex *vertex)
{
    double x = linden_clamp(wrapped(vertex->u) * CELLS - 0.5, 0, CELLS - 1.001);
    double y = linden_clamp(wrapped(vertex->v) * CELLS - 0.5, 0, CELLS - 1.001);
    const float *below = &stencil->opacity[(size_t)y][(size_t)x];
    const float *above = &stencil->opacity[(size_t)y + 1][(size_t)x];
    x -= floor(x);
    y -= floor(y);
    return (float)((below[0] * (1 - x) + below[1] * x) * (1 - y) +
                   (above[0] * (1 - x) + above[1] * x) * y);
}

/* The cells within REACH of the texture coordinate X; or all, if that spans a repeat. */
static void cells_about(double x, double reach, size_t range[2])
{
    bool inside = x >= 0 && x <= 1;
    x = wrapped(x);
    reach = inside || (x > reach && x < 1 - reach) ? reach : 1;
    range[0] = (size_t)linden_clamp((x - reach) * CELLS - 1, 0, CELLS);
    range[1] = (size_t)linden_clamp((x + reach) * CELLS + 2, 0, CELLS);
}

/* An edge is split if the picture is both clear and opaque within its length of its middle.  That
   takes in any triangle of which it is the longest edge. */
static LindenSplit split_near_margin(const void *data, const LindenVertex *a, const LindenVertex *b)
{
    const Stencil *stencil = data;
    double length = hypot((double)a->u - b->u, (double)a->v - b->v);
    if (length <= stencil->spacing)
        return (LindenSplit){0, 0};
    size_t x[2];
    size_t y[2];
    cells_about((a->u + b->u) / 2, length, x);
    cells_about((a->v + b->v) / 2, length, y);
    uint32_t opaque = stencil->opaque_below[y[1]][x[1]] - stencil->opaque_below[y[0]][x[1]] -
                      stencil->opaque_below[y[1]][x[0]] + stencil->opaque_below[y[0]][x[0]];
    return (LindenSplit){opaque && opaque < (x[1] - x[0]) * (y[1] - y[0]) ? length : 0, 0.5};
}

/* A mesh that shows its picture many times over is cut less finely. */
static double spacing_for(const LindenMesh *mesh)
{
    double coverings = 0;
    double longest = 0;
    for (size_t i = 0; i < mesh->indices.count; i += 3) {
        double square = 0;
        for (size_t k = 0; k < 3; k++) {
            const LindenVertex *a = &mesh->vertices.at[mesh->indices.at[i + k]];
            const LindenVertex *b = &mesh->vertices.at[mesh->indices.at[i + (k + 1) % 3]];
            square =
                linden_greater(pow((double)a->u - b->u, 2) + pow((double)a->v - b->v, 2), square);
        }
        coverings += square / 4;
        longest = linden_greater(sqrt(square), longest);
    }
    return fmax(fmax(2.0 / CELLS, coverings * TRIANGLES_PER_SPLIT / MOST_TRIANGLES),
                longest / CELLS);
}

static void cut_triangle(LindenSplitter *splitter, const Stencil *stencil,
                         const uint32_t corners[3])
{
    float levels[3];
    for (size_t k = 0; k < 3; k++)
        levels[k] = opacity_at(stencil, &splitter->mesh->vertices.at[corners[k]]) - half_opaque;
    uint32_t kept[4];
    size_t count = 0;
    for (size_t k = 0; k < 3; k++) {
        size_t next = (k + 1) % 3;
        if (levels[k] > 0)
            kept[count++] = corners[k];
        if ((levels[k] > 0) != (levels[next] > 0))
            kept[count++] = linden_split_edge(splitter, corners[k], corners[next],
                                              levels[k] / (levels[k] - levels[next]));
    }
    for (size_t k = 2; k < count; k++)
        linden_mesh_triangle(splitter->job, splitter->mesh, *kept, kept[k - 1], kept[k]);
}

void linden_cut_out(LindenJob *job, LindenMesh *mesh, const LindenPicture *picture)
{
    Stencil *stencil = linden_zeroed(job, 1, sizeof *stencil);
    fill_stencil(stencil, picture);
    stencil->spacing = spacing_for(mesh);
    linden_refine(job, mesh, split_near_margin, stencil);

    LindenMesh whole = *mesh;
    *mesh = (LindenMesh){.vertices = whole.vertices};
    LindenSplitter splitter = {.job = job, .mesh = mesh};
    for (size_t i = 0; i < whole.indices.count; i += 3)
        cut_triangle(&splitter, stencil, whole.indices.at + i);
    linden_splitter_free(&splitter);
    linden_free(whole.indices.at);
    linden_free(stencil);

    LindenMesh loose = *mesh;
    *mesh = linden_mesh_of(job, loose.vertices.at, loose.vertices.count, loose.indices.at,
                           loose.indices.count);
    linden_mesh_free(&loose);
}
