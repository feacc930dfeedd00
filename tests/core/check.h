/* Direct tests of C code.  Each check prints a line: "ok" or "not ok", a tab, and its name. */
#ifndef LINDEN_CHECK_H
#define LINDEN_CHECK_H

#include "core/base/job.h"

void check(const char *name, bool holds);
void check_near(const char *name, double expected, double actual);

void test_blades(LindenJob *job);
void test_clipping(LindenJob *job);
void test_nearest(LindenJob *job);
void test_numbers(LindenJob *job);
void test_triangulation(LindenJob *job);

#endif
