/* The input is a socket, so that a program which has died gives an error and not a signal. */
#include "io/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef _GNU_SOURCE
extern char **environ;
#endif

enum { PATIENCE_MS = 20, FIRST_SPARE = 10, BLOCK_SIZE = 1 << 14 };

/* A process that ignores SIGCHLD is never told how a child ended.  So while CHANGE has counted any
   in, the signal has its default action. */
static void count_children(int change)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int running;
    static struct sigaction before;
    pthread_mutex_lock(&lock);
    if (!running)
        sigaction(SIGCHLD, NULL, &before);
    running += change;
    if (before.sa_handler == SIG_IGN)
        sigaction(SIGCHLD, running ? &(struct sigaction){.sa_handler = SIG_DFL} : &before, NULL);
    pthread_mutex_unlock(&lock);
}

void linden_child_start(LindenJob *job, LindenChild *child, const char *const *arguments)
{
    *child =
        (LindenChild){.job = job, .name = *arguments, .result = tmpfile(), .errors = tmpfile()};
    count_children(1);
    int ends[2];
    if (!child->result || !child->errors || socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        linden_fail(job, "cannot make the temporary files for %s", child->name);
    child->input = ends[0];
    child->fed = true;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    const int sources[] = {ends[1], fileno(child->errors), fileno(child->errors),
                           fileno(child->result)};
    int copies[4];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 4; i++)
        posix_spawn_file_actions_adddup2(
            &actions, copies[i] = fcntl(sources[i], F_DUPFD_CLOEXEC, FIRST_SPARE), i);
    close(ends[1]);
    pid_t process = 0;
    int error =
        posix_spawnp(&process, child->name, &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; i < 4; i++)
        close(copies[i]);
    if (error)
        linden_fail(job, "cannot run %s; is it installed?", child->name);
    child->process = process;
}

/* Whether the result could have been longer.  A program may not notice a full disk. */
static bool had_room(const LindenChild *child)
{
    static const char block[BLOCK_SIZE];
    int file = fileno(child->result);
    off_t size = lseek(file, 0, SEEK_END);
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < (rlim_t)size + sizeof block)
        return limit.rlim_cur > (rlim_t)size;
    return pwrite(file, block, sizeof block, size) > 0 && ftruncate(file, size) == 0;
}

/* Fails the job unless the program had the WHOLE of its input, ends well and does not complain. */
static void wait_for(LindenChild *child, bool whole)
{
    close(child->input);
    child->fed = false;
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(child->process, &status, WNOHANG)) == 0) {
        poll(NULL, 0, PATIENCE_MS);
        child->job->poll(child->job);
    }
    child->process = 0;
    if (!had_room(child))
        linden_fail(child->job,
                    "%s ran out of room: the temporary folder is full, or the file is "
                    "over the limit on a file's size",
                    child->name);
    char line[256] = "";
    if (fseek(child->errors, 0, SEEK_SET) != 0 || !fgets(line, sizeof line, child->errors)) {
        if (ended > 0 && status == 0 && whole)
            return;
        strcpy(line, "it did not say why");
    }
    linden_fail(child->job, "%s failed: %.*s", child->name, (int)strcspn(line, "\r\n"), line);
}

void linden_child_feed(LindenChild *child, const void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        ssize_t sent = send(child->input, (const char *)bytes + done, count - done,
                            MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0) {
            done += (size_t)sent;
        } else if (errno == EAGAIN || errno == EINTR) {
            poll(&(struct pollfd){child->input, POLLOUT, 0}, 1, PATIENCE_MS);
            child->job->poll(child->job);
        } else {
            wait_for(child, false);
        }
    }
}

void linden_child_finish(LindenChild *child, LindenOutput *output)
{
    wait_for(child, true);
    char buffer[BLOCK_SIZE];
    off_t done = 0;
    for (ssize_t count = 0;
         (count = pread(fileno(child->result), buffer, sizeof buffer, done)) != 0; done += count) {
        if (count < 0)
            linden_fail(child->job, "cannot read what %s wrote", child->name);
        linden_put(output, buffer, (size_t)count);
    }
    if (!done)
        linden_fail(child->job, "%s wrote nothing", child->name);
    linden_child_abandon(child);
}

void linden_child_abandon(LindenChild *child)
{
    if (child->fed)
        close(child->input);
    if (child->process && kill(child->process, SIGKILL) == 0)
        waitpid(child->process, NULL, 0);
    if (child->job)
        count_children(-1);
    if (child->result)
        fclose(child->result);
    if (child->errors)
        fclose(child->errors);
    *child = (LindenChild){0};
}
