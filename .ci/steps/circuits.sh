#!/usr/bin/env bash
# Checks marginals and count --queries against published answers, from a formula and from two other compilers' circuits.
set -euo pipefail
corpus=../shared/corpus

go run ./benchmarks/queries/circuits -geosat "$GEOSAT" -runs 1 -published "$corpus/queries" "$corpus"/features/{BusyBox_Knuppel,e_shop}*
echo "circuits: all answers agree"
