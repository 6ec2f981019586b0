#!/usr/bin/env bash
# Bundles src into dist, or into the folder that is given. Run it as `npm run build`.
set -euo pipefail
out=${1:-dist}
esbuild page=src/main.tsx page=src/styles/page.css --bundle --minify --format=esm --target=es2022 --log-level=warning --outdir="$out"
cp src/index.html src/icon.svg "$out"

# The licences of the packages in the bundle go with it.
npm ls --omit=dev --all --parseable | sed -n 's|.*/node_modules/||p' | LC_ALL=C sort -u | while read -r name; do
	printf '\n==== %s: LICENSE ====\n\n' "$name"
	cat "node_modules/$name/LICENSE"
done >"$out/licences.txt"
