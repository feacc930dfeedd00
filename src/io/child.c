/* The input is a socket, so that a program which has died gives an error and not a signal. */
#include "io/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef _GNU_SOURCE
extern char **environ;
#endif

enum { PATIENCE_MS = 20, FIRST_SPARE = 10 };

void linden_child_start(LindenJob *job, LindenChild *child, const char *const *arguments)
{
    *child =
        (LindenChild){.job = job, .name = *arguments, .result = tmpfile(), .errors = tmpfile()};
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

/* Fails the job unless the program ends well, and had all of its input if it was WHOLE. */
static void wait_for(LindenChild *child, bool whole)
{
    close(child->input);
    child->fed = false;
    int status = 0;
    while (waitpid(child->process, &status, WNOHANG) == 0) {
        poll(NULL, 0, PATIENCE_MS);
        child->job->poll(child->job);
    }
    child->process = 0;
    if (status == 0 && whole)
        return;
    char line[256] = "";
    if (fseek(child->errors, 0, SEEK_SET) != 0 || !fgets(line, sizeof line, child->errors))
        strcpy(line, "it did not say why");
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
    char buffer[1 << 14];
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
    if (child->result)
        fclose(child->result);
    if (child->errors)
        fclose(child->errors);
    *child = (LindenChild){0};
}
