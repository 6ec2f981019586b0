#!/usr/bin/env bash
# Installs v4 outside the checkout in each way that the README gives, and runs the README's example with it.
# Then builds the program of docs/api.md as a module of its own. What is installed from git is the last commit.
set -euo pipefail
. .ci/lib.sh
need_packages git

repo=$PWD
dir=$(mktemp -d)
trap 'chmod -R u+w "$dir"; rm -rf "$dir"' EXIT
commit=$(git rev-parse --short=12 HEAD)
arch=$(go env GOARCH)

# block prints a page's first code block of a kind.
block() { awk -v start="\`\`\`$2" 'on && $0 == "```" { exit } on; $0 == start { on = 1 }' "$repo/$1"; }

mkdir -p "$dir/user"
for file in sales.csv discounts.csv; do
	block README.md "file $file" >"$dir/user/$file"
done
block README.md v4 >"$dir/user/main.v4"
[ -n "$(block README.md output)" ]

# works checks an installed program's version, and its answer to the README's example.
works() {
	"$1" --version | grep -F "v4 $2" | grep -F "(commit $commit"
	(cd "$dir/user" && "$1" main.v4) | diff - <(block README.md output)
}

echo "The archive and the Debian package"
DIST=$dir/dist scripts/release.sh 0.0.1-check "linux/$arch" >/dev/null
(cd "$dir/dist" && sha256sum --quiet --check SHA256SUMS)
tar -C "$dir" -xzf "$dir"/dist/*.tar.gz
works "$dir/v4_0.0.1-check_linux_$arch/v4" v0.0.1-check
mkdir -p "$dir"/root/var/lib/dpkg/{info,updates}
touch "$dir/root/var/lib/dpkg/status"
PATH=$PATH:/usr/sbin:/sbin dpkg --root="$dir/root" --log=/dev/null --force-not-root --install "$dir"/dist/*.deb >/dev/null
works "$dir/root/usr/bin/v4" v0.0.1-check
(cd "$dir/root/usr/share/doc/v4/examples/first" && "$dir/root/usr/bin/v4" main.v4 | diff - main.out)

echo "go install from a git URL"
git init -q --bare -b main "$dir/v4lang.git"
git -C "$dir/v4lang.git" fetch -q --update-shallow "$repo" HEAD:main
# The module comes from that repository, and its dependencies from the usual cache, which gains nothing.
GOPROXY=file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)
export GOPROXY GOMODCACHE=$dir/modules GOPRIVATE=github.com/v4lang GOBIN=$dir/bin GOFLAGS=-trimpath CGO_ENABLED=0
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=url.file://$dir/v4lang.git.insteadOf GIT_CONFIG_VALUE_0=https://github.com/v4lang/v4lang
cd "$dir/user"
go install github.com/v4lang/v4lang/cmd/v4/v4@latest
works "$GOBIN/v4" v0.0.0-

echo "A module that imports the API"
block docs/api.md go >main.go
go mod init example.com/pricing
go get github.com/v4lang/v4lang 2>"$dir/log" || { cat "$dir/log"; exit 1; }
[ "$(go run .)" = 0.08 ]
