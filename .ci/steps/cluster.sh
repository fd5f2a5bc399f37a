#!/usr/bin/env bash
# Runs split jobs under GNU parallel and under a one-node Slurm cluster of its
# own on the loopback address, in folders whose names a shell could misread.
set -euo pipefail
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT

new_job() {
	job="$work/$1 \"it's\" \$(false) %j"
	"$GEOSAT" split examples/queens.cnf --parts 4 -o "$job"
}
require_count() { "$GEOSAT" merge "$job" | grep -x 'c s exact arb int 92'; }

# Finishes a job by the command of the guide that begins with this text.
follow_guide() (
	command=$(grep -E "^$1" docs/guides/clusters.md)
	mkdir -p "$work/guide $1/bin"
	ln -s "$(realpath "$(command -v "$GEOSAT")")" "$work/guide $1/bin/geosat"
	cp -r examples "$work/guide $1"
	cd "$work/guide $1"
	PATH=$PWD/bin:$PATH
	geosat split examples/queens.cnf --parts 4 -o job
	bash -c "$command"
	timeout 120 bash -c 'until geosat merge job &>/dev/null; do sleep 0.2; done'
	geosat merge job | grep -x 'c s exact arb int 92'
)

follow_guide 'seq '
new_job parallel
seq 0 3 | parallel --will-cite --quote "$GEOSAT" work "$job" --threads 1 --memory 200MiB --part {}
require_count

mkdir "$work/state" "$work/spool"
head -c 128 /dev/urandom >"$work/key"
chmod 600 "$work/key"
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=geosat
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
SlurmctldPort=16817
SlurmdPort=16818
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=node NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=2 RealMemory=1000
PartitionName=all Nodes=node Default=YES State=UP
END
munged --foreground --force --key-file="$work/key" --socket="$work/munge.socket" \
	--pid-file="$work/munged.pid" --seed-file="$work/seed" >"$work/munged.log" 2>&1 &
timeout 20 bash -c 'until [[ -S $0 ]]; do sleep 0.1; done' "$work/munge.socket"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
slurmd -D -N node >"$work/slurmd.log" 2>&1 &
timeout 60 bash -c 'until [[ $(sinfo -h -o %t 2>/dev/null) == idle ]]; do sleep 0.2; done' ||
	{ tail "$work"/*.log >&2; exit 1; }

# The first submission reaches part 1 by an offset. The second takes the missing parts just as merge names them.
submit() { timeout 120 sbatch --wait --mem=200M --chdir="$work" "$1" "$job/job.sbatch" "${@:2}"; }
new_job slurm
submit --array=0 --offset 1
missing=$({ "$GEOSAT" merge "$job" 2>/dev/null || true; } | awk '/^c o missing/ { print $4 }')
[[ $missing == 0,2-3 ]]
submit --array="$missing"
require_count
follow_guide 'sbatch '
echo "cluster: parallel and Slurm both finish the job"
