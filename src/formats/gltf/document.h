/* What a binary glTF file holds.  Its buffer begins with the chunks, which are written as they are
   meshed, and ends with a tail that is held: textures, instances and the skeleton's motion. */
#ifndef LINDEN_GLTF_DOCUMENT_H
#define LINDEN_GLTF_DOCUMENT_H

#include "io/text.h"
#include "mesh/instances.h"
#include "wind/skeleton.h"

/* As the specification numbers them. */
typedef enum {
    LINDEN_GLTF_BYTE = 5121, /* unsigned, as is: */
    LINDEN_GLTF_SHORT = 5123,
    LINDEN_GLTF_FLOAT = 5126
} LindenComponent;

typedef enum {
    LINDEN_GLTF_DATA = 0,
    LINDEN_GLTF_VERTICES = 34962,
    LINDEN_GLTF_INDICES = 34963
} LindenTarget;

typedef struct {
    uint64_t offset, size, stride; /* a stride of 0 is none */
    LindenTarget target;
} LindenBufferView;

typedef struct {
    uint64_t view, offset, count;
    LindenComponent component;
    unsigned width; /* in components: 1 to 4, or 16 for a matrix */
    bool normalized;
    bool bounded; /* BOX has the least and greatest of up to three components */
    LindenBox box;
} LindenAccessor;

/* A primitive, to glTF: vertices of one style, and 16-bit indices. */
typedef struct {
    size_t level;
    size_t shape; /* 0 for the figure itself, or one more than a prototype's number */
    LindenPartStyle style;
    unsigned extras;   /* of its vertices */
    uint64_t accessor; /* the first of its attributes'; the indices come after them */
    uint64_t triangles;
} LindenChunk;

typedef struct {
    uint64_t key[2]; /* from linden_texture_key; and whether it is the normal map */
    const LindenMaterial *material;
    uint64_t view;
} LindenGltfImage;

/* All zeros but for the job, at first.  Chunks are in order of level, and then of shape. */
typedef struct {
    LindenJob *job;
    size_t levels;
    LINDEN_ARRAY(LindenBufferView) views;
    LINDEN_ARRAY(LindenAccessor) accessors;
    LINDEN_ARRAY(LindenChunk) chunks;
    LINDEN_ARRAY(LindenGltfImage) images;
    LindenIndex image_index;
    LindenInstances instances;
    uint64_t set_accessors; /* from here each set has its translations, rotations and scales */
    const LindenSkeleton *skeleton; /* or null */
    /* From here come the inverse bind matrices, the times, and each moving bone's rotations. */
    uint64_t skeleton_accessors;
    uint64_t size;
    LindenBytes tail;
} LindenGltf;

/* Whether SHAPE's vertices are white, and the material of each of its sets has the color. */
static inline bool linden_is_tinted_by_sets(const LindenGltf *gltf, size_t shape)
{
    return shape && !linden_is_group(gltf->instances.prototypes.at[shape - 1].records);
}

static inline uint64_t linden_gltf_padded(uint64_t size) { return (size + 3) / 4 * 4; }

/* Makes room at the buffer's end, and returns the number of the view. */
uint64_t linden_add_view(LindenGltf *gltf, uint64_t size, uint64_t stride, LindenTarget target);

/* Likewise in the tail, for SIZE BYTES.  No chunk may come after this. */
uint64_t linden_add_bytes(LindenGltf *gltf, const void *bytes, size_t size);

/* Adds to the tail an accessor of COUNT elements, each of WIDTH FLOATS. */
LindenAccessor *linden_add_floats(LindenGltf *gltf, const float *floats, size_t count,
                                  unsigned width);

/* Adds the accessors for the sets of instances, or for SKELETON and its sway. */
void linden_add_sets(LindenGltf *gltf);
void linden_add_skeleton(LindenGltf *gltf, const LindenSkeleton *skeleton, double strength);

void linden_gltf_free(LindenGltf *gltf);

#endif
