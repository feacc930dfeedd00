#!/bin/sh
# usage: installed.sh PROGRAM [VARIABLE=VALUE]...
# Checks that an installed linden renders an example with no environment variable, and
# that plain guile loads (linden) with only those given.
set -eu
program=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
env -i "$program" examples --quiet tree
env -i "$program" render tree.scm -n 5 --size 64 2>errors
head -c 4 tree.png | grep -q PNG
env -i "$@" "$(command -v guile)" -c '(use-modules (linden)) (exit (l-system? (list->l-system (list (quote a)))))' 2>>errors
cat errors
test ! -s errors
