#!/bin/bash
# Runs real solvers through compare and check. Needs cadical, picosat and clasp.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# expect FILE COUNT PATTERN requires that many matching lines.
expect() {
	if [ "$(grep -Ec "$3" "$1")" != "$2" ]; then
		echo "want $2 lines matching: $3" >&2
		cat "$1" >&2
		exit 1
	fi
}

# Their proofs replay, and grow more slowly than any geometric one can.
"$GEOSAT" compare --family pigeon-clique -n 3 -k 3..5 --engine general \
	--solver cadical --solver picosat --timeout 45s -o "$work" >"$work/table"
expect "$work/table" 1 '^pigeon-clique +3 +cadical +6,144 +[0-9,]+ +[0-9,]+ .* beats geometric$'
expect "$work/results.csv" 6 '^pigeon-clique,3,(cadical|picosat),.*,ok,unsatisfiable,0,proof,[0-9]+,[0-9]+,[0-9]+,'

# Every engine and solver counts the same models once a box is taken away.
"$GEOSAT" gen pigeon-clique -n 3 -k 2 --format boxes | sed '$d' >"$work/open.boxes"
"$GEOSAT" compare "$work/open.boxes" --solver cadical --solver picosat --solver clasp --timeout 10s >"$work/table"
expect "$work/table" 8 ' 95 +4 .* ok$'

# check reads CaDiCaL's proofs in both notations, and only for their own formula.
"$GEOSAT" gen pigeon-clique -n 4 -k 2 -o "$work/hard.cnf"
sed '/^p cnf/{n;s/.*/1 -1 0/;}' "$work/hard.cnf" >"$work/open.cnf"
for notation in --binary --no-binary; do
	status=0
	cadical -q -t 10 "$notation" "$work/hard.cnf" "$work/proof$notation" >/dev/null || status=$?
	[ "$status" = 20 ]
	"$GEOSAT" check "$work/hard.cnf" "$work/proof$notation" >"$work/verdict"
	expect "$work/verdict" 1 '^s VERIFIED$'
	"$GEOSAT" check "$work/open.cnf" "$work/proof$notation" >"$work/verdict" 2>&1 || true
	expect "$work/verdict" 1 '^s NOT VERIFIED$'
done
echo "compare: real solvers agree"
