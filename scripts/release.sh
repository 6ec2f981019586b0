#!/usr/bin/env bash
# Builds the release archives, the Debian packages and their checksums.
#
#   scripts/release.sh VERSION [SYSTEM/ARCH…]     such as: scripts/release.sh 1.0.0 linux/amd64
#
# With no system named, it builds all six. They go to $DIST, or else to dist/.
# It needs go, git, GNU tar, zip and dpkg-deb.
set -euo pipefail
umask 022

if [[ ! ${1-} =~ ^v?[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.]+)?$ ]]; then
	echo "usage: scripts/release.sh VERSION [SYSTEM/ARCH…], with a version such as 1.0.0 or 1.1.0-rc.1" >&2
	exit 2
fi
version=${1#v}
shift
[ $# -gt 0 ] || set -- {linux,darwin,windows}/{amd64,arm64}

dist=$(realpath -m "${DIST:-$(dirname "$0")/../dist}")
cd "$(dirname "$0")/.."
mkdir -p "$dist"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

commit=$(git rev-parse --short=12 HEAD)
[ -z "$(git status --porcelain)" ] || commit+=+dirty
SOURCE_DATE_EPOCH=$(git log -1 --format=%ct)
export SOURCE_DATE_EPOCH CGO_ENABLED=0 TZ=UTC

# notices prints the licences of Go, of the modules that are linked in and of the workbench's page, as they require.
notices() {
	local name dir file
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/v4 | sort -u
	} | while read -r name dir; do
		find "$dir" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) | sort | while read -r file; do
			printf '\n==== %s: %s ====\n\n' "$name" "${file##*/}"
			cat "$file"
		done
	done
	cat internal/tool/workbench/page/dist/licences.txt
}

# manual copies the documentation into a folder.
manual() {
	mkdir -p "$1"
	git ls-files -z README.md 'LICENSE*' docs examples | xargs -0 cp --parents -t "$1"
	notices >"$1/THIRD-PARTY-NOTICES.txt"
}

# deb packs a program as a Debian package.
deb() {
	local root=$work/deb-$GOARCH file=v4_${version}_$GOARCH.deb
	install -D "$1" "$root/usr/bin/v4"
	manual "$root/usr/share/doc/v4"
	mkdir "$root/DEBIAN"
	cat >"$root/DEBIAN/control" <<-END
		Package: v4
		Version: ${version/-/\~}
		Architecture: $GOARCH
		Maintainer: ${MAINTAINER:-$(git log -1 --format='%an <%ae>')}
		Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
		Recommends: ca-certificates, tzdata
		Section: interpreters
		Priority: optional
		Homepage: https://github.com/v4lang/v4lang
		Description: language for business analysis
		 V4 states rules and their exceptions, loads CSV, Excel, Parquet, JSON and SQL
		 data, totals it on a column engine, and writes reports as HTML or Excel.
	END
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$dist/$file" >/dev/null
	made+=("$file")
}

made=()
for target in "$@"; do
	export GOOS=${target%/*} GOARCH=${target#*/}
	name=v4_${version}_${GOOS}_$GOARCH
	program=$work/$name/v4$(go env GOEXE)
	cli=github.com/v4lang/v4lang/internal/tool/cli
	go build -trimpath -ldflags "-s -w -X $cli.version=v$version -X $cli.commit=$commit" -o "$program" ./cmd/v4
	manual "$work/$name"
	find "$work/$name" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
	if [ "$GOOS" = windows ]; then
		(cd "$work" && find "$name" -type f | sort | zip -qX -@ "$name.zip" && mv "$name.zip" "$dist")
		made+=("$name.zip")
	else
		tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -czf "$dist/$name.tar.gz" "$name"
		made+=("$name.tar.gz")
	fi
	[ "$GOOS" != linux ] || deb "$program"
done
cd "$dist"
sha256sum "${made[@]}" | tee SHA256SUMS
