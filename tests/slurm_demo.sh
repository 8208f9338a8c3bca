#!/usr/bin/env bash
# Run a target on a real one-node SLURM, and check that it equals a local run.
#   tests/slurm_demo.sh                           the demo
#   tests/slurm_demo.sh survey mirror=DIR ...     a survey, with these settings
#
# For a disposable Debian machine, as root, after `make install` and
#   apt-get install slurmctld slurmd slurm-client munge
# The executor plugin drops SLURM_CONF inside jobs, so the configuration has to be
# /etc/slurm/slurm.conf. If that exists, this script stops and touches nothing.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$(realpath "${VENV:-.venv}")/bin:$PATH"
conf=/etc/slurm/slurm.conf
target=${1:-demo}
settings=(--config offline=true "${@:2}")

if [ -e "$conf" ] || [ -L "$conf" ] || pgrep -x slurmctld || pgrep -x slurmd; then
    echo "This machine already has a SLURM configuration or daemon, so nothing was done." >&2
    exit 1
fi
for program in slurmctld slurmd sbatch munged snakemake; do
    command -v "$program" >/dev/null || { echo "$program is not installed." >&2; exit 1; }
done

work=$(mktemp -d)
started=()
finish() {
    [ ${#started[@]} -eq 0 ] || kill "${started[@]}" 2>/dev/null || true
    if grep -qs "$work" "$conf"; then rm "$conf"; fi
    echo "The runs and logs are in $work."
}
trap finish EXIT

node=$(hostname -s)
mkdir -p "$work"/{state,spool} /etc/slurm
(set -o noclobber; cat >"$conf") <<CONF
ClusterName=sipva
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(getconf _NPROCESSORS_ONLN) RealMemory=6000
PartitionName=demo Nodes=$node Default=YES State=UP
CONF

if ! pgrep -x munged >/dev/null; then
    install -d -o munge -g munge /run/munge
    runuser -u munge -- munged --foreground >"$work/munged.log" 2>&1 &
    started+=($!)
    sleep 2
fi
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$work/$daemon.log" 2>&1 &
    started+=($!)
done
timeout 60 bash -c 'until sinfo --noheader --format=%T 2>/dev/null | grep -qx idle; do sleep 1; done'

snakemake "$target" --directory "$work/cluster" --profile workflow/profiles/slurm --local-cores 2 \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 2 \
    --seconds-between-status-checks 2 "${settings[@]}" >"$work/cluster.log" 2>&1
snakemake "$target" --directory "$work/local" --cores 2 "${settings[@]}" >"$work/local.log" 2>&1

jobs=$(squeue --noheader --states=COMPLETED | wc -l)
[ "$jobs" -gt 0 ] || { echo "No job went through SLURM." >&2; exit 1; }
diff --recursive --brief --exclude=logs "$work"/{cluster,local}/results/"$target"
echo "$jobs SLURM jobs completed, and every product equals the local run's, byte for byte."
