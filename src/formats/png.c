/* PNG and APNG.  libpng writes the header and frames the chunks.  The pixels are
   deflated here, in strips of a fixed size on all cores: each strip but the last
   ends on a byte boundary, so that together they are one zlib stream. */
#include "core/base/threads.h"
#include "draw/image.h"
#include "formats/formats.h"
#include "io/library_memory.h"

enum { STRIP_BYTES = 1 << 18, SEQUENCE = 4, ZLIB_HEADER = 2, ZLIB_TRAILER = 4 };

typedef struct {
    uint8_t *bytes; /* room for a sequence number and a zlib header, then the data */
    size_t count, raw_count;
    uLong checksum;
} Strip;

typedef struct {
    LindenJob *job;
    png_structp png;
    LindenImage image;
    size_t channels, strip_rows;
    Strip *strips;
    uint32_t sequence;
    int strategy; /* zlib's */
} Encoder;

/* Each byte less the one above it: the cheapest filter that suits both lines and shading. */
LINDEN_VECTORISED static void filter_row(uint8_t *restrict to, const LindenImage *image, size_t y,
                                         size_t channels)
{
    size_t width = (size_t)image->width;
    const uint8_t *row = image->pixels + y * width * 4;
    const uint8_t *above = y ? row - width * 4 : row;
    uint8_t keep = y ? 0xFF : 0;
    *to++ = PNG_FILTER_VALUE_UP;
    if (channels == 4)
        for (size_t i = 0; i < 4 * width; i++)
            to[i] = (uint8_t)(row[i] - (above[i] & keep));
    else
        for (size_t x = 0; x < width; x++)
            for (size_t c = 0; c < 3; c++)
                to[3 * x + c] = (uint8_t)(row[4 * x + c] - (above[4 * x + c] & keep));
}

static void deflate_strip(void *data, size_t index, unsigned worker)
{
    (void)worker;
    const Encoder *encoder = data;
    Strip *strip = &encoder->strips[index];
    size_t first = index * encoder->strip_rows;
    size_t end = linden_min(first + encoder->strip_rows, (size_t)encoder->image.height);
    size_t stride = 1 + (size_t)encoder->image.width * encoder->channels;
    strip->raw_count = (end - first) * stride;
    uint8_t *raw = linden_allocate(encoder->job, strip->raw_count, 1);
    for (size_t y = first; y < end; y++)
        filter_row(raw + (y - first) * stride, &encoder->image, y, encoder->channels);
    strip->checksum = adler32_z(1, raw, strip->raw_count);

    z_stream stream = {
        .zalloc = linden_zlib_allocate, .zfree = linden_zlib_free, .opaque = encoder->job};
    if (deflateInit2(&stream, 2, Z_DEFLATED, -MAX_WBITS, 8, encoder->strategy) != Z_OK)
        linden_fail(encoder->job, "zlib could not start");
    size_t room = deflateBound(&stream, strip->raw_count) + 16;
    strip->bytes = linden_allocate(encoder->job, SEQUENCE + ZLIB_HEADER + room + ZLIB_TRAILER, 1);
    stream.next_in = raw;
    stream.avail_in = (uInt)strip->raw_count;
    stream.next_out = strip->bytes + SEQUENCE + ZLIB_HEADER;
    stream.avail_out = (uInt)room;
    deflate(&stream, end == (size_t)encoder->image.height ? Z_FINISH : Z_SYNC_FLUSH);
    strip->count = stream.total_out;
    deflateEnd(&stream);
    linden_free(raw);
}

static void write_pixels(Encoder *encoder, bool later_frame)
{
    LINDEN_CERTAIN(encoder->image.width > 0);
    encoder->strip_rows = STRIP_BYTES / 4 / (size_t)encoder->image.width + 1;
    size_t count = ((size_t)encoder->image.height + encoder->strip_rows - 1) / encoder->strip_rows;
    encoder->strips = linden_allocate(encoder->job, count, sizeof(Strip));
    linden_parallel(encoder->job, count, deflate_strip, encoder);
    uLong checksum = 1;
    for (size_t i = 0; i < count; i++) {
        const Strip *strip = &encoder->strips[i];
        uint8_t *start = strip->bytes + SEQUENCE + ZLIB_HEADER;
        uint8_t *end = start + strip->count;
        checksum = adler32_combine(checksum, strip->checksum, (z_off_t)strip->raw_count);
        if (i == 0)
            png_save_uint_16(start -= ZLIB_HEADER, 0x785E);
        if (i == count - 1) {
            png_save_uint_32(end, (png_uint_32)checksum);
            end += ZLIB_TRAILER;
        }
        if (later_frame)
            png_save_uint_32(start -= SEQUENCE, encoder->sequence++);
        png_write_chunk(encoder->png, (png_const_bytep)(later_frame ? "fdAT" : "IDAT"), start,
                        (size_t)(end - start));
        linden_free(strip->bytes);
    }
    linden_free(encoder->strips);
}

static void on_error(png_structp png, png_const_charp message)
{
    linden_fail(png_get_error_ptr(png), "libpng: %s", message);
}

static void on_write(png_structp png, png_bytep bytes, size_t count)
{
    linden_put(png_get_io_ptr(png), bytes, count);
}

static void on_flush(png_structp png) { linden_output_flush(png_get_io_ptr(png)); }

static void write_header(const Encoder *encoder, double pixel)
{
    png_infop info = png_create_info_struct(encoder->png);
    png_set_IHDR(encoder->png, info, (png_uint_32)encoder->image.width,
                 (png_uint_32)encoder->image.height, 8,
                 encoder->channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(encoder->png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    if (pixel) {
        png_uint_32 per_metre = (png_uint_32)lround(72 / 0.0254 / pixel);
        png_set_pHYs(encoder->png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
    }
    png_write_info(encoder->png, info);
    png_destroy_info_struct(encoder->png, &info);
}

static void write_frame_control(Encoder *encoder, const LindenExport *export, size_t frame)
{
    uint8_t control[26] = {0};
    if (frame == 0) {
        png_save_uint_32(control, (png_uint_32) export->count);
        png_write_chunk(encoder->png, (png_const_bytep) "acTL", control, 8);
    }
    png_save_uint_32(control, encoder->sequence++);
    png_save_uint_32(control + 4, (png_uint_32)encoder->image.width);
    png_save_uint_32(control + 8, (png_uint_32)encoder->image.height);
    png_save_uint_16(
        control + 20,
        (unsigned)linden_clamp(round(1000 / export->framings->settings->frame_rate), 1, 65535));
    png_save_uint_16(control + 22, 1000);
    png_write_chunk(encoder->png, (png_const_bytep) "fcTL", control, sizeof control);
}

static Encoder begin_file(LindenOutput *output, size_t channels)
{
    LindenJob *job = output->job;
    Encoder encoder = {.job = job, .channels = channels, .strategy = Z_DEFAULT_STRATEGY};
    encoder.png = png_create_write_struct_2(PNG_LIBPNG_VER_STRING, job, on_error, NULL, job,
                                            linden_png_allocate, linden_png_free);
    if (!encoder.png)
        linden_fail(job, "libpng is not the version that Linden was built with");
    png_set_write_fn(encoder.png, output, on_write, on_flush);
    return encoder;
}

static void end_file(Encoder *encoder)
{
    png_write_chunk(encoder->png, (png_const_bytep) "IEND", NULL, 0);
    png_destroy_write_struct(&encoder->png, NULL);
}

static void write_frames(const LindenExport *export, bool animated)
{
    const LindenSettings *settings = export->framings->settings;
    Encoder encoder =
        begin_file(export->output, linden_channel(settings->background, 3) == 255 ? 3 : 4);
    /* Shading seldom repeats itself, so to look only for runs is both quicker and smaller. */
    if (export->framings->shaded)
        encoder.strategy = Z_RLE;
    for (size_t frame = 0; frame < export->count; frame++) {
        encoder.image = linden_draw_image(&export->framings[frame]);
        if (frame == 0)
            write_header(&encoder, settings->size.pixel);
        if (animated)
            write_frame_control(&encoder, export, frame);
        write_pixels(&encoder, frame > 0);
        linden_free(encoder.image.pixels);
    }
    end_file(&encoder);
}

/* Writes MATERIAL's texels, each as the pixel that CONVERT makes of it with DATA. */
static void put_texels(LindenOutput *output, const LindenMaterial *material, size_t channels,
                       void (*convert)(const void *data, const LindenTexel *texel, uint8_t *pixel),
                       const void *data)
{
    size_t side = (size_t)1 << material->order;
    Encoder encoder = begin_file(output, channels);
    encoder.image =
        (LindenImage){linden_allocate(output->job, side * side, 4), (int)side, (int)side};
    /* A texture's rows go up, and a picture's go down. */
    for (size_t row = 0; row < side; row++)
        for (size_t column = 0; column < side; column++)
            convert(data, &material->texels[row * side + column],
                    &encoder.image.pixels[4 * ((side - 1 - row) * side + column)]);
    write_header(&encoder, 0);
    write_pixels(&encoder, false);
    linden_free(encoder.image.pixels);
    end_file(&encoder);
}

static void to_color(const void *levels, const LindenTexel *texel, uint8_t *pixel)
{
    for (size_t c = 0; c < 3; c++)
        pixel[c] = ((const uint8_t *)levels)[texel->color[c]];
    pixel[3] = texel->color[3];
}

void linden_put_texture(LindenOutput *output, const LindenPartStyle *style)
{
    uint8_t levels[256];
    for (unsigned i = 0; i < 256; i++)
        levels[i] =
            (uint8_t)lroundf(linden_from_linear(linden_to_linear(i) * linden_texture_gain(style)));
    put_texels(output, style->material, style->cutoff > 0 ? 4 : 3, to_color, levels);
}

static void to_normal(const void *data, const LindenTexel *texel, uint8_t *pixel)
{
    (void)data;
    float normal[3];
    linden_to_floats(
        normal, linden_unit((LindenVector){-texel->slope[0], -texel->slope[1], LINDEN_UNIT_SLOPE}));
    for (size_t c = 0; c < 3; c++)
        pixel[c] = (uint8_t)lroundf(127.5F * (1 + normal[c]));
}

void linden_put_normal_map(LindenOutput *output, const LindenPartStyle *style)
{
    put_texels(output, style->material, 3, to_normal, NULL);
}

void linden_write_png(const LindenExport *export) { write_frames(export, false); }

void linden_write_apng(const LindenExport *export) { write_frames(export, true); }
