#!/usr/bin/env bash
# Certifies and checks real files on both engines, and compares each proved count with the known one.
set -euo pipefail
corpus=../shared/corpus
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for file in features/BusyBox_Knuppel2017-1.18.0 mc/mc2022_track1_009 wmc/mc2022_track2_009 pmc/mc2022_track3_081 dialects/blasted_case110 boxes/email-Eu-core-triangle; do
	file=$file.cnf.xz
	want=$(awk -F'\t' -v file="$file" '$2 == file { print $8 }' "$corpus/expected.tsv")
	"$GEOSAT" count "$corpus/$file" --certificate "$work/proof" --timeout 60s >/dev/null
	got=$("$GEOSAT" check "$corpus/$file" "$work/proof" --timeout 60s | awk '/^c s exact/ { print $6 }')
	[[ -n $got && $got == "$want" ]] || { echo "$file: the certificate proves $got, want $want" >&2; exit 1; }
done
echo "certificates: all proved counts agree"
