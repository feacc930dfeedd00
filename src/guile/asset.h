/* Organs, materials, cross-sections and worlds as Scheme objects. */
#ifndef LINDEN_GUILE_ASSET_H
#define LINDEN_GUILE_ASSET_H

#include "guile/model/call.h"

/* The asset in OBJECT, or null if that is #f. */
const LindenAsset *linden_asset_of(SCM object);

/* NAME is a bytevector of UTF-8 that is short enough. */
static inline void linden_set_name(char to[LINDEN_NAME_SIZE], SCM name)
{
    memcpy(to, LINDEN_CONTENTS(char, name), LINDEN_COUNT(char, name));
}

LindenCallFrame *linden_begin_asset(void);

/* Ends CALL, and gives ASSET all of its memory.  The object keeps DESCRIPTION and NEEDS alive. */
SCM linden_end_asset(LindenCallFrame *call, LindenAsset *asset, LindenAssetKind kind,
                     SCM description, SCM needs);

/* The objects that must last while RECORDS do. */
SCM linden_assets_among(const LindenPrimitives *records);

void linden_init_assets(void);

#endif
