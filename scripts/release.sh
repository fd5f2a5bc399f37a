#!/usr/bin/env bash
# Builds release archives into dist/, and with WHEELS=1 the Python wheels too, which needs pip.
# Usage: scripts/release.sh VERSION [OS/ARCH]…
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:?usage: scripts/release.sh VERSION [OS/ARCH]…}
shift
(($#)) || set -- {linux,darwin,windows}/{amd64,arm64}

for target; do
	name=geosat-$version-${target/\//-}
	rm -rf "dist/$name"
	mkdir -p "dist/$name"
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} \
		go build -trimpath -ldflags "-s -w -X main.version=$version" -o "dist/$name/" ./cmd/geosat
	cp -r LICENSE README.md docs examples "dist/$name"
	tar -C dist -czf "dist/$name.tar.gz" "$name"
	rm -r "dist/$name"
	echo "dist/$name.tar.gz"
	if [[ ${WHEELS:-} == 1 ]]; then
		GEOSAT_VERSION=$version GOOS=${target%/*} GOARCH=${target#*/} python3 -m pip wheel -q --no-deps -w dist ./python
	fi
done
