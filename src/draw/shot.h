/* A shot is a figure with a camera fitted to it. */
#ifndef LINDEN_SHOT_H
#define LINDEN_SHOT_H

#include "draw/measure.h"
#include "draw/settings.h"

typedef struct {
    const LindenFigure *figure;
    const LindenSettings *settings;
    LindenExtent extent; /* in model space, of all the shots framed together */
    bool solid;          /* not a plane figure seen square on */
    bool shaded;
    double azimuth;
    LindenCamera camera;
    double pixel; /* in PostScript points */
} LindenShot;

/* Frames COUNT shots, whose figures and settings are set, alike: so they can be
   the frames of a film.  A turntable's shots go once round.  Returns false if
   nothing is drawn. */
bool linden_frame_shots(LindenShot *shots, size_t count, bool turntable);

/* SHOT at its true size, if its settings give model units one. */
LindenShot linden_true_size(const LindenShot *shot);

/* Where the ground's shadow lies. */
LindenCluster linden_ground(const LindenShot *shot);

/* How many pixels from SPOT, where its centre lands, CLUSTER can leave ink, with SPREAD to spare.
 */
static inline double linden_reach_seen(const LindenCamera *camera, const LindenCluster *cluster,
                                       LindenSpot spot, double spread)
{
    return (cluster->radius + cluster->girth) * spot.scale * (camera->nearness != 0 ? 1.5 : 1) +
           spread;
}

/* How much of CLUSTER shows through CAMERA, if anything within SMALL pixels of a point is a dot. */
static inline LindenDetail linden_detail_seen(const LindenCamera *camera,
                                              const LindenCluster *cluster, double line_width,
                                              double small)
{
    LindenSpot spot = linden_project(camera, cluster->center);
    double radius = cluster->radius * spot.scale;
    double reach = linden_reach_seen(camera, cluster, spot, line_width + 1);
    if (spot.x + reach < 0 || spot.x - reach > camera->width || spot.y + reach < 0 ||
        spot.y - reach > camera->height)
        return LINDEN_SKIP;
    return radius < small ? LINDEN_SKETCH : LINDEN_DESCEND;
}

/* Plays SHOT's figure for painting: from the back, if the order would show. */
void linden_play_painted(const LindenShot *shot, LindenSink *sink);

#endif
