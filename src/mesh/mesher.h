/* A figure as triangles, a piece at a time, in the order drawn. */
#ifndef LINDEN_MESHER_H
#define LINDEN_MESHER_H

#include "core/shape/surface.h"
#include "mesh/tubes.h"
#include "view/framing.h"

/* What a piece is made of, and what it belongs to. */
typedef struct {
    const char *part; /* "wood", "leaves", or an organ's name */
    const LindenMaterial *material;
    LindenColor color;
    bool sheet, tube;
    float cutoff;        /* if over 0, it is clear where its texture's opacity is less */
    LindenCluster owner; /* holds its primitive or, for a tube, its group; or has no radius */
} LindenPartStyle;

/* The part of the stems that are in no named organ. */
extern const char linden_wood[];

typedef struct LindenMeshSink LindenMeshSink;
struct LindenMeshSink {
    /* PIECE has a triangle at least, unit normals, and no vertex that it does not use. */
    void (*take)(LindenMeshSink *sink, const LindenMesh *piece, const LindenPartStyle *style);
    /* May be null.  Is offered each primitive, groups too, and returns true if it needs no piece.
     */
    bool (*claim)(LindenMeshSink *sink, const LindenPrimitive *primitive,
                  const LindenPartStyle *style);
    /* May be null.  Takes foliage: the shapes that are too small for a mesh of this fineness, which
       would otherwise be thinned out. */
    void (*take_foliage)(LindenMeshSink *sink, const LindenPrimitive *primitive,
                         const LindenPartStyle *style);
};

/* The detail that FRAMING's size and number of sides call for. */
LindenFineness linden_fineness(const LindenFraming *framing);

void linden_mesh_figure(const LindenFigure *figure, const LindenSettings *settings,
                        const LindenFineness *fineness, LindenMeshSink *sink);

/* The color of STYLE at VERTEX, for a format that has no textures. */
LindenColor linden_color_at(const LindenPartStyle *style, const LindenVertex *vertex);

/* A texture that takes the turtle's color is kept dim, to leave room for its pale parts, and the
   color makes up for that.  A file's color cannot be brighter than white, so under a bright one
   the texture is written with this gain instead. */
static inline float linden_texture_gain(const LindenPartStyle *style)
{
    bool bright = false;
    for (unsigned c = 0; c < 3; c++)
        bright |= LINDEN_TEXTURE_GAIN * linden_to_linear(linden_channel(style->color, c)) > 1;
    return bright && style->material && style->material->texels && !style->material->color
               ? LINDEN_TEXTURE_GAIN
               : 1;
}

/* The linear light by which to multiply STYLE's texture, if it has one, in CHANNEL. */
static inline float linden_tint(const LindenPartStyle *style, unsigned channel)
{
    float level = linden_to_linear(linden_channel(style->color, channel));
    if (!style->material || !style->material->texels)
        return level;
    return style->material->color ? 1 : level * LINDEN_TEXTURE_GAIN / linden_texture_gain(style);
}

/* What tells STYLE's texture from any other in a file. */
static inline uint64_t linden_texture_key(const LindenPartStyle *style)
{
    return (uintptr_t)style->material + (linden_texture_gain(style) > 1);
}

#endif
