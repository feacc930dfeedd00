/* Finishing an organ: its levels of detail, and what is known of its extent. */
#ifndef LINDEN_LEVELS_H
#define LINDEN_LEVELS_H

#include "core/shape/organ.h"

/* The first level's mesh is set, and SHEET may be: a tube with open ends would pass for a solid. */
void linden_finish_mesh_organ(LindenJob *job, LindenOrgan *organ);

/* The records AS_DRAWN are set. */
void linden_finish_group(LindenJob *job, LindenOrgan *organ);

#endif
