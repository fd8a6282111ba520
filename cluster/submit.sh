#!/usr/bin/env bash
# Submits a tolerance study to Slurm: a job array of shards, and a job that merges them.
set -euo pipefail

usage() {
  cat <<'TEXT'
Usage: submit.sh [OPTION]... -o FILE -- SCENE [FLAG OF arago tolerance]...

  -o, --output FILE       A file for the merged study; may be repeated
  -n, --shards M          Tasks in the array [default: 10]
      --at-once K         Run at most K tasks at a time
      --folder DIR        For shards, journals and logs [default: the first FILE, then .shards]
      --sbatch ARG        An argument of sbatch for both jobs, as in --sbatch --time=30; may be repeated
      --array-sbatch ARG  The same, for the array alone
      --merge-sbatch ARG  The same, for the merge alone
      --arago PATH        The program, which every node must see [default: arago, from PATH]
      --no-check          Submit without first checking the study, if the program cannot run here

Prints the job ids of the array and the merge. After a failure, submit the same command again:
no finished trial is repeated.
TEXT
}

# Writes to standard error, with any control character of a name spelled out.
say() {
  if [[ $1 == *[[:cntrl:]]* ]]; then printf '%q\n' "$1"; else printf '%s\n' "$1"; fi >&2
}

refuse() {
  say "error: $1; see --help"
  exit 2
}

# The program's advice names two flags that only this script may give it.
reword() {
  local line
  while IFS= read -r line; do
    line=${line/leave out --resume to start anew/give submit.sh another --folder to start anew}
    printf '%s\n' "${line/%split the study with --shard/give submit.sh more --shards}"
  done
}

arago=arago shards=10 at_once='' folder='' checks=yes outputs=() array_args=() merge_args=()
while (($#)); do
  case $1 in
    -h | --help) usage && exit ;;
    --) shift && break ;;
    --no-check) checks='' && shift && continue ;;
    -o | --output) outputs+=(--output "${2-}") ;;
    -n | --shards) shards=${2-} ;;
    --at-once) at_once=${2-} ;;
    --folder) folder=${2-} ;;
    --sbatch) array_args+=("${2-}") merge_args+=("${2-}") ;;
    --array-sbatch) array_args+=("${2-}") ;;
    --merge-sbatch) merge_args+=("${2-}") ;;
    --arago) arago=${2-} ;;
    *) refuse "there is no option '$1'; the scene and its flags go after --" ;;
  esac
  [[ -n ${2-} && $2 != -- ]] || refuse "$1 needs a value"
  shift 2
done

(($#)) || refuse "give the scene and its flags after --"
((${#outputs[@]})) || refuse "give a file for the result, as in -o study.npz"
[[ $shards =~ ^[1-9][0-9]*$ ]] || refuse "--shards is '$shards'; it must be a whole number from 1"
[[ $at_once =~ ^([1-9][0-9]*)?$ ]] || refuse "--at-once is '$at_once'; it must be a whole number from 1"
for word; do
  case $word in
    -o* | --output | --output=*) refuse "$word goes before --" ;;
    -h | --help | --check) refuse "leave out $word, with which no trial would run" ;;
    --shard | --shard=* | --resume) refuse "leave out $word, which this script adds" ;;
  esac
done
program=$(type -P -- "$arago") || refuse "cannot find the program '$arago'; give its path with --arago"
type -P sbatch >/dev/null || refuse "cannot find sbatch; run this on a node that can submit jobs"

folder=${folder:-${outputs[1]}.shards}
new_folders=()
parent=$folder
while [[ ! -e $parent && ! -L $parent ]]; do
  new_folders+=("$parent")
  parent=$(dirname -- "$parent")
done
mkdir -p -- "$folder" || refuse "cannot make the folder for the shards; give another with --folder"

# Ends the script with a status and a reason, and takes back the folders that it made.
give_up() {
  ((${#new_folders[@]} == 0)) || rmdir -- "${new_folders[@]}" || true
  say "error: $2"
  exit "$1"
}

# This is the first task's command, with the outputs of the merge as well.
if [[ $checks ]]; then
  status=0
  "$program" tolerance "$@" --check --shard "0/$shards" --output="$folder/shard-0-of-$shards.npz" \
    "${outputs[@]}" 2>&1 >/dev/null | reword >&2 || status=$?
  ((status != 2)) || give_up 2 "nothing was submitted; correct the above, and submit again"
  ((status == 0)) || give_up 1 "the study could not be checked here; --no-check submits it anyway"
fi

folder=$(CDPATH='' cd -- "$folder" && pwd)
logs=${folder//%/%%}

# The start of a batch script. Both jobs run in the present folder, so relative paths hold.
preamble() {
  printf '#!/usr/bin/env bash\nset -euo pipefail\ncd %q\n' "$PWD"
  printf 'program=%q folder=%q shards=%q\n' "$program" "$folder" "$shards"
  printf 'set --'
  printf ' %q' "$@"
  echo
}

# A task that succeeds links its shard into a folder of this submission. The merge reads only that,
# so a file left by an earlier study never stands in for a shard that failed.
array=$({
  preamble "$@"
  declare -f reword
  cat <<'TASK'
name=shard-$SLURM_ARRAY_TASK_ID-of-$shards.npz
"$program" tolerance "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --resume \
  --output "$folder/$name" 2>&1 | reword
mkdir -p "$folder/job-$SLURM_ARRAY_JOB_ID"
ln -sf "../$name" "$folder/job-$SLURM_ARRAY_JOB_ID/"
TASK
} | sbatch --parsable --job-name=arago-tolerance --output="$logs/shard-%a.log" \
  ${array_args[@]+"${array_args[@]}"} --array="0-$((shards - 1))${at_once:+%$at_once}") ||
  give_up 1 "Slurm refused the array, so nothing was submitted; correct --sbatch or --array-sbatch"

# With --clusters, sbatch prints "id;cluster". That id means another job on any other cluster.
on_cluster=()
[[ $array != *';'* ]] || on_cluster=("--clusters=${array#*;}")
array=${array%%;*}

# With afterok, a failed shard would leave the merge pending for ever. With afterany, it names the shard.
merge=$({
  preamble "${outputs[@]}"
  declare -f say
  echo "array=$array"
  cat <<'MERGE'
finished=()
for ((index = 0; index < shards; index++)); do
  shard=$folder/job-$array/shard-$index-of-$shards.npz
  if [[ -e $shard ]]; then
    finished+=("$shard")
  else
    say "error: shard $index/$shards is missing; see $folder/shard-$index.log"
  fi
done
if ((${#finished[@]} < shards)); then
  say "Remove the cause, and run the same submit.sh command again. No finished trial is repeated."
  exit 1
fi
exec "$program" merge "${finished[@]}" "$@"
MERGE
} | sbatch --parsable --job-name=arago-merge --output="$logs/merge.log" \
  ${merge_args[@]+"${merge_args[@]}"} ${on_cluster[@]+"${on_cluster[@]}"} \
  --dependency="afterany:$array") || {
  cancel=(scancel ${on_cluster[@]+"${on_cluster[@]}"} "$array")
  if "${cancel[@]}"; then
    say "error: Slurm refused the merge, so array $array is cancelled"
  else
    say "error: Slurm refused the merge, and array $array is still there; run ${cancel[*]}"
  fi
  say "Correct --sbatch or --merge-sbatch, and submit again."
  exit 1
}

say "The report will be in $folder/merge.log"
((${#on_cluster[@]} == 0)) || say "To see the jobs, run squeue ${on_cluster[*]}"
echo "$array ${merge%%;*}"
