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

Prints the job ids of the array and the merge. After a failure, submit the same command again:
no finished trial is repeated.
TEXT
}

refuse() {
  echo "error: $1; see --help" >&2
  exit 2
}

arago=arago shards=10 at_once='' folder='' outputs=() array_args=() merge_args=()
while (($#)); do
  case $1 in
    -h | --help) usage && exit ;;
    --) shift && break ;;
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
    --shard | --shard=* | --resume) refuse "leave out $word, which this script adds" ;;
  esac
done
program=$(type -P -- "$arago") || refuse "cannot find the program '$arago'; give its path with --arago"
type -P sbatch >/dev/null || refuse "cannot find sbatch; run this on a node that can submit jobs"

folder=${folder:-${outputs[1]}.shards}
mkdir -p -- "$folder"
folder=$(CDPATH='' cd -- "$folder" && pwd)
logs=${folder//%/%%}

# The start of a batch script. Both jobs run in the present folder, so relative paths hold.
preamble() {
  printf '#!/usr/bin/env bash\nset -eu\ncd %q\n' "$PWD"
  printf 'program=%q folder=%q shards=%q\n' "$program" "$folder" "$shards"
  printf 'set --'
  printf ' %q' "$@"
  echo
}

# A task that succeeds links its shard into a folder of this submission. The merge reads only that,
# so a file left by an earlier study never stands in for a shard that failed.
array=$({
  preamble "$@"
  cat <<'TASK'
name=shard-$SLURM_ARRAY_TASK_ID-of-$shards.npz
"$program" tolerance "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --resume --output "$folder/$name"
mkdir -p "$folder/job-$SLURM_ARRAY_JOB_ID"
ln -sf "../$name" "$folder/job-$SLURM_ARRAY_JOB_ID/"
TASK
} | sbatch --parsable --job-name=arago-tolerance --output="$logs/shard-%a.log" \
  ${array_args[@]+"${array_args[@]}"} --array="0-$((shards - 1))${at_once:+%$at_once}")
array=${array%%;*}

# With afterok, a failed shard would leave the merge pending for ever. With afterany, it names the shard.
merge=$({
  preamble "${outputs[@]}"
  echo "array=$array"
  cat <<'MERGE'
shopt -s nullglob
finished=("$folder/job-$array"/shard-*-of-"$shards".npz)
((${#finished[@]})) || { echo "error: all $shards shards are missing; see $folder/shard-*.log" >&2; exit 1; }
exec "$program" merge "${finished[@]}" "$@"
MERGE
} | sbatch --parsable --job-name=arago-merge --output="$logs/merge.log" \
  ${merge_args[@]+"${merge_args[@]}"} --dependency="afterany:$array") || {
  scancel "$array"
  echo "error: Slurm refused the merge, so array $array is cancelled" >&2
  exit 1
}

echo "The report will be in $folder/merge.log" >&2
echo "$array ${merge%%;*}"
