/* Making materials, and the pictures that they use. */
#ifndef LINDEN_GUILE_MATERIAL_H
#define LINDEN_GUILE_MATERIAL_H

#include "core/turtle/material.h"
#include "organ/picture.h"

#include <libguile.h>

/* In Scheme, a picture is a list of its width, its height and its pixels. */
LindenPicture linden_picture_from_scm(SCM picture);
SCM linden_picture_to_scm(LindenPicture picture);

/* NUMBERS is a list with one for each waveband, or one number for them all. */
LindenSpectrum linden_spectrum_from_scm(SCM numbers);

void linden_init_materials(void);

#endif
