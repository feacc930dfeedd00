/* A picture's settings, from Scheme. */
#ifndef LINDEN_GUILE_SETTINGS_H
#define LINDEN_GUILE_SETTINGS_H

#include "view/settings.h"

#include <libguile.h>

/* ALIST is what resolve-settings returns. */
LindenSettings linden_settings_from_scm(SCM alist);

void linden_init_settings(void);

#endif
