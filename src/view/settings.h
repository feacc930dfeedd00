/* How a figure is to be shown. */
#ifndef LINDEN_SETTINGS_H
#define LINDEN_SETTINGS_H

#include "core/figure/stem_style.h"
#include "core/turtle/primitive.h"

/* Scheme takes the names of the choices from these. */
#define LINDEN_LOOKS(X) X(AUTO) X(FLAT) X(SHADED) X(PHOTO) X(INK)
#define LINDEN_SHADINGS(X) X(NONE) X(HATCH) X(STIPPLE)
#define LINDEN_PROJECTIONS(X) X(PERSPECTIVE) X(ORTHOGRAPHIC)

#define ENUMERATE(name) LINDEN_##name,
typedef enum { LINDEN_LOOKS(ENUMERATE) } LindenLook;
typedef enum { LINDEN_SHADINGS(ENUMERATE) } LindenShading;
typedef enum { LINDEN_PROJECTIONS(ENUMERATE) } LindenProjection;
#undef ENUMERATE

typedef struct {
    double width, height; /* in pixels; 0 to suit the figure */
    double pixel;         /* in PostScript points, if the size is a true one; else 0 */
} LindenSize;

/* A setting that may be left to suit the figure. */
typedef struct {
    bool given;
    double at[4];
} LindenNumbers;

/* All zeros is none. */
typedef struct {
    bool grass;
    const LindenMaterial *material;
} LindenGroundTexture;

enum { LINDEN_MOST_BUDGETS = 8 };

/* The most triangles in each level of detail, from the finest.  All zeros is no limit. */
typedef struct {
    uint64_t at[LINDEN_MOST_BUDGETS];
    size_t count;
} LindenBudgets;

/* Each setting's type, its field, and its name in (linden model settings), which checks it. */
/* clang-format off */
#define LINDEN_SETTINGS(X)                                                                         \
    X(LindenSize, size, "size")                                                                    \
    X(double, unit, "unit")             /* points to a model unit, for vector drawings; or 0 */    \
    X(LindenNumbers, margin, "margin")  /* a share of the shorter side */                          \
    X(double, line_width, "line-width") /* of hairlines, in pixels */                              \
    X(LindenColor, background, "background")                                                       \
    X(LindenColor, ink, "color")        /* 0 to suit the look */                                   \
    X(LindenLook, look, "look")                                                                    \
    X(LindenShading, shading, "shading")                                                           \
    X(bool, wash, "wash?")                                                                         \
    X(LindenStemStyle, stems, "stems")                                                             \
    X(LindenProjection, projection, "camera")                                                      \
    X(LindenNumbers, view, "view")      /* azimuth and elevation, in degrees */                    \
    X(LindenNumbers, lens, "lens")      /* the eye's distance, and the degrees that it sees */     \
    X(LindenNumbers, eye, "eye")        /* if given, so is LENS, but for its distance */           \
    X(double, field_of_view, "field-of-view") /* degrees, for a fitted camera; or 0 */             \
    X(double, aperture, "aperture")     /* or negative, to suit the figure */                      \
    X(double, focus, "focus")           /* or 0 for the target's distance */                       \
    X(double, twist, "twist")           /* degrees by which the camera rolls to its left */        \
    X(double, zoom, "zoom")                                                                        \
    X(double, span, "span")             /* model units across the shorter side; or 0 to fit */     \
    X(LindenNumbers, center, "center")                                                             \
    X(LindenNumbers, window, "window")  /* left, bottom, right and top, in place of the bounds */  \
    X(bool, exact, "exact?")                                                                       \
    X(bool, shadows, "shadows?")                                                                   \
    X(bool, ground, "ground?")                                                                     \
    X(LindenColor, ground_color, "ground-color") /* or 0 */                                        \
    X(LindenGroundTexture, ground_texture, "ground-texture")                                       \
    X(double, ground_tile, "ground-tile") /* or 0 */                                               \
    X(LindenNumbers, ground_level, "ground-level")                                                 \
    X(LindenColor, zenith, "zenith")    /* or 0 */                                                 \
    X(bool, woods, "woods?")                                                                       \
    X(double, clouds, "clouds")                                                                    \
    X(double, haze, "haze")             /* a distance; 0 for none, or negative to suit the figure */ \
    X(unsigned, samples, "samples")                                                                \
    X(double, exposure, "exposure")     /* in stops */                                             \
    X(LindenNumbers, sun, "sun")        /* azimuth and elevation */                                \
    X(LindenColor, sunlight, "sunlight")                                                           \
    X(LindenColor, skylight, "sky")                                                                \
    X(unsigned, sides, "sides")         /* of a mesh's tubes, or 0 to suit each */                 \
    X(LindenBudgets, triangles, "triangles")                                                       \
    X(bool, cards, "cards?")                                                                       \
    X(bool, wind, "wind?")                                                                         \
    X(double, wind_strength, "wind-strength")                                                      \
    X(double, least_thickness, "least-thickness") /* of a solid, in millimetres */                 \
    X(bool, instances, "instances?")                                                               \
    X(bool, plotter, "plotter?")                                                                   \
    X(double, frame_rate, "frame-rate")
/* clang-format on */

typedef struct {
#define DECLARE(type, field, name) type field;
    LINDEN_SETTINGS(DECLARE)
#undef DECLARE
} LindenSettings;

static inline bool linden_ground_is_painted(const LindenSettings *settings)
{
    return settings->ground_color || settings->ground_texture.grass ||
           settings->ground_texture.material;
}

static inline bool linden_has_ground(const LindenSettings *settings)
{
    return settings->ground || linden_ground_is_painted(settings);
}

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
    if (settings->ink && settings->look != LINDEN_INK)
        return settings->ink;
    if (primitive->shape == LINDEN_BLADE || primitive->shape == LINDEN_ORGAN ||
        (solid && primitive->shape == LINDEN_POLYGON))
        return leaf;
    return solid ? bark : black;
}

#endif
