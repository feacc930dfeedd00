/* The process and its files.  A name's bytes that are not text in the locale stand in Scheme
   as the private-use characters from LINDEN_RAW_BYTE, so that any name survives. */
#ifndef LINDEN_GUILE_PROCESS_H
#define LINDEN_GUILE_PROCESS_H

#include <libguile.h>

enum { LINDEN_RAW_BYTE = 0xF700 };

/* The bytes of the file's NAME, which last until the dynamic extent ends. */
const char *linden_file_name(SCM name);

void linden_init_process(void);

#endif
