/* Shaping a limb as wood grows: its thickness flows, and it swells where it meets its bearer or the
   ground.  Each function replaces SHAPED with joints for a smooth curve to pass through. */
#ifndef LINDEN_WOOD_H
#define LINDEN_WOOD_H

#include "core/shape/organ.h"
#include "core/shape/strands.h"

typedef LINDEN_ARRAY(LindenJoint) LindenJoints;

/* Whether the limb that begins with JOINTS stands on the ground, and is to flare. */
bool linden_is_trunk(const LindenJoint *joints, const LindenDress *dress);

void linden_shape_wood(LindenJob *job, const LindenJoint *joints, size_t count,
                       const LindenDress *dress, LindenJoints *shaped);

/* Root NUMBER of the trunk that begins with JOINTS. */
void linden_shape_root(LindenJob *job, const LindenJoint *joints, const LindenSection *form,
                       unsigned number, LindenJoints *shaped);

#endif
