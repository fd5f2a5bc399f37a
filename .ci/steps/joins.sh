#!/usr/bin/env bash
# Checks join against the corpus's known answers, and export against clasp and picosat.
set -euo pipefail
corpus=../shared/corpus
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# expect COUNT QUERY FLAG…
expect() {
	local got
	got=$("$GEOSAT" join "${@:2}" --count --timeout 30s 2>"$work/notes") || { cat "$work/notes" >&2; exit 1; }
	[[ $got == "$1" ]] || { echo "join '$2' counted $got, want $1" >&2; exit 1; }
}

# solved_by_peers QUERY FLAG…: the decoded models of each encoding are the rows of join.
solved_by_peers() {
	"$GEOSAT" join "$@" | sort >"$work/rows"
	(($(wc -l <"$work/rows") > 1))
	for flags in '' --merge '--encoding tuples' '--index quadtree'; do
		# shellcheck disable=SC2086 # flags is a list of words.
		"$GEOSAT" export "$@" $flags -o "$work/query.cnf"
		for solver in 'clasp -n 0' 'picosat --all'; do
			# Solvers exit with 10, 20 or 30 when they have an answer.
			timeout 30 $solver "$work/query.cnf" >"$work/models" || (($? % 10 == 0))
			"$GEOSAT" decode "$work/query.cnf" "$work/models" | sort | diff "$work/rows" -
		done
	done
}

go run ./benchmarks/joins -geosat "$GEOSAT" -queries $corpus/joins.tsv -runs 1

flights=(--table R=$corpus/tables/openflights/routes.dat --table P=$corpus/tables/openflights/airports.dat)
expect 592384 'R(3:a,5:b), R(3:b,5:c), R(3:c,5:a)' "${flights[@]}"
expect 17528 'R(3:a,5:b), P(4:k,5:a), P(4:k,5:b)' "${flights[@]}"
expect 4557 'Q(k,l) :- R(3:a,5:b), P(4:k,5:a), P(4:l,5:b), k != l' "${flights[@]}"
expect 3276 'R(3:"KEF",5:b), R(3:b,5:c), !R(3:"KEF",5:c)' "${flights[@]}"
expect 3276 'R(3:"KEF",5:b), R(3:b,5:c), !R(3:"KEF",5:c)' "${flights[@]}" --engine tetris

# The triangles at each vertex add up to three times the known count.
for engine in sweep tetris; do
	"$GEOSAT" join 'Q(a, count()) :- E(a,b), E(b,c), E(a,c), b<c, a!=b, a!=c' --table E=$corpus/graphs/facebook_combined.txt --undirected E --engine $engine |
		awk -F, '{ sum += $2 } END { exit sum != 3 * 1612010 }'
done

lsqb=(--undirected Person_knows_Person)
for file in "$corpus"/tables/lsqb/*.csv; do
	lsqb+=(--table "$(basename "$file" .csv)=$file")
done
for engine in sweep tetris; do
	expect 8 'City_isPartOf_Country(ci,co), Person_isLocatedIn_City(p,ci), Forum_hasMember_Person(f,p), Forum_containerOf_Post(f,po),
		Comment_replyOf_Post(c,po), Comment_hasTag_Tag(c,t), Tag_hasType_TagClass(t,tc)' "${lsqb[@]}" --engine $engine
	expect 3 'Person_knows_Person(p,q), Comment_hasCreator_Person(c,p), Comment_replyOf_Post(c,po), Post_hasCreator_Person(po,q)' "${lsqb[@]}" --engine $engine
	expect 8 'Person_knows_Person(p,q), Person_knows_Person(q,r), Person_hasInterest_Tag(r,t), p != r' "${lsqb[@]}" --engine $engine
done

head -n 400 $corpus/graphs/email-Eu-core.txt >"$work/edges.txt"
solved_by_peers 'E(a,b), E(b,c), E(a,c), a<b, b<c' --table E="$work/edges.txt" --undirected E
solved_by_peers 'Q(a,c) :- F(a,b,_), F(b,c,_), !F(a,c,_), a != c' --table F=examples/flights.csv --header F
echo "joins: all answers agree"
