#include "check.h"
#include "core/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void check(const char *name, bool holds) { printf("%s\t%s\n", holds ? "ok" : "not ok", name); }

void check_near(const char *name, double expected, double actual)
{
    bool near = fabs(expected - actual) < 1e-9;
    check(name, near);
    if (!near)
        fprintf(stderr, "%s: expected %.12g, not %.12g\n", name, expected, actual);
}

static void raise_failure(LindenJob *job)
{
    fprintf(stderr, "%s\n", job->message);
    abort();
}

static void poll_nothing(LindenJob *job) { (void)job; }

int main(void)
{
    LindenJob job = {.raise = raise_failure, .poll = poll_nothing, .threads = 3};
    linden_job_begin(&job);
    test_blades(&job);
    test_clipping(&job);
    test_nearest(&job);
    test_numbers(&job);
    test_triangulation(&job);
    linden_free_all(&job);
    linden_job_end(&job);
    return EXIT_SUCCESS;
}
