/* The file formats.  Each writes one framing, or a film of several. */
#ifndef LINDEN_FORMATS_H
#define LINDEN_FORMATS_H

#include "io/child.h"
#include "io/text.h"
#include "view/framing.h"

/* What a format has to say of its work. */
typedef struct {
    bool blank;    /* one that needs no framing found nothing */
    size_t pieces; /* of a solid */
} LindenReport;

typedef struct {
    const LindenFraming *framings;
    size_t count;
    LindenOutput *output;
    LindenOutput *companion; /* an OBJ file's materials; null for a stream */
    LindenOutput *spare;     /* not open, for further files */
    LindenChild *child;      /* not started, for another program */
    LindenReport *report;
} LindenExport;

void linden_write_png(const LindenExport *export);
void linden_write_apng(const LindenExport *export);
void linden_write_gif(const LindenExport *export);
void linden_write_mp4(const LindenExport *export);
void linden_write_webm(const LindenExport *export);
void linden_write_rgba(const LindenExport *export);
void linden_write_svg(const LindenExport *export);
void linden_write_pdf(const LindenExport *export);
void linden_write_tikz(const LindenExport *export);
void linden_write_obj(const LindenExport *export);
void linden_write_glb(const LindenExport *export);
void linden_write_ply(const LindenExport *export);
void linden_write_stl(const LindenExport *export);

/* MATERIAL's texture, as a PNG file. */
void linden_put_texture(LindenOutput *output, const LindenMaterial *material);

/* Needs no camera. */
void linden_write_csv(const LindenExport *export);

static inline double linden_level(LindenColor color, unsigned channel)
{
    return linden_channel(color, channel) / 255.0;
}

#endif
