#!/usr/bin/env bash
# Shows that v4 does not depend on Beam, and tests v4-beam against $V4 on Prism, which the tests build from Beam's module.
set -euo pipefail
cd "$(dirname "$0")/../.."

packages=$(go list -deps -test ./...)
if grep apache/beam go.mod go.sum - <<<"$packages"; then
	echo "the root module depends on Beam"
	exit 1
fi
echo "none of the root module's $(wc -l <<<"$packages") packages and dependencies is Beam's"

go -C beam test -count=1 -timeout 30m ./...
