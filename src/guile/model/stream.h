/* Reading the word of a stream without holding it: counting, folding and printing. */
#ifndef LINDEN_GUILE_STREAM_H
#define LINDEN_GUILE_STREAM_H

void linden_init_streams(void);

#endif
