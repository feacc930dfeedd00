/* Reading Wavefront OBJ. */
#ifndef LINDEN_WAVEFRONT_H
#define LINDEN_WAVEFRONT_H

#include "organ/picture.h"

/* Bytes of the file. */
typedef struct {
    const char *start;
    size_t length;
} LindenSpelling;

/* The faces that have one material, whose name may be empty. */
typedef struct {
    LindenSpelling material;
    LindenMesh mesh;
    LindenPicture palette; /* of its vertex colors, if it has those and no places in a texture */
} LindenObjPart;

typedef struct {
    LINDEN_ARRAY(LindenSpelling) libraries; /* the rest of each mtllib line */
    LINDEN_ARRAY(LindenObjPart) parts;
    size_t line; /* being read */
    const char *problem;
} LindenObj;

/* Reads COUNT bytes of TEXT.  Returns false, with OBJ's LINE and PROBLEM set, if they are faulty.
 */
bool linden_read_obj(LindenJob *job, const char *text, size_t count, LindenObj *obj);

#endif
