#!/bin/sh
# usage: packages.sh SOURCE-DIRECTORY
# Installs Linden from a clone of its repository, then, as root, from a Debian package.
set -eu
source=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone -q "file://$source" clone
(cd clone && autoreconf -i && ./configure --prefix="$scratch/prefix" && make -j "$(nproc)" && make install installcheck uninstall)
test -z "$(find prefix -type f)"

git clone -q "file://$source" package
(cd package && DEB_BUILD_OPTIONS="nocheck parallel=$(nproc)" dpkg-buildpackage -b --no-sign)
if [ "$(id -u)" = 0 ] && ! dpkg -s linden >/dev/null 2>&1; then
    dpkg -i linden_*.deb
    trap 'dpkg -P linden; rm -rf "$scratch"' EXIT
    "$source/tests/support/installed.sh" /usr/bin/linden
else
    echo "The package was built but not installed: that takes root, and no linden package in the way."
fi
