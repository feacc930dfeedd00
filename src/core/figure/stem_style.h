/* Other ways to take the stems that a turtle has drawn. */
#ifndef LINDEN_STEM_STYLE_H
#define LINDEN_STEM_STYLE_H

#include "core/turtle/primitive.h"

/* clang-format off */
#define LINDEN_STEM_STYLES(X)                                                                      \
    X(ROUNDED)   /* as they are */                                                                 \
    X(CYLINDERS) /* those so short that it shows have flat ends */                                 \
    X(PIXELS)    /* their widths are in pixels */
/* clang-format on */

typedef enum {
#define ENUMERATE(name) LINDEN_##name,
    LINDEN_STEM_STYLES(ENUMERATE)
#undef ENUMERATE
} LindenStemStyle;

/* A sink that passes on what it takes, in a style. */
typedef struct {
    LindenSink sink;
    LindenSink *next;
    LindenStemStyle style;
    double pixel; /* in model units; while that is 0, stems in pixels are hairlines */
} LindenStyler;

LindenStyler linden_styler(LindenStemStyle style, double pixel, LindenSink *next);

#endif
