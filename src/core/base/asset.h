/* An asset is made once and used by many jobs, which never change it.  It starts with this header,
   and holds all the memory of the job that made it. */
#ifndef LINDEN_ASSET_H
#define LINDEN_ASSET_H

#include "core/base/job.h"

typedef enum {
    LINDEN_MATERIAL_ASSET,
    LINDEN_ORGAN_ASSET,
    LINDEN_SECTION_ASSET,
    LINDEN_WORLD_ASSET
} LindenAssetKind;

struct LindenAsset {
    LindenAssetKind kind;
    void *owner; /* the host's object, which keeps it and what it refers to alive */
    LindenBlock *blocks;
    const LindenAsset *material; /* an organ's own, or null */
    /* An organ may have others with slightly different bends, to be drawn in its place. */
    const LindenAsset *const *variants;
    size_t variant_count;
};

#endif
