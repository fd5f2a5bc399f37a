#!/usr/bin/env bash
# Checks count against the known answers in ../shared, and enumerate against clasp.
set -euo pipefail
shared=../shared
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

while IFS=$'\t' read -r file want warning; do
	for engine in tetris components; do
		status=0
		"$GEOSAT" count "$shared/cases/$file" --engine $engine --timeout 10s >"$work/out" 2>"$work/err" || status=$?
		got=$(awk '/^c s exact/ { print $6 }' "$work/out")
		((status != 1)) || got=error$got
		warned=no
		! grep -q '^geosat: warning' "$work/err" || warned=yes
		[[ $got == "$want" && $warned == "$warning" ]] ||
			{ echo "$file on $engine: got $got (warning: $warned), want $want (warning: $warning)" >&2; exit 1; }
	done
done < <(tail -n +2 "$shared/cases/expected.tsv")

# Real files of every task, as far as they finish quickly. The run fails on a wrong count,
# or if too few finish: of these 77, the quickest 50 take under a tenth of the time allowed.
go run ./benchmarks -geosat "$GEOSAT" -corpus "$shared/corpus" -threads 2 -jobs 2 -timeout 3s -floor 50 \
	-match '^(p?w?mc|recent)/.*(track1_0[0-5]|track2_0[1-5]|track3_0[12]|track4_0[0-4])|BusyBox|eCos|Coreboot|blasted_case|-q\.|Eu-core' | sed -n '/^set /,$p'

go run ./benchmarks/listing -geosat "$GEOSAT" -clasp clasp -timeout 30s "$shared/corpus/classic/ais8.cnf.xz"
echo "count: all answers agree"
