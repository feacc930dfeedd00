/* Foliage as cards.  Sprigs that lie together make a spray.  A spray gets two quads that cross
   along its length, or one if it is flat, and each is to show the spray as it is seen square on. */
#ifndef LINDEN_CARDS_H
#define LINDEN_CARDS_H

#include "game/clusters.h"
#include "game/foliage.h"

typedef struct {
    LindenVector center;
    LindenFrame axes;    /* right, up and front: unit vectors */
    LindenVector extent; /* of its spray along each, from the centre */
    LindenCluster spray;
    size_t first, count; /* its spray's places among the members */
    const char *part;
    bool lone;                         /* it stands for one flat leaf */
    double area;                       /* of its spray's shadow on it, if no part hid another */
    float features[LINDEN_DIMENSIONS]; /* cards that are near in these can share a picture */
    float window[2][2];                /* its least and greatest u and v in the atlas */
} LindenCard;

typedef struct {
    LINDEN_ARRAY(LindenCard) cards;
    LindenSample *members; /* each has the number of a sprig */
    LindenBox crown;       /* round the cards' centres */
    float cutoff;          /* the opacity at which their pictures are cut out */
} LindenCards;

/* Returns up to MOST cards; but each part has a spray, even if that takes more. */
LindenCards linden_make_cards(LindenJob *job, const LindenFoliage *foliage, size_t most);

/* Gives SINK each card as a piece. */
void linden_mesh_cards(const LindenCards *cards, const LindenMaterial *atlas, LindenMeshSink *sink);

void linden_cards_free(LindenCards *cards);

#endif
