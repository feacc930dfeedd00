/* Joining stems that meet end to start into strands, with straight runs merged. */
#ifndef LINDEN_STRANDS_H
#define LINDEN_STRANDS_H

#include "core/turtle/primitive.h"

typedef struct {
    LindenVector point;
    double width;
    LindenColor color; /* of the stem that ends here, or starts the strand */
    bool plain;
    float side[3]; /* likewise, if it has a material */
} LindenJoint;

/* What the stems of a strand have in common. */
typedef struct {
    const LindenMaterial *material;
    const LindenSection *section;
    bool smooth;
    /* Known only for a woody section: */
    double bearer;  /* the width of the stem that it springs from; or 0 */
    double emerges; /* how far along it leaves that stem's surface */
    double trunk;   /* the width at the base of the lowest axis that is open */
} LindenDress;

typedef struct LindenStrandLink LindenStrandLink;
typedef struct LindenLooseEnd LindenLooseEnd;
typedef struct LindenStrands LindenStrands;

/* The first three fields are set by the caller; the rest start as zeros. */
struct LindenStrands {
    void (*finished)(LindenStrands *strands, const LindenJoint *joints, size_t count,
                     const LindenDress *dress);
    LindenJob *job;
    bool tubes; /* widths may vary along a strand, but it may not double back */
    LINDEN_ARRAY(LindenStrandLink) links;
    size_t free_link;
    LINDEN_ARRAY(LindenLooseEnd) ends;
    LINDEN_ARRAY(LindenJoint) joints;
};

/* STEM must have some length, and its tail if it has a material. */
void linden_strands_add(LindenStrands *strands, const LindenPrimitive *stem, LindenColor color);

/* Finishes every strand. */
void linden_strands_flush(LindenStrands *strands);

void linden_strands_free(LindenStrands *strands);

#endif
