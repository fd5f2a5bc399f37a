#!/usr/bin/env bash
# Checks counts of real models in each format, the refusal of UVL's other levels, and that
# some pairwise suites are valid and complete.
set -euo pipefail

go run -pgo=off ./benchmarks/productlines -geosat "$GEOSAT" -runs 1 -shrink 300ms \
	-match '^parser/|uClibc|ubuntu|Embtoolkit|sammy_(car|gpl|PPU)|berkeleydb|pbcount' | grep ' are '
