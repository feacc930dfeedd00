/* The file formats.  Each writes one framing, or a film of several. */
#ifndef LINDEN_FORMATS_H
#define LINDEN_FORMATS_H

#include "io/text.h"
#include "view/framing.h"

typedef struct {
    const LindenFraming *framings;
    size_t count;
    LindenOutput *output;
    LindenOutput *companion; /* an OBJ file's materials; null for a stream */
    bool *drawn; /* set by a format that needs no framing, to whether there was anything */
} LindenExport;

void linden_write_png(const LindenExport *export);
void linden_write_apng(const LindenExport *export);
void linden_write_rgba(const LindenExport *export);
void linden_write_svg(const LindenExport *export);
void linden_write_pdf(const LindenExport *export);
void linden_write_tikz(const LindenExport *export);
void linden_write_obj(const LindenExport *export);
void linden_write_glb(const LindenExport *export);

/* Needs no camera. */
void linden_write_csv(const LindenExport *export);

static inline double linden_level(LindenColor color, unsigned channel)
{
    return linden_channel(color, channel) / 255.0;
}

#endif
