/* Loading the programs that (linden compile program) makes. */
#ifndef LINDEN_GUILE_PROGRAM_H
#define LINDEN_GUILE_PROGRAM_H

void linden_init_programs(void);

#endif
