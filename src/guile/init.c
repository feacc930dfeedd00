/* The extension's entry point.  Each binding defines its procedures in the current module. */
#include "guile/init.h"

#include "guile/application.h"
#include "guile/asset.h"
#include "guile/call.h"
#include "guile/figure.h"
#include "guile/grammar.h"
#include "guile/process.h"
#include "guile/program.h"
#include "guile/scene.h"
#include "guile/stream.h"
#include "guile/system.h"
#include "guile/turtle.h"
#include "guile/values.h"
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
    linden_init_figures();
    linden_init_scenes();
    linden_init_worlds();
}
