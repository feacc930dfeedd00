/* A framing is a figure with a camera fitted to it. */
#ifndef LINDEN_FRAMING_H
#define LINDEN_FRAMING_H

#include "view/measure.h"
#include "view/settings.h"

/* Something that one picture has made, for the next of the same figure.  It belongs to no job. */
typedef struct {
    void *data;
    void (*free)(void *data);
} LindenKept;

static inline void linden_replace_kept(LindenKept *kept, LindenKept other)
{
    if (kept->data)
        kept->free(kept->data);
    *kept = other;
}

typedef struct {
    LindenKept shadows;
} LindenCache;

typedef struct {
    const LindenFigure *figure;
    const LindenSettings *settings;
    LindenExtent extent; /* in model space, of all the framings framed together */
    bool solid;          /* not a plane figure seen square on */
    bool shaded;
    double azimuth;
    LindenCamera camera;
    double pixel;       /* in PostScript points */
    bool sways;         /* it is a frame of a film, in the wind */
    double phase;       /* of that wind's loop, from 0 to 1 */
    LindenCache *cache; /* or null, if there will be no next picture */
    bool draft;         /* what is in the cache will do, even if it was made for another view */
} LindenFraming;

/* Frames COUNT framings, whose figures and settings are set, alike: so they can be
   the frames of a film.  A turntable's framings go once round.  Returns false if
   nothing is drawn. */
bool linden_frame_alike(LindenFraming *framings, size_t count, bool turntable);

/* Likewise for one FRAMING whose extent is set too. */
void linden_frame_measured(LindenFraming *framing);

/* What linden_frame_alike takes for FIGURE's extent. */
LindenExtent linden_extent_of(const LindenFigure *figure);

/* FRAMING at its true size, if its settings give model units one. */
LindenFraming linden_true_size(const LindenFraming *framing);

/* FRAMING's figure, without what is behind its camera. */
LindenFigure linden_figure_seen(const LindenFraming *framing);

/* The way to the sun.  Unless it is set, it turns with the camera, over the viewer's left shoulder.
 */
LindenVector linden_sun_direction(const LindenFraming *framing);

/* Where the ground's shadow lies. */
LindenCluster linden_ground(const LindenFraming *framing);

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

/* As a sink's GRAIN: a pixel, unless BALL is out of sight. */
static inline double linden_grain_seen(const LindenCamera *camera, const LindenCluster *ball)
{
    return linden_detail_seen(camera, ball, 0, 0) == LINDEN_SKIP
               ? -1
               : 1 / linden_project(camera, ball->center).scale;
}

/* Plays FRAMING's figure for painting: from the back, if the order would show. */
void linden_play_painted(const LindenFraming *framing, LindenSink *sink);

#endif
