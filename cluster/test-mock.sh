#!/usr/bin/env bash
# Runs submit.sh against stand-ins for sbatch and scancel, which note what they are given.
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit 1
}

[[ $# == 1 && -x $1 ]] || fail "give the path of the arago program"
arago=$(realpath "$1")
submit=$(realpath "$(dirname "$0")/submit.sh")
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cd "$root"

# Like the real one, it names the cluster that it chose, which here is the last in the list.
mkdir bin
cat >bin/sbatch <<'MOCK'
#!/usr/bin/env bash
echo "sbatch $*" >>calls
cluster='' job=merge id=8
for word; do
  case $word in
    --clusters=*) cluster=${word##*[=,]} ;;
    --array=*) job=array id=7 ;;
  esac
done
cat >"$job.sh"
[[ $* != *--refuse* ]] && echo "$id${cluster:+;$cluster}"
MOCK
cat >bin/scancel <<'MOCK'
#!/usr/bin/env bash
echo "scancel $*" >>calls
[[ ! -e scancel-fails ]]
MOCK
chmod +x bin/*
PATH=$root/bin:$PATH

cat >scene.toml <<'SCENE'
shape = "disc"
lambda-z = 1
telescope = 0.2

[[perturbation]]
kind = "scale"
strain = { sigma = "1%" }
SCENE

# expect STATUS ARGUMENT…: runs submit.sh, which must end with that status.
expect() {
  local status=0
  : >calls
  "$submit" --arago "$arago" --shards 2 "${@:2}" >ids 2>said || status=$?
  ((status == $1)) || fail "status $status from ${*:2}: $(<said)"
}

# has FILE TEXT
has() { grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(<"$1")"; }

# refused TEXT ARGUMENT…
refused() {
  expect 2 "${@:2}"
  has said "$1"
  [[ ! -s calls ]] || fail "${*:2} was submitted"
  [[ -z $(find . -name '*.shards') ]] || fail "${*:2} left a folder"
}

run_task() { SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=$1 bash array.sh &>task.log; }

study=(-o study.npz -- scene.toml --trials 4)

refused absent.toml -o study.npz -- absent.toml --trials 4
refused --sede "${study[@]}" --sede 1
refused --trials -o study.npz -- scene.toml
refused study.npy -o new/study.npy -- scene.toml --trials 4
refused "more --shards" -o study.npz -- scene.toml --trials 1000000000
refused "leave out --help" "${study[@]}" --help
refused '\E[2J' $'--\e[2J' "${study[@]}"
[[ ! -e new ]] || fail "a refusal left a folder"
echo "ok: a faulty study is refused before anything is submitted"

expect 1 --arago false "${study[@]}"
has said --no-check
expect 0 --arago false --no-check "${study[@]}"
echo "ok: a program that cannot run here can still be submitted"

expect 1 --sbatch --clusters=far --merge-sbatch --refuse "${study[@]}"
has calls "scancel --clusters=far 7"
expect 1 --merge-sbatch --refuse "${study[@]}"
has calls "scancel 7"
touch scancel-fails
expect 1 --sbatch --clusters=far --merge-sbatch --refuse "${study[@]}"
has said "run scancel --clusters=far 7"
expect 0 --sbatch --clusters=near,far "${study[@]}"
has calls "--clusters=far --dependency=afterany:7"
has ids "7 8"
echo "ok: the merge and scancel go to the array's cluster"

run_task 0
! bash merge.sh 2>merge.log || fail "the merge did without a shard"
has merge.log "shard 1/2 is missing"
has merge.log "run the same submit.sh command again"
! grep -qF -- --shard merge.log || fail "the merge advises a flag that submit.sh refuses"
run_task 1
bash merge.sh >merge.log
[[ -s study.npz ]] || fail "the merge wrote nothing"

printf 'arago-journal 1 {}\n0 1e0\n' >study.npz.shards/shard-0-of-2.npz.journal
! run_task 0 || fail "a task went on from another study's journal"
has task.log "give submit.sh another --folder"
echo "ok: a job that fails advises what submit.sh allows"
