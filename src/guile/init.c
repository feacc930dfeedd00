/* The extension's entry point.  Each binding defines its procedures in the current module. */
#include "guile/init.h"

#include "guile/asset.h"
#include "guile/figure.h"
#include "guile/material.h"
#include "guile/measure.h"
#include "guile/model/application.h"
#include "guile/model/call.h"
#include "guile/model/grammar.h"
#include "guile/model/process.h"
#include "guile/model/program.h"
#include "guile/model/stream.h"
#include "guile/model/system.h"
#include "guile/model/turtle.h"
#include "guile/model/values.h"
#include "guile/organ.h"
#include "guile/scene.h"
#include "guile/settings.h"
#include "guile/stage.h"
#include "guile/world.h"

#include <libguile/bdw-gc.h>

void linden_init(void)
{
    /* Loading the modules would otherwise fill a fresh Guile's heap, and cost a collection. */
    enum { ROOM = 3 << 19 };
    if (GC_get_free_bytes() < ROOM)
        GC_expand_hp(ROOM);
    linden_init_calls();
    linden_init_process();
    linden_init_values();
    linden_init_systems();
    linden_init_applications();
    linden_init_grammars();
    linden_init_programs();
    linden_init_turtle();
    linden_init_streams();
    linden_init_assets();
    linden_init_materials();
    linden_init_organs();
    linden_init_settings();
    linden_init_figures();
    linden_init_scenes();
    linden_init_worlds();
    linden_init_stages();
    linden_init_measures();
}
