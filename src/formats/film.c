/* GIF, MP4 and WebM, which ffmpeg makes of bare frames. */
#include "draw/image.h"
#include "formats/formats.h"

enum { MOST_ARGUMENTS = 48, FASTEST_GIF = 50 /* frames a second; viewers slow a faster one */ };

/* Converts to the colors that players expect of a video, and says which those are. */
#define VIDEO_COLORS                                                                               \
    "-vf", "scale=out_color_matrix=bt709:out_range=tv", "-pix_fmt", "yuv420p", "-colorspace",      \
        "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1", "-color_range", "tv"

/* A video has no opacity, and even sides: so it lies on white, and repeats its last row and column.
 */
static void feed_frame(LindenChild *child, const LindenImage *image, bool video)
{
    size_t width = (size_t)image->width;
    size_t height = (size_t)image->height;
    for (uint8_t *pixel = image->pixels; video && pixel < image->pixels + 4 * width * height;
         pixel += 4)
        for (size_t c = 0; c < 4 && pixel[3] < 255; c++)
            pixel[c] = (uint8_t)(c == 3 ? 255 : 255 - (255 - pixel[c]) * pixel[3] / 255);
    for (size_t y = 0; y < height + (video ? height % 2 : 0); y++) {
        const uint8_t *row = image->pixels + 4 * width * linden_min(y, height - 1);
        linden_child_feed(child, row, 4 * width);
        linden_child_feed(child, row + 4 * (width - 1), video ? 4 * (width % 2) : 0);
    }
}

static void write_film(const LindenExport *export, bool video, const char *const *options)
{
    for (size_t frame = 0; frame < export->count; frame++) {
        LindenImage image = linden_draw_image(&export->framings[frame]);
        if (frame == 0) {
            char size[32];
            char rate[32];
            snprintf(size, sizeof size, "%dx%d", image.width + (video ? image.width % 2 : 0),
                     image.height + (video ? image.height % 2 : 0));
            snprintf(rate, sizeof rate, "%ld/1000",
                     lround(1000 * export->framings->settings->frame_rate));
            const char *arguments[MOST_ARGUMENTS] = {
                "ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "rgba",      "-s",
                size,     "-r", rate,    "-i", "-",        "-fflags",  "+bitexact", "-y"};
            size_t count = 0;
            while (arguments[count])
                count++;
            while (*options)
                arguments[count++] = *options++;
            arguments[count] = LINDEN_CHILD_FILE;
            linden_child_start(export->output->job, export->child, arguments);
        }
        feed_frame(export->child, &image, video);
        linden_free(image.pixels);
    }
    linden_child_finish(export->child, export->output);
}

void linden_write_gif(const LindenExport *export)
{
    char filters[96] = "";
    if (export->framings->settings->frame_rate > FASTEST_GIF)
        snprintf(filters, sizeof filters, "fps=%d,", FASTEST_GIF);
    snprintf(filters + strlen(filters), sizeof filters - strlen(filters),
             "split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none");
    write_film(export, false, (const char *const[]){"-filter_complex", filters, "-f", "gif", NULL});
}

void linden_write_mp4(const LindenExport *export)
{
    write_film(export, true,
               (const char *const[]){VIDEO_COLORS, "-crf", "18", "-movflags", "+faststart", "-f",
                                     "mp4", NULL});
}

void linden_write_webm(const LindenExport *export)
{
    write_film(export, true,
               (const char *const[]){VIDEO_COLORS, "-crf", "24", "-b:v", "0", "-cpu-used", "4",
                                     "-f", "webm", NULL});
}
