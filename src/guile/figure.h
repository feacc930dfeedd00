/* Figures from their Scheme descriptions. */
#ifndef LINDEN_GUILE_FIGURE_H
#define LINDEN_GUILE_FIGURE_H

#include "core/figure/figure.h"
#include "guile/model/call.h"
#include "view/settings.h"

/* A part is a pair of a bytevector of records and the assets that they use, or a vector of a
 * stream, a fill color and a finish. */
LindenPart linden_part_from_scm(LindenCallFrame *call, SCM part);

/* A prepared figure of a list of parts.  If EXACT, nothing is shared. */
LindenFigure linden_figure_from_scm(LindenCallFrame *call, SCM parts, bool exact,
                                    LindenStemStyle stems);

static inline LindenVector linden_vector_from_scm(SCM list)
{
    return (LindenVector){scm_to_double(scm_car(list)), scm_to_double(scm_cadr(list)),
                          scm_to_double(scm_caddr(list))};
}

static inline SCM linden_vector_to_scm(LindenVector v)
{
    return scm_list_3(scm_from_double(v.x), scm_from_double(v.y), scm_from_double(v.z));
}

void linden_init_figures(void);

#endif
