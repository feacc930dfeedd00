/* Bytes go to a file with no name in the target's directory, so that even a kill
   leaves nothing behind; where that cannot be had, to a hidden one.  Committing
   renames it over the target. */
#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16, NAME_SIZE = PATH_MAX + 64 };

static _Noreturn void cannot_write(const LindenOutput *output, int error)
{
    char buffer[128];
#if HAVE_GNU_STRERROR_R
    const char *reason = strerror_r(error, buffer, sizeof buffer);
#else
    const char *reason = strerror_r(error, buffer, sizeof buffer) == 0 ? buffer : "unknown error";
#endif
    linden_fail(output->job, "cannot write %s: %s", output->name, reason);
}

static void open_temporary(LindenOutput *output)
{
    static atomic_uint serial;
    const char *slash = strrchr(output->path, '/');
    int directory = slash ? (int)(slash - output->path) + 1 : 0;
    output->temporary = linden_allocate(output->job, NAME_SIZE, 1);
    output->descriptor = -1;
#if HAVE_DECL_O_TMPFILE
    snprintf(output->temporary, NAME_SIZE, "%.*s.", directory, output->path);
    if (access("/proc/self/fd", X_OK) == 0)
        output->descriptor = open(output->temporary, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    snprintf(output->temporary, NAME_SIZE, "%.*s.linden-%ld-%u", directory, output->path,
             (long)getpid(), serial++);
    if (output->descriptor < 0) {
        output->descriptor = open(output->temporary, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
        output->linked = output->descriptor >= 0;
    }
}

void linden_output_open(LindenJob *job, LindenOutput *output, const char *name)
{
    *output = (LindenOutput){.job = job, .name = name};
    output->buffer = linden_allocate(job, BUFFER_SIZE, 1);
    struct stat old;
    bool exists = stat(name, &old) == 0;
    if ((!exists && errno != ENOENT) || (exists && access(name, W_OK) != 0))
        cannot_write(output, errno);
    if (exists && !S_ISREG(old.st_mode)) {
        output->descriptor = open(name, O_WRONLY | O_CLOEXEC);
    } else {
        output->path = linden_allocate(job, NAME_SIZE, 1);
        if (!exists || !realpath(name, output->path))
            snprintf(output->path, NAME_SIZE, "%s", name);
        open_temporary(output);
    }
    if (output->descriptor < 0)
        cannot_write(output, errno);
    output->open = true;
    if (exists && output->path)
        fchmod(output->descriptor, old.st_mode & 0777);
}

void linden_output_stream(LindenJob *job, LindenOutput *output,
                          void (*write)(LindenOutput *, const char *, size_t), void *data)
{
    *output = (LindenOutput){.job = job, .write = write, .data = data};
    output->buffer = linden_allocate(job, BUFFER_SIZE, 1);
}

void linden_output_flush(LindenOutput *output)
{
    size_t count = output->used;
    output->used = 0;
    if (output->write && count)
        output->write(output, output->buffer, count);
    for (size_t done = 0; !output->write && done < count;) {
        ssize_t result = write(output->descriptor, output->buffer + done, count - done);
        if (result < 0 && errno != EINTR)
            cannot_write(output, errno);
        done += result < 0 ? 0 : (size_t)result;
    }
}

void linden_output_commit(LindenOutput *output)
{
    linden_output_flush(output);
    if (output->path && !output->linked) {
        char unnamed[32];
        snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", output->descriptor);
        if (linkat(AT_FDCWD, unnamed, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW) != 0)
            cannot_write(output, errno);
        output->linked = true;
    }
    if (output->open) {
        output->open = false;
        if (close(output->descriptor) != 0 ||
            (output->path && rename(output->temporary, output->path) != 0))
            cannot_write(output, errno);
    }
    linden_free(output->buffer);
    linden_free(output->path);
    linden_free(output->temporary);
    *output = (LindenOutput){0};
}

void linden_output_abandon(LindenOutput *output)
{
    if (output->open)
        close(output->descriptor);
    if (output->linked)
        unlink(output->temporary);
    *output = (LindenOutput){0};
}

void linden_put(LindenOutput *output, const void *bytes, size_t count)
{
    output->written += count;
    for (const char *from = bytes; count;) {
        if (output->used == BUFFER_SIZE)
            linden_output_flush(output);
        size_t piece = linden_min(count, BUFFER_SIZE - output->used);
        memcpy(output->buffer + output->used, from, piece);
        output->used += piece;
        from += piece;
        count -= piece;
    }
}
