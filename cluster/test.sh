#!/usr/bin/env bash
# Runs submit.sh on a private one-node Slurm, which listens on loopback and keeps all it has in a temporary folder.
# It first runs test-mock.sh, for what one cluster cannot show. The rest needs root.
# On Debian or Ubuntu it installs Slurm if that is missing.
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit 1
}

[[ $# == 1 && -x $1 ]] || fail "give the path of the arago program: cluster/test.sh target/debug/arago"
"$(dirname "$0")/test-mock.sh" "$1"
((EUID == 0)) || fail "slurmd needs root"
arago=$(realpath "$1")
submit=$(realpath "$(dirname "$0")/submit.sh")
PATH=$PATH:/usr/sbin:/sbin

# Slurm listens either everywhere or on the address of the host's name.
host=$(hostname)
[[ $(getent ahostsv4 "$host") == 127.* ]] || fail "the host's name, $host, must resolve to a loopback address"
address=$(getent ahostsv4 "$host" | awk 'NR == 1 { print $1 }')

# Nothing of another cluster may reach the clients.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}"
root=$(mktemp -d)
export SLURM_CONF=$root/slurm.conf
daemons=() is_up='' policy=''

stop() {
  local status=$? daemon
  set +e
  trap '' INT TERM HUP
  if [[ $is_up ]]; then
    timeout 10 scancel --user=root
    (wait_for "the jobs to end" is_queue_empty)
  fi
  for daemon in "${daemons[@]}"; do
    kill "$daemon"
    timeout 10 tail --pid="$daemon" --sleep-interval=0.1 -f /dev/null || kill -KILL "$daemon"
  done 2>/dev/null
  wait
  ((status == 0)) || find "$root" -name '*.log' -exec tail -v -n 15 {} + >&2
  rm -rf "$root" ${policy:+"$policy"}
  exit "$status"
}
trap stop EXIT
trap 'exit 1' INT TERM HUP

wait_for() {
  local deadline=$((SECONDS + 90))
  until "${@:2}" 2>/dev/null; do
    ((SECONDS < deadline)) || fail "gave up waiting for $1"
    sleep 0.2
  done
}

is_node_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }

is_queue_empty() {
  local jobs
  jobs=$(squeue --noheader) && [[ -z $jobs ]]
}

install_slurm() {
  # This policy keeps the packages from starting their own daemons.
  if [[ ! -e /usr/sbin/policy-rc.d ]]; then
    policy=/usr/sbin/policy-rc.d
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod +x "$policy"
  fi
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
    slurmctld slurmd slurm-client munge iproute2
}

start_slurm() {
  local port=$((20000 + RANDOM % 10000))
  while [[ $(ss -Htan "sport = :$port or sport = :$((port + 1))") ]]; do port=$((port + 2)); done
  chmod 755 "$root"
  mkdir "$root/state" "$root/spool"
  (umask 077 && head -c 128 /dev/urandom >"$root/munge.key")
  cat >"$SLURM_CONF" <<CONF
ClusterName=arago
SlurmctldHost=${host%%.*}($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$root/munge.socket
StateSaveLocation=$root/state
SlurmdSpoolDir=$root/spool
SlurmctldPidFile=$root/slurmctld.pid
SlurmdPidFile=$root/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname=${host%%.*} NodeAddr=$address CPUs=3
PartitionName=main Nodes=node Default=YES
CONF
  munged --foreground --key-file="$root/munge.key" --socket="$root/munge.socket" \
    --pid-file="$root/munged.pid" --seed-file="$root/munged.seed" &>"$root/munged.log" &
  daemons=($!)
  wait_for munged test -S "$root/munge.socket"
  slurmctld -D &>"$root/slurmctld.log" &
  daemons=($! "${daemons[@]}")
  slurmd -D -N node &>"$root/slurmd.log" &
  daemons=($! "${daemons[@]}")
  wait_for "the node" is_node_idle
  is_up=yes
  [[ $(ss -Htln "sport = :$port or sport = :$((port + 1))" | grep -cF " $address:") == 2 ]] ||
    fail "Slurm listens beyond loopback"
}

type -P slurmctld slurmd sbatch munged ss >/dev/null || install_slurm &>"$root/install.log"
start_slurm

mkdir "$root/my study"
cd "$root/my study"
cat >"the shade's scene.toml" <<'SCENE'
shape = "hypergaussian"
wavelength = "700nm"
distance = "80000km"

[[perturbation]]
kind = "petal-shift"
petal = "each"
radial = { sigma = "1mm" }
SCENE
study=("the shade's scene.toml" --telescope "2.4 m" --trials 10 --seed 1 --threads 1)
"$arago" tolerance "${study[@]}" -o whole.npz >whole.log

run_on_slurm() {
  "$submit" --shards 3 --folder "100% of the shards" --sbatch --time=5 -o "merged study.npz" "$@" -- "${study[@]}" \
    &>submit.log
  wait_for "the study" is_queue_empty
}

run_on_slurm --arago "$arago" -o "merged study.png"
cmp whole.npz "merged study.npz"
[[ -s "merged study.png" ]] || fail "the merge drew no picture"
echo "ok: three shards merge into the bytes of one run"

# The file of shard 1 is still there from the first run, and must not hide the failure.
rm "merged study.npz"
# shellcheck disable=SC2016 # The variable is the task's.
printf '#!/usr/bin/env bash\n[[ ${SLURM_ARRAY_TASK_ID-} != 1 ]] && exec %q "$@"\n' "$arago" >"faulty arago"
chmod +x "faulty arago"
run_on_slurm --arago "./faulty arago"
grep -q "shard 1/3 is missing" "100% of the shards/merge.log" || fail "the merge did not name the shard that failed"
[[ ! -e "merged study.npz" ]] || fail "the merge wrote a study without one of its shards"
echo "ok: the merge names a shard that failed"

run_on_slurm --arago "$arago" --at-once 2
cmp whole.npz "merged study.npz"
grep -q "after 4 trials" "100% of the shards/shard-0.log" || fail "a finished shard was computed again"
echo "ok: submitting again completes the study, and repeats no trial"
