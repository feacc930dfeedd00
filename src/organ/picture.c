#include "organ/picture.h"

#include "io/library_memory.h"

#include <string.h>

enum { LONGEST_SIDE = 8192, CARD_CELLS = 200 };

typedef struct {
    LindenJob *job;
    const char *name;
    const uint8_t *bytes;
    size_t left;
} Source;

static void on_error(png_structp png, png_const_charp message)
{
    const Source *source = png_get_error_ptr(png);
    linden_fail(source->job, "%s is a damaged PNG file: %s", source->name, message);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep bytes, size_t count)
{
    Source *source = png_get_io_ptr(png);
    if (count > source->left)
        png_error(png, "it is cut short");
    memcpy(bytes, source->bytes, count);
    source->bytes += count;
    source->left -= count;
}

LindenPicture linden_read_png(LindenJob *job, const char *name, const void *bytes, size_t count)
{
    if (count < 8 || png_sig_cmp(bytes, 0, 8) != 0)
        linden_fail(job, "%s is not a PNG file", name);
    Source source = {job, name, bytes, count};
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning,
                                               job, linden_png_allocate, linden_png_free);
    if (!png)
        linden_fail(job, "libpng is not the version that Linden was built with");
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &source, on_read);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    LindenPicture picture = {NULL, png_get_image_width(png, info), png_get_image_height(png, info)};
    if (picture.width > LONGEST_SIDE || picture.height > LONGEST_SIDE)
        linden_fail(job, "%s is %zu by %zu pixels, over the limit of %d a side", name,
                    picture.width, picture.height, LONGEST_SIDE);
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    picture.pixels = linden_allocate(job, picture.width * picture.height, 4);
    for (size_t row = 0; row < (size_t)passes * picture.height; row++)
        png_read_row(png, picture.pixels + row % picture.height * picture.width * 4, NULL);
    png_read_end(png, NULL);
    png_destroy_read_struct(&png, &info, NULL);
    return picture;
}

void linden_picture_mean(const LindenPicture *picture, double left, double bottom, double right,
                         double top, float mean[4])
{
    double width = (double)picture->width;
    double height = (double)picture->height;
    const double box[] = {left * width, (1 - top) * height, right * width, (1 - bottom) * height};
    double sums[4] = {0};
    for (size_t y = (size_t)linden_clamp(box[1], 0, height);
         (double)y < linden_lesser(box[3], height); y++)
        for (size_t x = (size_t)linden_clamp(box[0], 0, width);
             (double)x < linden_lesser(box[2], width); x++) {
            const uint8_t *pixel = picture->pixels + 4 * (y * picture->width + x);
            double weight =
                (linden_lesser((double)x + 1, box[2]) - linden_greater((double)x, box[0])) *
                (linden_lesser((double)y + 1, box[3]) - linden_greater((double)y, box[1])) *
                pixel[3];
            for (size_t c = 0; c < 4; c++)
                sums[c] += weight * (c < 3 ? pixel[c] : 1);
        }
    for (size_t c = 0; c < 3; c++)
        mean[c] = sums[3] > 0 ? (float)(sums[c] / sums[3]) : 0;
    mean[3] = (float)(sums[3] / ((box[2] - box[0]) * (box[3] - box[1])));
}

/* Marching squares.  A node has three vertices: its own, and those on the edges to its right and
   above it. */
typedef struct {
    LindenJob *job;
    LindenMesh *mesh;
    const LindenVertex *nodes;
    size_t columns;
    float *levels;
    uint32_t *vertices; /* one more than the place in the mesh */
} Card;

static uint32_t vertex_between(const Card *card, size_t a, size_t b)
{
    size_t low = linden_min(a, b);
    size_t high = linden_max(a, b);
    size_t kind = low == high ? 0 : high == low + 1 ? 1 : 2;
    uint32_t *vertex = &card->vertices[3 * low + kind];
    if (!*vertex) {
        float t = kind ? card->levels[low] / (card->levels[low] - card->levels[high]) : 0;
        const LindenVertex *from = card->nodes + low;
        const LindenVertex *to = card->nodes + high;
        linden_mesh_vertex(card->job, card->mesh, linden_between(from->position, to->position, t),
                           linden_unit(linden_between(from->normal, to->normal, t)),
                           from->u + (to->u - from->u) * t, from->v + (to->v - from->v) * t);
        *vertex = (uint32_t)card->mesh->vertices.count;
    }
    return *vertex - 1;
}

static void cut_cell(const Card *card, size_t node)
{
    const size_t ring[] = {node, node + 1, node + card->columns + 1, node + card->columns, node};
    uint32_t corners[8];
    size_t count = 0;
    for (size_t k = 0; k < 4; k++) {
        if (card->levels[ring[k]] > 0)
            corners[count++] = vertex_between(card, ring[k], ring[k]);
        if ((card->levels[ring[k]] > 0) != (card->levels[ring[k + 1]] > 0))
            corners[count++] = vertex_between(card, ring[k], ring[k + 1]);
    }
    for (size_t k = 2; k < count; k++)
        linden_mesh_triangle(card->job, card->mesh, *corners, corners[k - 1], corners[k]);
}

static float opacity_about(const LindenPicture *picture, const LindenVertex *node, double size)
{
    float mean[4] = {0};
    double left = linden_clamp(node->u - size / 2, 0, 1 - size);
    double bottom = linden_clamp(node->v - size / 2, 0, 1 - size);
    if (node->u >= 0 && node->u <= 1 && node->v >= 0 && node->v <= 1)
        linden_picture_mean(picture, left, bottom, left + size, bottom + size, mean);
    return mean[3];
}

void linden_cut_grid(LindenJob *job, const LindenPicture *picture, const LindenVertex *nodes,
                     size_t columns, size_t rows, LindenMesh *mesh)
{
    size_t count = columns * rows;
    Card card = {job,
                 mesh,
                 nodes,
                 columns,
                 linden_allocate(job, count, sizeof(float)),
                 linden_zeroed(job, 3 * count, sizeof(uint32_t))};
    for (size_t i = 0; i < count; i++)
        card.levels[i] = opacity_about(picture, nodes + i, 1.0 / CARD_CELLS) - 127.5F;
    for (size_t node = 0; node + columns + 1 < count; node++)
        if ((node + 1) % columns)
            cut_cell(&card, node);
    linden_free(card.levels);
    linden_free(card.vertices);
}

/* The grid has a border, which is clear. */
void linden_cut_card(LindenJob *job, const LindenPicture *picture, LindenMesh *mesh)
{
    double aspect = (double)picture->width / (double)picture->height;
    size_t columns = (size_t)ceil(CARD_CELLS * fmin(aspect, 1));
    size_t rows = (size_t)ceil(CARD_CELLS * fmin(1 / aspect, 1));
    LindenMesh grid = {0};
    for (size_t row = 0; row < rows + 2; row++)
        for (size_t column = 0; column < columns + 2; column++) {
            double u = ((double)column - 0.5) / (double)columns;
            double v = ((double)row - 0.5) / (double)rows;
            linden_mesh_vertex(job, &grid, (LindenVector){(u - 0.5) * aspect, v, 0},
                               (LindenVector){0, 0, 1}, u, v);
        }
    linden_cut_grid(job, picture, grid.vertices.at, columns + 2, rows + 2, mesh);
    linden_mesh_free(&grid);
}
