#!/usr/bin/env bash
# Runs the commands in ../shared/faults, small inputs that are easy to get wrong, and checks
# each one's exit status, the last word of its output, and a word of its message.
# The arguments are the folders to run, in place of the usual ones.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
geosat=$(realpath "$(command -v "$GEOSAT")")
faults=$(realpath ../shared/faults)
(($# > 0)) || set -- . readers engine numbers

rows=0 failures=0
run_folder() {
	cd "$faults/$1"
	[[ -s expected.tsv ]] || { echo "faults: $1 has no expected.tsv" >&2; exit 1; }
	while IFS=$'\t' read -r command want_status want_answer want_message || [[ -n $command ]]; do
		# xargs takes the quotes as a shell would, and expands nothing.
		mapfile -d '' arguments < <(xargs printf '%s\0' <<<"$command")
		status=0
		timeout 60 "$geosat" "${arguments[@]}" </dev/null >"$work/out" 2>"$work/err" || status=$?
		answer=$(awk 'NF { last = $NF } END { print last }' "$work/out")
		message=$(<"$work/err")
		for argument in "${arguments[@]}"; do # A file's name may hold the word that is sought.
			[[ ! -f ${argument#*=} ]] || message=${message//"${argument#*=}"/FILE}
		done
		rows=$((rows + 1))
		if [[ $status != "$want_status" || $want_answer != - && $answer != "$want_answer" || $want_message != - && $message != *"$want_message"* ]]; then
			failures=$((failures + 1))
			echo "$1: $command: got status $status and answer '$answer', want $want_status and '$want_answer' (message: $want_message)" >&2
			head -n 5 "$work/err" >&2
		fi
	done < <(tail -n +2 expected.tsv)
}
for folder; do
	run_folder "$folder"
done

((rows > 0 && failures == 0)) || { echo "faults: $failures of $rows rows fail" >&2; exit 1; }
echo "faults: all $rows rows pass"
