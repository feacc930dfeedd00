/* Making materials, and the pictures that they use. */
#ifndef LINDEN_GUILE_MATERIAL_H
#define LINDEN_GUILE_MATERIAL_H

#include "organ/picture.h"

#include <libguile.h>

/* In Scheme, a picture is a list of its width, its height and its pixels. */
LindenPicture linden_picture_from_scm(SCM picture);
SCM linden_picture_to_scm(LindenPicture picture);

void linden_init_materials(void);

#endif
