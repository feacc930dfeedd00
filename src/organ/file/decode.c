#include "organ/file/decode.h"

#include "io/library_memory.h"

#include <stdio.h>
#include <string.h>

/* After stdio.h, which it needs. */
#include <jerror.h>
#include <jpeglib.h>

enum { LONGEST_SIDE = 8192, PNG_SIGNATURE_SIZE = 8 };

static LindenPicture blank_picture(LindenJob *job, const char *name, size_t width, size_t height)
{
    if (width > LONGEST_SIDE || height > LONGEST_SIDE)
        linden_fail(job, "%s is %zu by %zu pixels, over the limit of %d a side", name, width,
                    height, LONGEST_SIDE);
    return (LindenPicture){linden_allocate(job, width * height, 4), width, height};
}

/* PNG */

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

static LindenPicture read_png(LindenJob *job, const char *name, const void *bytes, size_t count)
{
    Source source = {job, name, bytes, count};
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning,
                                               job, linden_png_allocate, linden_png_free);
    if (!png)
        linden_fail(job, "libpng is not the version that Linden was built with");
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &source, on_read);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "gAMA\0sRGB",
                                2);
    png_read_info(png, info);
    LindenPicture picture =
        blank_picture(job, name, png_get_image_width(png, info), png_get_image_height(png, info));
    if (png_get_valid(png, info, PNG_INFO_gAMA))
        png_set_alpha_mode(png, PNG_ALPHA_PNG, PNG_DEFAULT_sRGB);
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (size_t row = 0; row < (size_t)passes * picture.height; row++)
        png_read_row(png, picture.pixels + row % picture.height * picture.width * 4, NULL);
    png_read_end(png, NULL);
    png_destroy_read_struct(&png, &info, NULL);
    return picture;
}

/* JPEG.  The library's memory is not the job's, so nothing else may fail while it holds any. */

typedef struct {
    struct jpeg_error_mgr manager;
    LindenJob *job;
    const char *name;
} JpegErrors;

static void on_jpeg_error(j_common_ptr jpeg)
{
    const JpegErrors *errors = (const JpegErrors *)jpeg->err;
    char message[JMSG_LENGTH_MAX];
    errors->manager.format_message(jpeg, message);
    jpeg_destroy(jpeg);
    linden_fail(errors->job, "%s is a damaged JPEG file: %s", errors->name, message);
}

/* The library only warns of a file that is cut short, and would fill the rest with grey. */
static void on_jpeg_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 &&
        (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE))
        on_jpeg_error(jpeg);
}

static void open_jpeg(struct jpeg_decompress_struct *jpeg, JpegErrors *errors, const void *bytes,
                      size_t count)
{
    jpeg->err = jpeg_std_error(&errors->manager);
    errors->manager.error_exit = on_jpeg_error;
    errors->manager.emit_message = on_jpeg_message;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, bytes, count);
    jpeg_read_header(jpeg, TRUE);
}

static LindenPicture read_jpeg(LindenJob *job, const char *name, const void *bytes, size_t count)
{
    JpegErrors errors = {.job = job, .name = name};
    struct jpeg_decompress_struct jpeg;
    open_jpeg(&jpeg, &errors, bytes, count);
    const size_t size[] = {jpeg.image_width, jpeg.image_height};
    jpeg_destroy_decompress(&jpeg);
    LindenPicture picture = blank_picture(job, name, size[0], size[1]);

    open_jpeg(&jpeg, &errors, bytes, count);
    bool inks = jpeg.num_components == 4;
    jpeg.out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
    jpeg_start_decompress(&jpeg);
    for (size_t y = 0; y < picture.height; y++)
        jpeg_read_scanlines(&jpeg, (JSAMPROW[]){picture.pixels + 4 * y * picture.width}, 1);
    jpeg_destroy_decompress(&jpeg);
    /* Each ink is stored as the light that it lets through. */
    for (uint8_t *at = picture.pixels; inks && at < picture.pixels + 4 * size[0] * size[1]; at += 4)
        for (size_t c = 0; c < 4; c++)
            at[c] = (uint8_t)(c < 3 ? at[c] * at[3] / 255 : 255);
    return picture;
}

LindenPicture linden_decode_picture(LindenJob *job, const char *name, const void *bytes,
                                    size_t count)
{
    if (count >= PNG_SIGNATURE_SIZE && png_sig_cmp(bytes, 0, PNG_SIGNATURE_SIZE) == 0)
        return read_png(job, name, bytes, count);
    if (count < 2 || memcmp(bytes, "\xFF\xD8", 2) != 0)
        linden_fail(job, "%s is not a PNG or JPEG file", name);
    return read_jpeg(job, name, bytes, count);
}
