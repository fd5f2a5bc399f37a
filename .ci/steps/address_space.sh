#!/usr/bin/env bash
# Endless input under ulimit -v must end with a message and status 1 or 3, and
# not with the Go runtime's crash. It is a step because the race detector, which
# the tests also run under, cannot start within such a limit.
set -eu
ulimit -v 4000000

# endless HEAD LINE ARG… gives geosat HEAD and then LINE for ever.
endless() {
	local status=0 message
	message=$({ echo "$1" && yes "$2"; } 2>/dev/null | timeout 120 "$GEOSAT" "${@:3}" 2>&1 >/dev/null) || status=$?
	if [[ $status != [13] || $message != geosat:* ]]; then
		echo "endless \"$2\" to $3: status $status: ${message:0:300}" >&2
		exit 1
	fi
}
endless c '1 2 3 4 5 6 7 8 9 0' count
endless a,b,c 1,2,3 join 'T(a,b,c)' --table T=- --count
endless 'attributes x:8 y:8' '1..254 1..254' cover - --count
echo "address space: endless input ends with a message"
