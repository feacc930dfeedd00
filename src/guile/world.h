/* Making a world, and letting systems sense it. */
#ifndef LINDEN_GUILE_WORLD_H
#define LINDEN_GUILE_WORLD_H

void linden_init_worlds(void);

#endif
