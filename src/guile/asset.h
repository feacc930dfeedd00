/* Organs, materials, cross-sections and worlds as Scheme objects. */
#ifndef LINDEN_GUILE_ASSET_H
#define LINDEN_GUILE_ASSET_H

#include "guile/model/call.h"

LindenCallFrame *linden_begin_asset(void);

/* Ends CALL, and gives ASSET all of its memory.  The object keeps DESCRIPTION and NEEDS alive. */
SCM linden_end_asset(LindenCallFrame *call, LindenAsset *asset, LindenAssetKind kind,
                     SCM description, SCM needs);

/* The objects that must last while RECORDS do. */
SCM linden_assets_among(const LindenPrimitives *records);

void linden_init_assets(void);

#endif
