#include "guile/model/process.h"

#include "core/base/available.h"
#include "guile/model/call.h"

#include <errno.h>
#include <fcntl.h>
#include <libguile/bdw-gc.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wchar.h>

#if HAVE_SYS_PRCTL_H
#include <sys/prctl.h>
#endif

const char *linden_file_name(SCM name)
{
    size_t length = scm_c_string_length(name);
    char *bytes = scm_malloc(length * MB_LEN_MAX + 1);
    scm_dynwind_free(bytes);
    char *end = bytes;
    for (size_t i = 0; i < length; i++) {
        scm_t_wchar c = SCM_CHAR(scm_c_string_ref(name, i));
        if (c >= LINDEN_RAW_BYTE + 0x80 && c <= LINDEN_RAW_BYTE + 0xFF) {
            *end++ = (char)(c - LINDEN_RAW_BYTE);
            continue;
        }
        size_t size = c ? wcrtomb(end, c, &(mbstate_t){0}) : SIZE_MAX;
        if (size == SIZE_MAX)
            linden_raise("~s cannot be a file's name in this locale", scm_list_1(name));
        end += size;
    }
    *end = '\0';
    return bytes;
}

/* Returns a descriptor, or minus the error's number. */
static SCM open_for_reading(SCM name)
{
    scm_dynwind_begin(0);
    int descriptor = open(linden_file_name(name), O_RDONLY | O_CLOEXEC);
    int result = descriptor < 0 ? -errno : descriptor;
    scm_dynwind_end();
    return scm_from_int(result);
}

/* Returns #f, or a list: the file's identity, whether it is a pipe, and its size and time. */
static SCM file_status(SCM name)
{
    scm_dynwind_begin(0);
    struct stat status;
    bool exists = stat(linden_file_name(name), &status) == 0;
    scm_dynwind_end();
    if (!exists)
        return SCM_BOOL_F;
    return scm_list_5(scm_cons(scm_from_uint64(status.st_dev), scm_from_uint64(status.st_ino)),
                      scm_from_bool(S_ISFIFO(status.st_mode)), scm_from_int64(status.st_size),
                      scm_from_int64(status.st_mtim.tv_sec),
                      scm_from_int64(status.st_mtim.tv_nsec));
}

static SCM processor_quota(SCM root)
{
    scm_dynwind_begin(0);
    size_t quota = linden_processor_quota(linden_file_name(root));
    scm_dynwind_end();
    return scm_from_size_t(quota);
}

static SCM available_memory(void) { return scm_from_size_t(linden_available_memory()); }

/* Makes Guile throw, quietly, where the system would otherwise kill the process. */
static SCM limit_heap(SCM bytes)
{
    GC_set_warn_proc(GC_ignore_warn_proc);
    GC_set_max_heap_size(GC_get_heap_size() + scm_to_size_t(bytes));
    return SCM_UNSPECIFIED;
}

/* Whether no other thread of Guile's runs, but for its finalizer, which a fork stops. */
static SCM is_alone(void)
{
    int finalizing = scm_set_automatic_finalization_enabled(0);
    bool alone = scm_ilength(scm_all_threads()) == 1;
    scm_set_automatic_finalization_enabled(finalizing);
    return scm_from_bool(alone);
}

#if !HAVE_SYS_PRCTL_H
static void *watch_parent(void *parent)
{
    while (getppid() == (pid_t)(intptr_t)parent)
        nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
    _exit(EXIT_FAILURE);
}
#endif

static SCM end_with_parent(SCM parent)
{
#if HAVE_SYS_PRCTL_H
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#else
    pthread_t thread;
    pthread_create(&thread, NULL, watch_parent, (void *)(intptr_t)scm_to_int(parent));
#endif
    if (getppid() != scm_to_int(parent))
        _exit(EXIT_FAILURE);
    return SCM_UNSPECIFIED;
}

void linden_init_process(void)
{
    LINDEN_DEFINE("%open-for-reading", 1, 0, open_for_reading);
    LINDEN_DEFINE("%file-status", 1, 0, file_status);
    LINDEN_DEFINE("%processor-quota", 1, 0, processor_quota);
    LINDEN_DEFINE("%available-memory", 0, 0, available_memory);
    LINDEN_DEFINE("%limit-heap!", 1, 0, limit_heap);
    LINDEN_DEFINE("%alone?", 0, 0, is_alone);
    LINDEN_DEFINE("%end-with-parent!", 1, 0, end_with_parent);
}
