ACLOCAL_AMFLAGS = -I build-aux/m4

## The engine and the program

engine_sources = \
  src/core/arithmetic.c src/core/available.c src/core/batch.c src/core/bulk.c src/core/command.c \
  src/core/context.c src/core/descent.c src/core/figure.c src/core/grammar.c src/core/graph.c \
  src/core/growth.c src/core/index.c src/core/job.c src/core/kind.c src/core/links.c \
  src/core/machine.c src/core/memory.c src/core/outline.c src/core/player.c src/core/shared.c \
  src/core/slices.c src/core/step.c src/core/summary.c src/core/threads.c src/core/turtle.c \
  src/core/walk.c src/core/word.c src/draw/camera.c src/draw/flat.c src/draw/image.c \
  src/draw/light.c src/draw/measure.c src/draw/mesh.c src/draw/painter.c src/draw/plot.c \
  src/draw/polygon.c src/draw/shaded.c src/draw/shot.c src/draw/solid.c src/draw/strands.c \
  src/draw/surface.c src/formats/csv.c src/formats/glb.c src/formats/obj.c src/formats/output.c \
  src/formats/pdf.c src/formats/png.c src/formats/rgba.c src/formats/svg.c src/formats/text.c \
  src/formats/tikz.c src/guile/call.c src/guile/grammar.c src/guile/picture.c src/guile/rule.c \
  src/guile/scene.c src/guile/state.c src/guile/system.c src/guile/values.c src/guile/words.c

engine_headers = \
  src/core/arithmetic.h src/core/available.h src/core/batch.h src/core/bulk.h src/core/context.h \
  src/core/descent.h src/core/figure.h src/core/grammar.h src/core/graph.h src/core/growth.h \
  src/core/index.h src/core/instruction.h src/core/job.h src/core/kind.h src/core/machine.h \
  src/core/memory.h src/core/outline.h src/core/player.h src/core/primitive.h src/core/random.h \
  src/core/shared.h src/core/slices.h src/core/step.h src/core/summary.h src/core/threads.h \
  src/core/turtle.h src/core/value.h src/core/vector.h src/core/walk.h src/core/word.h \
  src/draw/camera.h src/draw/image.h src/draw/light.h src/draw/measure.h src/draw/mesh.h \
  src/draw/painter.h src/draw/plot.h src/draw/polygon.h src/draw/settings.h src/draw/shot.h \
  src/draw/solid.h src/draw/strands.h src/draw/surface.h src/formats/formats.h \
  src/formats/output.h src/formats/text.h src/guile/call.h src/guile/grammar.h src/guile/picture.h \
  src/guile/state.h src/guile/system.h src/guile/values.h

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src $(GUILE_CFLAGS) $(CGLM_CFLAGS) $(PNG_CFLAGS) $(ZLIB_CFLAGS)

# Fused multiply-adds would make native arithmetic differ from Guile's.
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
  -ffp-contract=off -fno-math-errno -fno-trapping-math -ftree-vectorize -fvisibility=hidden
if WERROR
AM_CFLAGS += -Werror
strict = yes
else
strict = no
endif

extension_LTLIBRARIES = libguile-linden.la
libguile_linden_la_SOURCES = $(engine_sources) $(engine_headers)
libguile_linden_la_LIBADD = $(GUILE_LIBS) $(PNG_LIBS) $(ZLIB_LIBS) -lm
libguile_linden_la_LDFLAGS = -module -avoid-version -export-symbols-regex '^linden_init$$'

site_flags = -DLINDEN_SITE_DIR='"$(guilesitedir)"' -DLINDEN_CCACHE_DIR='"$(guileccachedir)"'
bin_PROGRAMS = linden
linden_SOURCES = src/main.c
linden_CPPFLAGS = $(AM_CPPFLAGS) $(site_flags)
linden_LDADD = $(GUILE_LIBS)
src/linden-main.$(OBJEXT): Makefile

## The Scheme modules

modules = \
  scheme/linden.scm scheme/linden/choice.scm scheme/linden/class.scm scheme/linden/cli.scm \
  scheme/linden/cli/convert.scm scheme/linden/cli/examples.scm scheme/linden/cli/info.scm \
  scheme/linden/cli/model.scm scheme/linden/cli/options.scm scheme/linden/cli/render.scm \
  scheme/linden/cli/repl.scm scheme/linden/closure.scm scheme/linden/color.scm \
  scheme/linden/compat.scm scheme/linden/compiler.scm scheme/linden/core.scm \
  scheme/linden/definition.scm scheme/linden/error.scm scheme/linden/expression.scm \
  scheme/linden/grammar.scm scheme/linden/growth.scm scheme/linden/inspect.scm \
  scheme/linden/limits.scm scheme/linden/load.scm scheme/linden/macro.scm \
  scheme/linden/reader/formula.scm scheme/linden/reader/scanner.scm \
  scheme/linden/reader/script.scm scheme/linden/reader/sls.scm scheme/linden/reader/textbook.scm \
  scheme/linden/reader/textbook/layout.scm scheme/linden/reader/textbook/preprocess.scm \
  scheme/linden/reader/textbook/production.scm scheme/linden/reader/textbook/syntax.scm \
  scheme/linden/reader/tikz.scm scheme/linden/reader/tikz/basic.scm \
  scheme/linden/reader/tikz/color.scm scheme/linden/reader/tikz/document.scm \
  scheme/linden/reader/tikz/keys.scm scheme/linden/reader/tikz/loop.scm \
  scheme/linden/reader/tikz/math.scm scheme/linden/reader/tikz/path.scm \
  scheme/linden/reader/tikz/system.scm scheme/linden/reader/tikz/tex.scm scheme/linden/rule.scm \
  scheme/linden/save.scm scheme/linden/scene.scm scheme/linden/settings.scm \
  scheme/linden/symbols.scm scheme/linden/system.scm scheme/linden/terminal.scm \
  scheme/linden/text.scm scheme/linden/turtle.scm

examplesdir = $(pkgdatadir)/examples
generated = scheme/linden/config.scm
objects = $(modules:.scm=.go) $(generated:.scm=.go)
noinst_DATA = $(objects)

$(generated): scheme/linden/config.scm.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && sed -e 's|@PACKAGE_VERSION[@]|$(PACKAGE_VERSION)|' \
	  -e 's|@extensiondir[@]|$(extensiondir)|' -e 's|@examplesdir[@]|$(examplesdir)|' $< > $@.new
	$(AM_V_at)if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

%.go: %.scm | libguile-linden.la $(generated)
	$(AM_V_GEN)./pre-inst-env $(srcdir)/build-aux/compile-scheme $(GUILD) $(strict) $< $@

# A module is compiled after those that it imports, whose macros it may use.
scheme/imports.mk: $(modules) build-aux/scheme-imports
	$(AM_V_at)$(MKDIR_P) $(@D) && (cd $(srcdir) && build-aux/scheme-imports $(modules)) > $@
ifdef_include = $(if $(filter %clean dist,$(MAKECMDGOALS)),,scheme/imports.mk)
-include $(ifdef_include)

## Installing

example_files = \
  examples/bush.scm examples/course/alien-life.scm examples/course/big-h.scm \
  examples/course/bush-1.scm examples/course/parametric-koch-island.scm examples/course/plant.scm \
  examples/course/random-koch-island.scm examples/course/sierpinski-carpet.scm \
  examples/course/sierpinski-maze.scm examples/course/sierpinski-rug.scm \
  examples/course/simple-branch.scm examples/course/stochastic-bush.scm examples/course/tree-1.scm \
  examples/course/tree-2.scm examples/course/tree-3.scm examples/course/two-ys.scm \
  examples/course/weed-1.scm examples/course/weed-2.scm examples/course/weed-3.scm \
  examples/crocus.scm examples/fern.scm examples/hedge.scm examples/hilbert.scm \
  examples/monopodial.scm examples/penrose.scm examples/pipe-tree.scm examples/programs/grove.scm \
  examples/programs/vertices.scm examples/signal.scm examples/sls/blossom.sls \
  examples/sls/curls.sls examples/sls/dandelions.sls examples/sls/pythagoras.sls \
  examples/snowflake.scm examples/sunflower.scm examples/sympodial.scm examples/ternary.scm \
  examples/textbook/gosper.l examples/textbook/hogeweg.l examples/textbook/plant.l \
  examples/textbook/row-of-trees.l examples/tikz/garden.tex examples/tree.scm \
  examples/unfolding.scm

completiondir = $(datadir)/bash-completion/completions

# usage: $(call install_tree,FILES,FOLDER THEY ARE IN,DESTINATION)
install_tree = for file in $(1); do \
	  target="$(DESTDIR)$(3)/$${file\#$(2)/}"; test -f "$$file" || file="$(srcdir)/$$file"; \
	  $(MKDIR_P) "$${target%/*}" && $(INSTALL_DATA) "$$file" "$$target" || exit 1; done
remove_tree = for file in $(1); do rm -f "$(DESTDIR)$(3)/$${file\#$(2)/}"; done

# Guile ignores a compiled file that is older than its source, so those come second.
install-data-local:
	@$(call install_tree,$(modules) $(generated),scheme,$(guilesitedir))
	@$(call install_tree,$(objects),scheme,$(guileccachedir))
	@$(call install_tree,$(example_files),examples,$(examplesdir))
	@$(call install_tree,$(manual),docs,$(docdir))
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/build-aux/linden.bash "$(DESTDIR)$(completiondir)/linden"

install-data-hook:
	rm -f "$(DESTDIR)$(extensiondir)/libguile-linden.la"
if !IN_GUILE_PREFIX
	@echo 'The linden program is ready.  For (use-modules (linden)) in plain guile, set:'
	@echo '  export GUILE_LOAD_PATH=$(guilesitedir)'
	@echo '  export GUILE_LOAD_COMPILED_PATH=$(guileccachedir)'
endif

uninstall-local:
	@$(call remove_tree,$(modules) $(generated),scheme,$(guilesitedir))
	@$(call remove_tree,$(objects),scheme,$(guileccachedir))
	@$(call remove_tree,$(example_files),examples,$(examplesdir))
	@$(call remove_tree,$(manual),docs,$(docdir))
	rm -f "$(DESTDIR)$(extensiondir)/libguile-linden.so" "$(DESTDIR)$(completiondir)/linden"
	@for folder in "$(guilesitedir)/linden" "$(guileccachedir)/linden" "$(pkgdatadir)" "$(docdir)"; do \
	  test ! -d "$(DESTDIR)$$folder" || find "$(DESTDIR)$$folder" -type d -empty -delete; done

manual = \
  docs/architecture.md docs/command-line.md docs/course.md docs/formats.md docs/images/course.png \
  docs/images/gallery.png docs/images/sapling.png docs/images/tutorial.png docs/limits.md \
  docs/linden-scheme.md docs/scheme.md docs/sls.md docs/speed.md docs/textbook.md docs/tikz.md \
  docs/tutorial.md

man_MANS = linden.1
linden.1: build-aux/man-page.scm scheme/linden/cli/options.go $(generated:.scm=.go)
	$(AM_V_GEN)./pre-inst-env $(GUILE) --no-auto-compile $< > $@.new && mv $@.new $@

installcheck-local:
	$(srcdir)/tests/support/installed.sh "$(bindir)/linden" \
	  GUILE_LOAD_PATH="$(guilesitedir)" GUILE_LOAD_COMPILED_PATH="$(guileccachedir)"

## Tests and linters

TESTS = \
  tests/cli.scm tests/continuations.scm tests/examples.scm tests/formats.scm tests/growth.scm \
  tests/guile.scm tests/hardening.scm tests/limits.scm tests/manual.scm tests/mutation.scm \
  tests/native.scm tests/rules.scm tests/sls.scm tests/terminal.scm tests/textbook.scm \
  tests/threads.scm tests/tikz.scm tests/turtle.scm

test_support = \
  tests/support/everything.l tests/support/everything.sls tests/support/everything.tex \
  tests/support/harness.scm tests/support/images.scm tests/support/installed.sh \
  tests/support/packages.sh tests/support/validate-gltf.js

TEST_EXTENSIONS = .scm
SCM_LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/build-aux/tap-driver.sh
SCM_LOG_COMPILER = ./pre-inst-env linden run
AM_TESTS_ENVIRONMENT = export GUILE_LOAD_PATH='$(abs_srcdir)/tests' NODE_PATH='$(abs_builddir)/node_modules';

# These cap the address space, copy the stack, or load the library into a guile with no sanitizer.
unsanitized = %/limits.scm %/continuations.scm %/guile.scm %/terminal.scm
check-sanitized:
	$(MAKE) check TESTS='$(filter-out $(unsanitized),$(TESTS))'

check-packages:
	$(srcdir)/tests/support/packages.sh $(srcdir)

c_files = $(engine_sources) src/main.c $(filter %.c,$(bench_files))
scripts = $(filter %.scm,$(TESTS) $(test_support) $(example_files) $(bench_files)) build-aux/man-page.scm

lint: $(c_files:%=lint/%) $(scripts:%=lint/%)
	cd $(srcdir) && clang-format --dry-run --Werror $(c_files) $(engine_headers)
	cd $(srcdir) && shellcheck quickstart .ci/run $(filter %.sh,$(test_support)) build-aux/compile-scheme \
	  build-aux/scheme-imports build-aux/pre-inst-env.in && shellcheck -s bash build-aux/linden.bash
	cd $(srcdir) && for file in $(filter %.js,$(test_support) $(bench_files)); do node --check $$file || exit 1; done

lint/%.c: %.c
	clang-tidy --quiet $< -- -std=c11 $(AM_CPPFLAGS) $(site_flags) 2>/dev/null

lint/%.scm: %.scm $(objects)
	GUILE_LOAD_PATH='$(abs_srcdir)/tests' ./pre-inst-env $(srcdir)/build-aux/compile-scheme $(GUILD) yes $< $@.go

## The gallery and the benchmarks

gallery_models = $(filter-out examples/programs/%,$(example_files))
gallery: $(patsubst examples/%,gallery/%.png,$(gallery_models)) gallery/unfolding.apng

gallery/%.png: examples/% linden $(objects)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && ./pre-inst-env linden render $< -o $@

gallery/%.apng: examples/%.scm linden $(objects)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && ./pre-inst-env linden render $< -o $@

bench_files = \
  bench/baseline.c bench/models.scm bench/models/chance.l bench/models/letters.cfdg \
  bench/models/letters.js bench/models/letters.l bench/models/letters.tex \
  bench/models/parameters.l bench/models/row.l bench/models/walk.sls bench/run.scm bench/time.scm

bench: all
	CC='$(CC)' NODE_PATH='$(abs_builddir)/node_modules' ./pre-inst-env linden run $(srcdir)/bench/run.scm $(ONLY)

.PHONY: bench check-packages check-sanitized gallery lint

clean-local:
	rm -rf gallery lint

CLEANFILES = $(objects) $(generated) scheme/imports.mk linden.1
EXTRA_DIST = $(modules) scheme/linden/config.scm.in $(example_files) $(manual) $(TESTS) $(test_support) \
  $(bench_files) README.md quickstart .ci/run .clang-format .clang-tidy \
  build-aux/compile-scheme build-aux/scheme-imports build-aux/man-page.scm build-aux/linden.bash \
  debian/changelog debian/control debian/rules debian/source/format
