#!/usr/bin/env bash
# Lints and type-checks the Python package, builds its wheel around $GEOSAT, and tests that wheel once it is installed.
# $PYTHON_TOOLS may name an environment with python3, mypy, pip, pytest and ruff.
set -euo pipefail
[[ -z ${PYTHON_TOOLS:-} ]] || PATH=$PYTHON_TOOLS/bin:$PATH
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
GEOSAT_BINARY=$(realpath "$(command -v "$GEOSAT")")
export GEOSAT_BINARY PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_ROOT_USER_ACTION=ignore PYTHONDONTWRITEBYTECODE=1
cd python

ruff check -q --no-cache
ruff format -q --no-cache --diff
python3 -m mypy --cache-dir "$work/mypy" src backend.py &
types=$!
python3 -c 'import sys, backend; backend.build_wheel(sys.argv[1])' "$work"
python3 -m pip install -q --no-index --no-compile --target "$work/site" "$work"/geosat-*.whl
PYTHONPATH=$work/site python3 -m pytest -q -p no:cacheprovider
wait "$types"
