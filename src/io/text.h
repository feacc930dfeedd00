/* Numbers as text, whatever the locale. */
#ifndef LINDEN_TEXT_H
#define LINDEN_TEXT_H

#include "io/output.h"

/* Like printf, for up to 23 arguments.  Knows %s, %u for a uint64_t, %c for a
   LindenColor as #rrggbb, and for a double %Nf, with at most N decimals, and %Ng,
   with at most N significant digits.  %Nf writes no exponent, and no number over 10^18. */
void linden_print(LindenOutput *output, const char *format, ...);

/* Writes TEXT, which is UTF-8, as a string of JSON. */
void linden_put_json_string(LindenOutput *output, const char *text);

typedef struct LindenPage LindenPage;

/* Text for OUTPUT that is set later, on all cores.  The other fields start as zeros. */
typedef struct {
    LindenOutput *output;
    LINDEN_ARRAY(LindenPage *) pages;
    size_t used;
} LindenText;

/* Like linden_print, but the strings must last until the text ends. */
void linden_queue(LindenText *text, const char *format, ...);

void linden_text_end(LindenText *text);

#endif
