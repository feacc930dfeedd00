/* The linden program: Guile, pointed at Linden's modules and started in (linden cli). */
#include <langinfo.h>
#include <libguile.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#if HAVE_MALLOC_H
#include <malloc.h>
#endif

static void prepend(const char *path_name, const char *directory)
{
    SCM path = scm_c_public_variable("guile", path_name);
    scm_variable_set_x(path, scm_cons(scm_from_locale_string(directory), scm_variable_ref(path)));
}

static void run(void *data, int argc, char **argv)
{
    (void)data;
    (void)argc;
    (void)argv;
    if (!getenv("LINDEN_UNINSTALLED")) {
        prepend("%load-path", LINDEN_SITE_DIR);
        prepend("%load-compiled-path", LINDEN_CCACHE_DIR);
    }
    scm_call_1(scm_c_public_ref("linden cli", "main"), scm_program_arguments());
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
    scm_boot_guile(argc, argv, run, NULL);
    return EXIT_FAILURE;
}
