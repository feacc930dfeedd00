/* Making organs and cross-sections. */
#ifndef LINDEN_GUILE_ORGAN_H
#define LINDEN_GUILE_ORGAN_H

void linden_init_organs(void);

#endif
