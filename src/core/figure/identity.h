/* In a film, a module draws at random as its heir in the last frame does, so that it keeps its
 * look. */
#ifndef LINDEN_IDENTITY_H
#define LINDEN_IDENTITY_H

#include "core/grow/stream.h"
#include "core/grow/trace.h"

/* Gives the modules of the stored word STREAM the IDENTITIES that they have in a still picture. */
void linden_own_identities(LindenJob *job, const LindenStream *stream, LindenIdentity *identities);

/* Gives those of FROM the ones of their heirs in TO.  SALT makes new ones for those that have none.
 */
void linden_inherit_identities(LindenSpan from, const LindenStream *to, const LindenTrace *trace,
                               uint64_t salt, LindenIdentity *identities);

#endif
