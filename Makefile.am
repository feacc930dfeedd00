ACLOCAL_AMFLAGS = -I build-aux/m4

include build-aux/make/files.am
include build-aux/make/engine.am
include build-aux/make/scheme.am
include build-aux/make/install.am
include build-aux/make/check.am
include build-aux/make/bench.am

.PHONY: bench check-long check-packages check-portable check-sanitized gallery lint

clean-local:
	rm -rf gallery lint

CLEANFILES = $(objects) $(generated) scheme/imports.mk linden.1 linden.texi linden.info
EXTRA_DIST = $(modules) scheme/linden/base/config.scm.in $(example_files) $(species_files) \
  $(page_files) $(manual) $(TESTS) $(test_support) \
  $(bench_files) README.md quickstart .ci/run .clang-format .clang-tidy \
  build-aux/check-rooms build-aux/compile-scheme build-aux/eslint.config.js \
  build-aux/scheme-imports build-aux/man-page.scm build-aux/texinfo.scm build-aux/linden.bash \
  debian/changelog debian/control debian/rules debian/source/format
