/* A vertex as glTF has it.  Its attributes are interleaved, and a chunk has only those that it
 * needs. */
#ifndef LINDEN_GLTF_VERTEX_H
#define LINDEN_GLTF_VERTEX_H

#include "formats/gltf/document.h"
#include "wind/skin.h"

enum { LINDEN_TANGENTS = 1, LINDEN_SKINNED = 2 }; /* the extras */

typedef struct {
    float position[3], normal[3], place[2];
    uint16_t color[4];
    float tangent[4];
    uint8_t joints[4], weights[4];
    uint16_t bend[2], branch[2];
} LindenGltfVertex;

typedef struct {
    const char *name;
    LindenComponent component;
    unsigned width;
    bool normalized;
    unsigned extra; /* that it belongs to, or 0 */
} LindenAttribute;

/* In the order of the fields. */
static const LindenAttribute linden_attributes[] = {
    {"POSITION", LINDEN_GLTF_FLOAT, 3, false, 0},
    {"NORMAL", LINDEN_GLTF_FLOAT, 3, false, 0},
    {"TEXCOORD_0", LINDEN_GLTF_FLOAT, 2, false, 0},
    {"COLOR_0", LINDEN_GLTF_SHORT, 4, true, 0},
    {"TANGENT", LINDEN_GLTF_FLOAT, 4, false, LINDEN_TANGENTS},
    {"JOINTS_0", LINDEN_GLTF_BYTE, 4, false, LINDEN_SKINNED},
    {"WEIGHTS_0", LINDEN_GLTF_BYTE, 4, true, LINDEN_SKINNED},
    {"TEXCOORD_1", LINDEN_GLTF_SHORT, 2, true, LINDEN_SKINNED},
    {"TEXCOORD_2", LINDEN_GLTF_SHORT, 2, true, LINDEN_SKINNED}};

/* Declares AT and runs it over the attributes of a vertex with EXTRAS. */
#define LINDEN_EACH_ATTRIBUTE(at, extras)                                                          \
    for (const LindenAttribute *(at) = linden_attributes;                                          \
         (at) < linden_attributes + sizeof linden_attributes / sizeof *linden_attributes; (at)++)  \
        if (!((at)->extra & ~(extras)))

/* Adds CHUNK to GLTF, with views and accessors for its COUNT VERTICES and its indices. */
void linden_add_chunk(LindenGltf *gltf, LindenChunk chunk, const LindenGltfVertex *vertices,
                      size_t count);

void linden_put_vertex(LindenOutput *output, const LindenGltfVertex *vertex, unsigned extras);

/* These fill in an extra of the VERTICES that PIECE has become.  Their tangents start as zeros. */
void linden_find_tangents(const LindenMesh *piece, LindenGltfVertex *vertices);
void linden_bind_piece(const LindenRig *rig, const LindenMesh *piece, const LindenPartStyle *style,
                       LindenGltfVertex *vertices);

#endif
