#!/bin/sh
# package.sh TREE VERSION FOLDER: makes a Debian package in FOLDER from the files installed in TREE.
set -eu
tree=$(realpath "$1")
version=$2
architecture=$(dpkg --print-architecture)

doc=$tree/usr/share/doc/cobra80
maintainer='The cobra80 authors <cobra80@example.org>'
date=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}

strip --remove-section=.comment --remove-section=.note "$tree/usr/bin/cobra80" "$tree"/usr/lib/cobra80/*.so
strip --strip-debug --remove-section=.comment --remove-section=.note --enable-deterministic-archives "$tree/usr/lib/libcobra80.a"
gzip -9n "$tree/usr/share/man/man1/cobra80.1"
libraries=$tree/usr/lib/$(dpkg-architecture -q DEB_HOST_MULTIARCH)
mkdir "$libraries"
mv "$tree/usr/lib/pkgconfig" "$libraries"
mv "$doc/LICENSE" "$doc/copyright"
gzip -9n >"$doc/changelog.gz" <<END
cobra80 ($version) unstable; urgency=medium

  * Built from the project's source.

 -- $maintainer  $(date -Ru -d "@$date")
END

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
Maintainer: $maintainer
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${depends#*=}, libedit2, libarchive13 | libarchive13t64, fonts-dejavu-core
Recommends: opense-basic
Suggests: zlib1g-dev
Section: otherosfs
Priority: optional
Description: CoBra microcomputer that boots any CP/M disk
 An emulator of the Romanian Z80 computer of 1988, with a CP/M of its own,
 tools for disk images, a disk inspector and a debugger.
END
(cd "$tree" && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)
chmod -R u=rwX,go=rX "$tree"
dpkg-deb --root-owner-group --build "$tree" "$3/cobra80_${version}_$architecture.deb"
