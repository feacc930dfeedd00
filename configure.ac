AC_INIT([Linden], [1.0.0])
AC_CONFIG_SRCDIR([src/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([build-aux/m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
AC_REQUIRE_AUX_FILE([tap-driver.sh])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])

dnl Linux and glibc make a few things faster or tidier, and plain POSIX stands behind each.
AC_ARG_ENABLE([extensions], [AS_HELP_STRING([--disable-extensions], [use none of Linux's and glibc's own calls])])
AS_IF([test "$enable_extensions" = no],
      [CPPFLAGS="-D_DEFAULT_SOURCE $CPPFLAGS"],
      [CPPFLAGS="-D_GNU_SOURCE $CPPFLAGS"
       AC_CHECK_FUNCS([mremap])
       AC_CHECK_HEADERS([malloc.h sys/prctl.h])
       AC_CHECK_DECLS([MADV_HUGEPAGE, O_TMPFILE], [], [], [#include <fcntl.h>
#include <sys/mman.h>])])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([#include <string.h>], [char text@<:@9@:>@; return *strerror_r(0, text, 9);])],
                  [AC_DEFINE([HAVE_GNU_STRERROR_R])])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing: install the package pkg-config])])
PKG_PROG_PKG_CONFIG

dnl LINDEN_NEED(VARIABLE, PKG-CONFIG MODULE, DEBIAN PACKAGE)
AC_DEFUN([LINDEN_NEED], [PKG_CHECK_MODULES([$1], [$2], [], [missing="$missing $3"])])

missing=
AS_IF([test -z "$PKG_CONFIG"], [missing=" pkg-config"])
LINDEN_NEED([GUILE], [guile-3.0 >= 3.0.7], [guile-3.0-dev])
LINDEN_NEED([CGLM], [cglm], [libcglm-dev])
LINDEN_NEED([PNG], [libpng], [libpng-dev])
LINDEN_NEED([JPEG], [libjpeg], [libjpeg-dev])
LINDEN_NEED([ZLIB], [zlib], [zlib1g-dev])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([#include <meshoptimizer.h>], [_Static_assert(MESHOPTIMIZER_VERSION >= 170, "");])],
                  [], [missing="$missing libmeshoptimizer-dev (0.17 or later)"])
AC_PROG_CPP
embree=
for major in 3 4; do
  AC_PREPROC_IFELSE([AC_LANG_SOURCE([[#include <embree$major/rtcore.h>
#if RTC_VERSION < 31300
#error too old
#endif
]])], [embree=$major])
done
AS_IF([test -z "$embree"], [missing="$missing libembree-dev (3.13 or later)"])

dnl These two are opened when first needed, since loading them and libstdc++ would slow every start.
meshoptimizer=$($OBJDUMP -p "$($CC -print-file-name=libmeshoptimizer.so)" 2>/dev/null | sed -n 's/^ *SONAME *//p')
AC_DEFINE_UNQUOTED([LINDEN_MESHOPTIMIZER], ["${meshoptimizer:-libmeshoptimizer.so}"])
AC_DEFINE_UNQUOTED([LINDEN_EMBREE], ["libembree$embree.so.$embree"])
AC_DEFINE_UNQUOTED([LINDEN_EMBREE_MAJOR], [$embree])
AC_SEARCH_LIBS([dlopen], [dl])
AC_PATH_PROGS([GUILE], [guile-3.0 guile3.0 guile])
AC_PATH_PROGS([GUILD], [guild-3.0 guild3.0 guild])
AS_IF([test -z "$GUILE" || test -z "$GUILD"], [missing="$missing guile-3.0"])
AC_PATH_PROG([INFO_MAKER], [makeinfo])
AM_CONDITIONAL([HAVE_MAKEINFO], [test -n "$INFO_MAKER"])
AS_IF([test -z "$INFO_MAKER"], [AC_MSG_WARN([without the package texinfo, there will be no Info manual])])
AS_IF([test -n "$missing"],
      [AC_MSG_ERROR([these packages are missing (by their Debian names):$missing])])

dnl Under Guile's own prefix, use its directories, which it searches unasked.
guile_variable () { $PKG_CONFIG --variable="$1" guile-3.0; }
linden_prefix=$prefix
test "$linden_prefix" = NONE && linden_prefix=$ac_default_prefix
dnl Libtool and make split a folder's name at its spaces.
AS_CASE([$linden_prefix$exec_prefix$libdir$datadir$bindir], [*[[\ \'\"]]*],
        [AC_MSG_ERROR([cannot install under a folder whose name has a space or a quote: $linden_prefix])])
AS_IF([test "${linden_prefix%/}" = "$(guile_variable prefix)"],
      [guilesitedir=$(guile_variable sitedir)
       guileccachedir=$(guile_variable siteccachedir)
       extensiondir=$(guile_variable extensiondir)
       in_guile_prefix=yes],
      [guilesitedir='${datadir}/guile/site/3.0'
       guileccachedir='${libdir}/guile/3.0/site-ccache'
       extensiondir='${libdir}/guile/3.0/extensions'
       in_guile_prefix=no])
AC_SUBST([guilesitedir])
AC_SUBST([guileccachedir])
AC_SUBST([extensiondir])
AM_CONDITIONAL([IN_GUILE_PREFIX], [test "$in_guile_prefix" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make every C and Scheme warning an error])])
AM_CONDITIONAL([WERROR], [test "$enable_werror" = yes])

AC_CONFIG_FILES([Makefile])
AC_CONFIG_FILES([pre-inst-env:build-aux/pre-inst-env.in], [chmod +x pre-inst-env])
AC_OUTPUT
