/* What a binary glTF file holds, and the JSON that says so. */
#ifndef LINDEN_GLTF_H
#define LINDEN_GLTF_H

#include "io/text.h"
#include "mesh/instances.h"

enum { LINDEN_GLTF_VERTEX = 40 }; /* bytes: position, normal, place in the texture, color */

/* A primitive, to glTF: vertices of one style, and then 16-bit indices. */
typedef struct {
    size_t shape; /* 0 for the figure itself, or one more than a prototype's number */
    LindenPartStyle style;
    uint64_t offset, vertices, indices;
    LindenBox box;
} LindenChunk;

typedef struct {
    uint64_t key[1]; /* from linden_texture_key */
    const LindenMaterial *material;
    uint64_t offset;
    LindenBytes png;
} LindenBakedTexture;

/* The binary part has the chunks, then the textures, then each set's translations, rotations and
   scales.  Each starts on a multiple of four. */
typedef struct {
    LINDEN_ARRAY(LindenChunk) chunks;
    LINDEN_ARRAY(LindenBakedTexture) textures;
    LindenIndex texture_index;
    LindenInstances instances;
    uint64_t sets_offset, size;
} LindenGltf;

/* Whether SHAPE's vertices are white, and the material of each of its sets has the color. */
static inline bool linden_is_tinted_by_sets(const LindenGltf *gltf, size_t shape)
{
    return shape && !linden_is_group(gltf->instances.prototypes.at[shape - 1].records);
}

void linden_describe_gltf(const LindenGltf *gltf, LindenOutput *json);

#endif
