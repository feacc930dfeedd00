/* Baking a material's texture. */
#ifndef LINDEN_TEXTURE_H
#define LINDEN_TEXTURE_H

#include "core/figure/figure.h"
#include "organ/bark.h"
#include "organ/picture.h"

/* A line in the texture's square, with a width at each end. */
typedef struct {
    double u0, v0, u1, v1, start_width, end_width;
} LindenStroke;

/* Veins, spots or a margin. */
typedef struct {
    LindenColor color; /* or 0 to make what is there paler */
    float opacity;
    float softness; /* 0 for a sharp edge, and 1 to fade from the middle */
    float depth;    /* of the groove along it, in widths */
    const LindenStroke *strokes;
    size_t count;
} LindenMarking;

typedef struct LindenDesign {
    const LindenPicture *picture; /* which the first color multiplies; or null, for: */
    const LindenColor *colors; /* from base to tip; none for a grey that takes the turtle's color */
    size_t color_count;
    const double *stops; /* where each lies, from 0 to 1 */
    LindenBark bark;
    LindenColor mottle, streaks; /* or 0 */
    bool tinted;                 /* the picture takes the turtle's color too */
    float pucker;                /* how uneven a blade is between its veins */
    double aspect; /* the width over the height, for which the markings' widths are given */
    const LindenMarking *markings;
    size_t marking_count;
} LindenDesign;

/* Gives MATERIAL its DESIGN, which must last as long, and its mean color if the design has colors.
   The texture is not made yet: many runs never need it. */
void linden_set_design(LindenJob *job, LindenMaterial *material, const LindenDesign *design);

/* Makes those of FIGURE's textures that are not made yet.  Each belongs to its material, whose
   owner must free it.  Several jobs may do this at once. */
void linden_bake_textures(const LindenFigure *figure);
void linden_bake_material(LindenJob *job, const LindenMaterial *material);

#endif
