/* The JSON that says what a glTF file holds. */
#ifndef LINDEN_GLTF_JSON_H
#define LINDEN_GLTF_JSON_H

#include "formats/gltf/document.h"

void linden_describe_gltf(const LindenGltf *gltf, LindenOutput *json);

#endif
