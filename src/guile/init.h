#ifndef LINDEN_GUILE_INIT_H
#define LINDEN_GUILE_INIT_H

/* Defines all the bindings in the current module. */
__attribute__((visibility("default"))) void linden_init(void);

#endif
