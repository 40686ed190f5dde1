#!/bin/sh
# licences.sh: prints the licence of cobra80, and of each package whose code is in the page.
set -eu
cat LICENSE
cd tools/web
for name in $(node -p 'Object.keys(require("./package.json").dependencies).join(" ")'); do
    printf '\n\n==== %s\n\n' "$name"
    cat "node_modules/$name/LICENSE" 2>/dev/null ||
        node -p "const p = require('./node_modules/$name/package.json'); 'Licence: ' + p.license + '\n' + (p.homepage ?? '')"
done
for package in wasi-libc libarchive13; do
    if [ -f "/usr/share/doc/$package/copyright" ]; then
        printf '\n\n==== %s\n\n' "$package"
        cat "/usr/share/doc/$package/copyright"
    fi
done
