#!/bin/bash
# A job array: each task runs one shard, and a job that waits for them all merges the shards.
#
#   sbatch --array=0-99 jobs/array.sbatch STUDY RESULT [options of throng run]
#
# If a task runs out of time, the merge marks the result as incomplete and ends with status 75.
# Submit the array again to run what is missing, or only some of its tasks, as with --array=3,7.
#
#SBATCH --job-name=throng
#SBATCH --output=%x-%A_%a.log
#SBATCH --array=0-15
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@60
set -euo pipefail
study=${1:?give the study} result=${2:?give the result file}
export THRONG=${THRONG:-throng} THRONG_RESULT=$result OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
# Submitted from another allocation, a job inherits that one's requests, and srun refuses them.
unset SLURM_MEM_PER_{CPU,GPU,NODE} "${!SLURM_CPU_BIND@}"
job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
shard=$("$THRONG" slurm shard -- "$result")

# The merge asks for what this task was granted, which its partition is thus known to allow.
submit_merge() {
  local record pair requests=()
  record=$(scontrol --oneliner show job "$job") || return
  for pair in Partition:partition Account:account QOS:qos Reservation:reservation TimeLimit:time \
    Features:constraint MinMemoryNode:mem MinMemoryCPU:mem-per-cpu; do
    if [[ $record =~ \ ${pair%:*}=([^ ]+) && ${BASH_REMATCH[1]} != @(0|"(null)") ]]; then
      requests+=("--${pair#*:}=${BASH_REMATCH[1]}")
    fi
  done
  # shellcheck disable=SC2016 # the merge job expands the names, so that nothing can misread them
  sbatch --job-name="$SLURM_JOB_NAME-merge" --dependency="afterany:$SLURM_ARRAY_JOB_ID" \
    "${requests[@]}" --cpus-per-task="$OMP_NUM_THREADS" --output=%x-%j.log --export=ALL \
    --wrap='exec "$THRONG" merge --require-complete -- "$THRONG_RESULT"'
}

if ((SLURM_ARRAY_TASK_ID == SLURM_ARRAY_TASK_MIN && ${SLURM_RESTART_COUNT:-0} == 0)); then
  submit_merge || echo "The merge was not submitted. Once the array has ended: throng merge $result" >&2
fi

exec srun --cpus-per-task="$OMP_NUM_THREADS" \
  "$THRONG" run "$study" -o "$result" --shard "$shard" "${@:3}"
