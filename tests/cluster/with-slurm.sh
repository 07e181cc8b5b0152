#!/usr/bin/env bash
# Run a command beside a private one-node SLURM, then stop it. The cluster lives in its own network,
# host name, mount and process namespaces, so it reaches only loopback and outlives nothing.
set -euo pipefail
PATH=$PATH:/usr/sbin

if [ -z "${SEEMAX_SLURM_DIR:-}" ]; then
    for program in slurmctld slurmd sbatch munged ip unshare; do
        command -v "$program" >/dev/null || {
            echo "$program is missing: apt-get install slurmctld slurmd slurm-client munge iproute2" >&2
            exit 1
        }
    done
    [ "$(id -u)" = 0 ] || { echo "The test cluster needs root, for its namespaces." >&2; exit 1; }
    SEEMAX_SLURM_DIR=$(mktemp -d)
    export SEEMAX_SLURM_DIR
    trap 'rm -rf "$SEEMAX_SLURM_DIR"' EXIT
    # When the first process of the namespace ends, the kernel ends the daemons and their jobs.
    unshare --net --uts --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
    exit
fi

dir=$SEEMAX_SLURM_DIR
chmod 755 "$dir"
mkdir "$dir/etc" "$dir/state" "$dir/spool"
hostname localhost
ip link set lo up
# Name lookups ignore IPv4 until there is an address other than 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

cat >"$dir/etc/slurm.conf" <<CONF
ClusterName=seemax
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$dir/completed.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF
# Jobs do not inherit SLURM_CONF, so the file has to be in its usual place.
mount --bind "$dir/etc" /etc/slurm

(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
munged --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
    --pid-file="$dir/munged.pid" --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
slurmctld
slurmd

for _ in $(seq 60); do
    if [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 0.5
done
echo "SLURM did not start:" >&2
tail "$dir"/*.log >&2
exit 1
