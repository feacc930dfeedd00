/* Reading PNG and JPEG files. */
#ifndef LINDEN_DECODE_H
#define LINDEN_DECODE_H

#include "organ/picture.h"

/* Decodes the COUNT BYTES of the file called NAME, whichever kind it is. */
LindenPicture linden_decode_picture(LindenJob *job, const char *name, const void *bytes,
                                    size_t count);

#endif
