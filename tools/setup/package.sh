#!/bin/sh
# package.sh TREE VERSION FOLDER: makes a Debian package in FOLDER from the files installed in TREE.
set -eu
tree=$(realpath "$1")
version=$2
architecture=$(dpkg --print-architecture)

strip "$tree/usr/bin/cobra80" "$tree"/usr/lib/cobra80/*.so
strip --strip-debug "$tree/usr/lib/libcobra80.a"
gzip -9n "$tree/usr/share/man/man1/cobra80.1"
mv "$tree/usr/share/doc/cobra80/LICENSE" "$tree/usr/share/doc/cobra80/copyright"

# dpkg-shlibdeps works only in a source package's folder. The modules call the program, which it
# would warn of.
mkdir -p "$tree/debian" "$tree/DEBIAN"
echo 'Source: cobra80' >"$tree/debian/control"
depends=$(cd "$tree" && dpkg-shlibdeps --warnings=0 -O usr/bin/cobra80 usr/lib/cobra80/*.so)
rm -r "$tree/debian"

cat >"$tree/DEBIAN/control" <<END
Package: cobra80
Version: $version
Architecture: $architecture
Maintainer: The cobra80 authors <cobra80@example.invalid>
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${depends#*=}, libedit2, fonts-dejavu-core
Recommends: opense-basic
Suggests: zlib1g-dev
Section: otherosfs
Priority: optional
Description: CoBra microcomputer that boots any CP/M disk
 An emulator of the Romanian Z80 computer of 1988, with a CP/M of its own,
 tools for disk images, a disk inspector and a debugger.
END
chmod -R u=rwX,go=rX "$tree"
dpkg-deb --root-owner-group --build "$tree" "$3/cobra80_${version}_$architecture.deb"
