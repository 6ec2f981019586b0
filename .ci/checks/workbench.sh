#!/usr/bin/env bash
# Checks the workbench's page: its types and style, that the committed bundle is fresh, and each of its jobs in headless Chromium.
set -euo pipefail
. .ci/lib.sh
need_packages chromium
command -v npm >/dev/null || need_packages nodejs npm

cd internal/tool/workbench/page
npm ci --ignore-scripts --no-audit --no-fund
npm run --silent check

fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT
npm run --silent build -- "$fresh"
diff -rq dist "$fresh" || { echo "The bundle is stale; run 'npm run build' in $PWD, and commit dist."; exit 1; }

npm test
