/* Reading Wavefront OBJ. */
#ifndef LINDEN_WAVEFRONT_H
#define LINDEN_WAVEFRONT_H

#include "core/shape/mesh.h"

/* Bytes of the file. */
typedef struct {
    const char *start;
    size_t length;
} LindenSpelling;

/* The faces that have one material, whose name may be empty. */
typedef struct {
    LindenSpelling material;
    LindenMesh mesh;
} LindenObjPart;

typedef struct {
    LindenSpelling library;
    LINDEN_ARRAY(LindenObjPart) parts;
    size_t line; /* being read */
    const char *problem;
} LindenObj;

/* Reads COUNT bytes of TEXT.  Returns false, with OBJ's LINE and PROBLEM set, if they are faulty.
 */
bool linden_read_obj(LindenJob *job, const char *text, size_t count, LindenObj *obj);

#endif
