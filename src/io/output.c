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

/* Follows NAME's links into PATH, even to a file that is yet to be made.  Returns the open
   descriptor that it stands for, such as 1 for /dev/stdout, or -1. */
static int follow_links(const char *name, char *path)
{
    enum { MAX_LINKS = 40 };
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    snprintf(path, NAME_SIZE, "%s", name);
    for (size_t links = 0; links < MAX_LINKS; links++) {
        for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
            if (strncmp(path, folders[i], strlen(folders[i])) == 0) {
                char *end = NULL;
                long descriptor = strtol(path + strlen(folders[i]), &end, 10);
                if (!*end && descriptor >= 0 && descriptor <= INT_MAX)
                    return (int)descriptor;
            }
        char target[PATH_MAX];
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            break;
        const char *slash = strrchr(path, '/');
        size_t kept = slash && target[0] != '/' ? (size_t)(slash + 1 - path) : 0;
        snprintf(path + kept, NAME_SIZE - kept, "%.*s", (int)length, target);
    }
    return -1;
}

void linden_output_open(LindenJob *job, LindenOutput *output, const char *name)
{
    *output = (LindenOutput){.job = job, .name = name};
    output->buffer = linden_allocate(job, BUFFER_SIZE, 1);
    char *path = linden_allocate(job, NAME_SIZE, 1);
    int inherited = follow_links(name, path);
    struct stat old;
    bool exists = stat(name, &old) == 0;
    if (inherited >= 0) {
        output->descriptor = fcntl(inherited, F_DUPFD_CLOEXEC, 0);
    } else if ((!exists && errno != ENOENT) || (exists && access(name, W_OK) != 0)) {
        cannot_write(output, errno);
    } else if (exists && !S_ISREG(old.st_mode)) {
        output->descriptor = open(name, O_WRONLY | O_CLOEXEC);
    } else {
        output->path = path;
        open_temporary(output);
    }
    if (output->descriptor < 0)
        cannot_write(output, errno);
    output->open = true;
    if (!output->path)
        linden_free(path);
    if (exists && output->path)
        fchmod(output->descriptor, old.st_mode & 0777);
}

void linden_output_stream(LindenJob *job, LindenOutput *output,
                          void (*write)(LindenOutput *, const char *, size_t), void *data)
{
    *output = (LindenOutput){.job = job, .write = write, .data = data};
    output->buffer = linden_allocate(job, BUFFER_SIZE, 1);
}

static void append_bytes(LindenOutput *output, const char *more, size_t count)
{
    LindenBytes *bytes = output->data;
    LINDEN_RESERVE(output->job, bytes->at, bytes->capacity, bytes->count + count);
    memcpy(bytes->at + bytes->count, more, count);
    bytes->count += count;
}

void linden_output_memory(LindenJob *job, LindenOutput *output, LindenBytes *bytes)
{
    linden_output_stream(job, output, append_bytes, bytes);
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

LindenOutput *linden_output_companion(LindenOutput *output, const char *name)
{
    /* The name lies after the output, in one block. */
    size_t size = strlen(name) + 1;
    LindenOutput *companion = linden_zeroed(output->job, 1, sizeof *companion + size);
    while (output->companion)
        output = output->companion;
    output->companion = companion;
    linden_output_open(output->job, companion, memcpy(companion + 1, name, size));
    return companion;
}

void linden_output_finish(LindenOutput *output)
{
    linden_output_flush(output);
    if (!output->open)
        return;
    /* Otherwise a power cut could leave the new name with none of its bytes. */
    if (output->path && fsync(output->descriptor) != 0 && errno != EINVAL)
        cannot_write(output, errno);
    if (output->path && !output->linked) {
        char unnamed[32];
        snprintf(unnamed, sizeof unnamed, "/proc/self/fd/%d", output->descriptor);
        if (linkat(AT_FDCWD, unnamed, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW) != 0)
            cannot_write(output, errno);
        output->linked = true;
    }
    output->open = false;
    if (close(output->descriptor) != 0)
        cannot_write(output, errno);
}

void linden_output_commit(LindenOutput *output)
{
    linden_output_finish(output);
    if (output->companion)
        linden_output_commit(output->companion);
    if (output->path && rename(output->temporary, output->path) != 0)
        cannot_write(output, errno);
    linden_free(output->companion);
    linden_free(output->buffer);
    linden_free(output->path);
    linden_free(output->temporary);
    *output = (LindenOutput){0};
}

void linden_output_abandon(LindenOutput *output)
{
    if (output->companion)
        linden_output_abandon(output->companion);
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
