/* Organs, materials and cross-sections as Scheme objects. */
#ifndef LINDEN_GUILE_ASSET_H
#define LINDEN_GUILE_ASSET_H

#include "guile/call.h"

/* The objects that must last while RECORDS do. */
SCM linden_assets_among(const LindenPrimitives *records);

void linden_init_assets(void);

#endif
