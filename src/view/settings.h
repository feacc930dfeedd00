/* How a figure is to be shown. */
#ifndef LINDEN_SETTINGS_H
#define LINDEN_SETTINGS_H

#include "core/turtle/primitive.h"

typedef enum { LINDEN_BY_FIGURE, LINDEN_FLAT, LINDEN_SHADED } LindenLook;

typedef struct {
    double width, height; /* in pixels; 0 to suit the figure */
    double pixel;         /* in PostScript points, if the size is a true one; else 0 */
    double unit;          /* points to a model unit, for vector drawings without a size; or 0 */
    double margin;        /* a share of the shorter side */
    double line_width;    /* of hairlines, in pixels */
    LindenColor background, ink; /* INK is 0 to suit the look */
    LindenLook look;
    bool has_view, has_margin, orthographic;
    double azimuth, elevation; /* degrees */
    bool has_center, has_window;
    LindenVector center;
    double window[4]; /* left, bottom, right, top, in place of the figure's bounds */
    double zoom;
    bool has_lens;
    double lens[2]; /* the eye's distance, and the degrees that the picture's height takes in */
    double twist;   /* degrees by which the camera rolls to its left */
    bool shadows, ground, has_sun;
    double sun[2]; /* its azimuth and elevation */
    LindenColor sunlight, skylight;
    unsigned sides;         /* of a mesh's tubes, or 0 to suit each */
    uint64_t triangles;     /* a mesh's budget, or 0 */
    double least_thickness; /* of a solid, in millimetres */
    bool instances, plotter;
    double frame_rate;
} LindenSettings;

/* The color of PRIMITIVE, which is a solid if it is to be shaded or meshed. */
static inline LindenColor linden_color_of(const LindenSettings *settings,
                                          const LindenPrimitive *primitive, bool solid)
{
    const LindenColor black = 0x000000FF;
    const LindenColor bark = 0x7A5A40FF;
    const LindenColor leaf = 0x5B9436FF;
    if (primitive->material && primitive->material->color)
        return primitive->material->color;
    if (!primitive->plain)
        return primitive->color;
    if (settings->ink)
        return settings->ink;
    if (primitive->shape == LINDEN_BLADE || primitive->shape == LINDEN_ORGAN ||
        (solid && primitive->shape == LINDEN_POLYGON))
        return leaf;
    return solid ? bark : black;
}

#endif
