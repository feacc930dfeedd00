/* A traversal interprets and draws a stored word with one turtle, and keeps track of which module
   is doing what.  It can stop at any module, or report on them all.  A picture that needs neither
   reads its word straight into a player. */

#ifndef LINDEN_TRAVERSAL_H
#define LINDEN_TRAVERSAL_H

#include "core/grow/depth_first.h"
#include "core/play/player.h"

/* The positions that seed a module's interpretation, and the render rule of the first module that
   this gives.  In a still picture they are its own. */
typedef struct {
    uint64_t position, drawn;
} LindenIdentity;

/* How the module at POSITION is bent.  Each is a rotation vector, in the turtle's axes as they are
   at the module's start.  Index 0 is for before it is drawn, and 1 for after. */
typedef struct {
    size_t position;
    float turns[2][3];
    float set[2][3]; /* the part of them that would stay without any load */
    double rigidity; /* its modulus times its section's second moment of area */
} LindenBending;

/* What a stored word can have beside it that changes how it is drawn.  All zeros is nothing. */
typedef struct {
    const LindenIdentity *identities; /* by position */
    const LindenBending *bends;       /* in order of position */
    size_t bend_count;
} LindenAnnotations;

static inline bool linden_is_annotated(LindenAnnotations annotations)
{
    return annotations.identities || annotations.bend_count;
}

typedef struct {
    LindenPlayer *player;
    LindenWalker interpreter;
    LindenAnnotations annotations; /* with only the bends that are still to come */
    size_t position;               /* of the next symbol */
    LindenSpan rest;               /* from there on */
    LindenSpine *spine;            /* room for one, if branches on the way need not be drawn */
} LindenTraversal;

/* PLAYER has just begun.  If it has no sink, only where its turtle gets to is of interest. */
void linden_traversal_begin(LindenTraversal *traversal, LindenPlayer *player, LindenSpan word,
                            LindenAnnotations annotations);

/* Goes on to the symbol at POSITION, or to the word's end, and returns the pose before it. */
const LindenPose *linden_traverse_to(LindenTraversal *traversal, size_t position);

void linden_traversal_end(LindenTraversal *traversal);

#define LINDEN_NO_PARENT SIZE_MAX

/* A module or a bracket, and what drawing it did. */
typedef struct {
    size_t position;
    size_t parent; /* the module before it on its axis, or that its branch leaves; or
                      LINDEN_NO_PARENT */
    LindenId id;
    const LindenValue *parameters;
    size_t depth;     /* as a stem drawn at its start would have */
    LindenPose pose;  /* at its start */
    LindenVector end; /* where it left the turtle */
    /* What it drew, and all that it was interpreted as.  Whatever is drawn within a fill counts for
       the module that ends the fill. */
    const LindenPrimitive *records;
    size_t record_count;
} LindenVisit;

/* VISIT and its records last only for the call. */
typedef void LindenVisitor(void *data, const LindenVisit *visit);

/* Calls VISITOR on each symbol of WORD in turn.  This ends PLAYER, which has just begun. */
void linden_traverse(LindenPlayer *player, LindenSpan word, LindenAnnotations annotations,
                     LindenVisitor *visitor, void *data);

#endif
