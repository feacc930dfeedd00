/* The linden program: Guile, pointed at Linden's modules and started in (linden cli). */
#include "guile/init.h"
#include "guile/model/process.h"

#include <langinfo.h>
#include <libguile/bdw-gc.h>
#include <locale.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#if HAVE_MALLOC_H
#include <malloc.h>
#endif

static void prepend(const char *path_name, const char *directory)
{
    SCM path = scm_c_public_variable("guile", path_name);
    scm_variable_set_x(path, scm_cons(scm_from_locale_string(directory), scm_variable_ref(path)));
}

static SCM decode_argument(const char *bytes)
{
    SCM reversed = SCM_EOL;
    while (*bytes) {
        wchar_t c = 0;
        size_t size = mbrtowc(&c, bytes, strlen(bytes), &(mbstate_t){0});
        bool raw = size > strlen(bytes) || c > 0x10FFFF || c >> 8 == LINDEN_RAW_BYTE >> 8;
        reversed =
            scm_cons(SCM_MAKE_CHAR(raw ? LINDEN_RAW_BYTE + (unsigned char)*bytes : c), reversed);
        bytes += raw ? 1 : size;
    }
    return scm_reverse_list_to_string(reversed);
}

/* Guile would collect several times as it starts.  With this much heap, a small script ends before
   the first collection. */
static const size_t initial_heap = (size_t)12 << 20;

static void define_bindings(void *data)
{
    (void)data;
    linden_init();
}

static void run(void *data, int argc, char **argv)
{
    (void)data;
    SCM arguments = SCM_EOL;
    while (argc > 0)
        arguments = scm_cons(decode_argument(argv[--argc]), arguments);
    if (!getenv("LINDEN_UNINSTALLED")) {
        prepend("%load-path", LINDEN_SITE_DIR);
        prepend("%load-compiled-path", LINDEN_CCACHE_DIR);
    }
    scm_c_register_extension(NULL, "linden_init", define_bindings, NULL);
    scm_c_resolve_module("linden");
    SCM start = scm_c_public_ref("linden cli", "main");
    GC_enable();
    scm_call_1(start, arguments);
}

int main(int argc, char **argv)
{
    /* Only the encoding is taken from the locale, and plain ASCII is read as UTF-8,
       so that any file's name survives. */
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "ANSI_X3.4-1968") == 0)
        setlocale(LC_CTYPE, "C.UTF-8");
    /* A file that grows too large is then an error to report, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    /* A closed pipe ends the run quietly, whatever the parent chose for itself. */
    signal(SIGPIPE, SIG_DFL);
#ifdef M_TRIM_THRESHOLD
    /* Otherwise each small step gives its scratch memory back, and faults it in again. */
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
    GC_set_dont_precollect(1);
    GC_set_all_interior_pointers(0); /* as Guile does */
    GC_INIT();
    GC_disable();
    GC_expand_hp(initial_heap);
    scm_boot_guile(argc, argv, run, NULL);
    return EXIT_FAILURE;
}
