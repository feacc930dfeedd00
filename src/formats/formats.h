/* The file formats.  Each writes one framing, or a film of several. */
#ifndef LINDEN_FORMATS_H
#define LINDEN_FORMATS_H

#include "io/child.h"
#include "io/text.h"
#include "mesh/mesher.h"

/* What a format has to say of its work. */
typedef struct {
    bool blank;            /* one that needs no framing found nothing */
    size_t pieces;         /* of a solid */
    const char *lost_part; /* of a mesh, of which a budget has left little; or null */
} LindenReport;

typedef struct {
    const LindenFraming *framings;
    size_t count;
    LindenOutput *output;
    const char *library; /* the name for an OBJ file's materials; null for a stream */
    LindenChild *child;  /* not started, for another program */
    LindenReport *report;
} LindenExport;

/* clang-format off */
#define LINDEN_FORMAT_TRAITS(X)                                                                    \
    X(PIXELS)    /* it plays the figure often enough that that is worth holding */                 \
    X(FILM)      /* it takes several framings */                                                   \
    X(FFMPEG)    /* that program writes it */                                                      \
    X(PATHS)     /* it can be made for a plotter */                                                \
    X(MESH)      /* it can be held to a number of triangles */                                     \
    X(CARDS)     /* its textures can be cut out, so foliage can be pictures on quads */            \
    X(LEVELS)    /* it can hold several levels of detail */                                        \
    X(WIND)      /* it can sway */                                                                 \
    X(INSTANCES) /* it can place one mesh many times */                                            \
    X(SOLID)     /* it is one closed surface */                                                    \
    X(MATERIALS) /* it has a companion file, a .mtl */                                             \
    X(UNFRAMED)  /* it needs no camera, unless it is for a plotter */                              \
    X(INTERNAL)  /* no user can ask for it */

/* Each format's extension and traits.  Its writer is linden_write_EXTENSION. */
#define LINDEN_FORMATS(X)                                                                          \
    X(png, LINDEN_TRAIT(PIXELS))                                                                   \
    X(apng, LINDEN_FILM_TRAITS)                                                                    \
    X(svg, LINDEN_TRAIT(PATHS))                                                                    \
    X(pdf, LINDEN_TRAIT(PATHS))                                                                    \
    X(tikz, LINDEN_TRAIT(PATHS))                                                                   \
    X(glb, LINDEN_TRAIT(MESH) | LINDEN_TRAIT(CARDS) | LINDEN_TRAIT(LEVELS) | LINDEN_TRAIT(WIND) |  \
           LINDEN_TRAIT(INSTANCES))                                                                \
    X(obj, LINDEN_TRAIT(MESH) | LINDEN_TRAIT(CARDS) | LINDEN_TRAIT(MATERIALS))                     \
    X(ply, LINDEN_TRAIT(MESH))                                                                     \
    X(stl, LINDEN_TRAIT(MESH) | LINDEN_TRAIT(SOLID))                                               \
    X(csv, LINDEN_TRAIT(PATHS) | LINDEN_TRAIT(UNFRAMED))                                           \
    X(gif, LINDEN_FILM_TRAITS | LINDEN_TRAIT(FFMPEG))                                              \
    X(mp4, LINDEN_FILM_TRAITS | LINDEN_TRAIT(FFMPEG))                                              \
    X(webm, LINDEN_FILM_TRAITS | LINDEN_TRAIT(FFMPEG))                                             \
    X(rgba, LINDEN_TRAIT(PIXELS) | LINDEN_TRAIT(INTERNAL))
/* clang-format on */

#define LINDEN_TRAIT(name) (1U << LINDEN_FORMAT_##name)
#define LINDEN_FILM_TRAITS (LINDEN_TRAIT(PIXELS) | LINDEN_TRAIT(FILM) | LINDEN_TRAIT(WIND))
enum {
#define ENUMERATE(name) LINDEN_FORMAT_##name,
    LINDEN_FORMAT_TRAITS(ENUMERATE)
#undef ENUMERATE
};

#define DECLARE(name, traits) void linden_write_##name(const LindenExport *export);
LINDEN_FORMATS(DECLARE)
#undef DECLARE

/* The texture that STYLE's tint is to multiply, as a PNG file. */
void linden_put_texture(LindenOutput *output, const LindenPartStyle *style);

/* The normals of its relief, likewise: red is along u, and green along v. */
void linden_put_normal_map(LindenOutput *output, const LindenPartStyle *style);

static inline double linden_level(LindenColor color, unsigned channel)
{
    return linden_channel(color, channel) / 255.0;
}

#endif
