#!/bin/sh
# check-install.sh BUILD: tries the build, `make install` and the Debian package, each from another
# folder and as an ordinary user. Only under CI, as root, is the package really installed.
set -eu
build=$(realpath "$1")
project=$PWD
work=$(mktemp -d)
installed=
trap 'rm -rf "$work"; [ -z "$installed" ] || dpkg --purge cobra80 >/dev/null' EXIT
chmod 755 "$work"

as_user=
[ "$(id -u)" != 0 ] || as_user='setpriv --reuid=65534 --regid=65534 --clear-groups'

fail() {
    echo "check-install: $*" >&2
    exit 1
}

# reaches_prompt NAME PROGRAM: on a new user's own disk, and then in the window and the map modules.
reaches_prompt() {
    home=$work/home-$1
    mkdir -m 777 "$home"
    run="$as_user env -i HOME=$home SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=dummy $2"
    cd "$home"
    echo DIR | $run --headless 2>errors | grep -q 'PIP *COM' || fail "$1: no prompt: $(cat errors)"
    $run --seconds 1 --speed max 2>errors </dev/null || fail "$1: no window: $(cat errors)"
    [ ! -s errors ] || fail "$1: $(cat errors)"
    $run disk map .local/share/cobra80/system.imd -o map.png >/dev/null || fail "$1: no map"
    cd "$project"
    echo "$1: reaches A> as an ordinary user"
}

# The clone itself may be out of that user's reach.
mkdir "$work/build"
cp "$build/cobra80" "$build"/cobra80-*.so "$work/build"
reaches_prompt build "$work/build/cobra80"

prefix=$work/prefix
$MAKE -s install PREFIX="$prefix"
reaches_prompt install "$prefix/bin/cobra80"
desktop-file-validate "$prefix/share/applications/cobra80.desktop"
grep -q 'cobra80 disk undelete' "$prefix/share/man/man1/cobra80.1" || fail 'the manual page is short'

completes() {
    PATH=$prefix/bin:$PATH bash -c '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _cobra80 cobra80 "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}"' \
        "$prefix/share/bash-completion/completions/cobra80" cobra80 "$@"
}
[ "$(completes --scra) $(completes disk und) $(completes --board p)" = '--scratch undelete plain' ] &&
    [ "$(completes disk new --format junior)" = junior-5 ] || fail 'completion is wrong'

# The library, through the example in its manual.
sed -n '/^```c$/,/^```$/p' docs/library.md | grep -v '^```' >"$work/example.c"
# shellcheck disable=SC2046
cc -std=c11 -Wall -Werror "$work/example.c" -o "$work/example" \
    $(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs cobra80)
"$work/example" | grep -q 'PIP *COM' || fail "the library's example does not list the disk"

# It exports what its headers declare and no more, so a program may have any other name.
cc -I"$prefix/include/cobra80" -E -P "$prefix/include/cobra80/cobra80.h" >"$work/declared"
for name in $(nm -g --defined-only "$prefix/lib/libcobra80.a" | awk 'NF == 3 { print $3 }'); do
    grep -Eq "[ *]$name\(|^extern .*[ *]${name}[][;,]" "$work/declared" || fail "the library exports $name"
done

# Each released function is still there, with the same type.
released=${CORPUS:-../shared}/released/functions.txt
if [ -e "$released" ]; then
    {
        echo '#include <cobra80.h>'
        sed 's/machine_watch_t (\*)/machine_watch_t */' "$released"
        echo 'void (*const all[])(void) = {'
        sed 's/ (.*//; s/.*[ *]//; s/.*/(void (*)(void))&,/' "$released"
        echo '}; int main(void) { return 0; }'
    } >"$work/released.c"
    # shellcheck disable=SC2046
    cc -Werror "$work/released.c" -o "$work/released" \
        $(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs cobra80)
    sed 's/ (.*//; s/.*[ *]//' "$released" | while read -r name; do
        grep -q "[ *]$name(" "$work/declared" || fail "no header declares $name"
    done
fi

$MAKE -s uninstall PREFIX="$prefix"
[ -z "$(find "$prefix" ! -type d)" ] || fail "uninstall left $(find "$prefix" ! -type d)"

package=$(ls -t "$build"/cobra80_*.deb | head -n 1)
lintian --allow-root --fail-on error,warning "$package" || fail 'lintian objects to the package'
if [ -n "$as_user" ] && [ "${CI:-}" = true ] && ! dpkg -s cobra80 >/dev/null 2>&1; then
    installed=yes
    dpkg -i "$package" >/dev/null
    reaches_prompt package /usr/bin/cobra80
else
    dpkg-deb -x "$package" "$work/package"
    reaches_prompt package "$work/package/usr/bin/cobra80"
fi
