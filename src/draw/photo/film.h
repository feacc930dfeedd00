/* What the samples of a photo add up to, and how that is developed into pixels.

   Light from the sky and from other surfaces is noisy but changes slowly, so it is divided by the
   albedo, smoothed among pixels that see much the same surface, and multiplied again.  Sunlight,
   outlines and textures stay as they were sampled. */
#ifndef LINDEN_PHOTO_FILM_H
#define LINDEN_PHOTO_FILM_H

#include "draw/raster/raster.h"

/* Red, green and blue; and then the light on a ground that shows only its shadows, as a share of
 * what it would get in the open. */
enum { LINDEN_CATCHER = 3, LINDEN_FILM_CHANNELS };

/* How many rows beyond its own the smoothing of a row reads. */
enum { LINDEN_FILM_APRON = 14 };

typedef struct {
    float light[LINDEN_FILM_CHANNELS], albedo[LINDEN_FILM_CHANNELS];
} LindenBounced;

/* Means over a pixel's samples.  A sample counts for the share of it that the haze lets through. */
typedef struct {
    float direct[LINDEN_FILM_CHANNELS], albedo[LINDEN_FILM_CHANNELS];
    float cover;       /* by lit surfaces */
    float backdrop[3]; /* all the rest, as it is to be shown */
    float place[3];    /* of the surfaces, in the camera's axes and the pixels of its target */
    float normal[3];   /* short if they face many ways */
} LindenFilmPixel;

/* Some rows of a picture. */
typedef struct {
    LindenJob *job;
    int width, height;
    LindenFilmPixel *pixels;
    LindenBounced *bounced; /* by pixel */
    unsigned samples;
    float perspective; /* by how much a pixel shrinks for each that a place is nearer */
    float exposure;
    float contrast; /* 1 for the curve of a film in sunshine, and 0 for none */
    float opacity;  /* of the backdrop */
} LindenFilm;

/* Writes COUNT rows, from FIRST, as PIXELS of an image.  This spoils the film. */
void linden_develop(LindenFilm *film, int first, int count, uint8_t *pixels);

#endif
