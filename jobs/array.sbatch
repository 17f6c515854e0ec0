#!/bin/bash
# A job array: each task runs one shard, and a job that waits for them all merges the shards.
#
#   sbatch --array=0-99 jobs/array.sbatch STUDY RESULT [options of throng run]
#
# If a task runs out of time, the merge marks the result as incomplete and ends with status 75.
# Submit the array again, at any size, to run what is missing.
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
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))
shards=$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))

if ((shard == 0 && ${SLURM_RESTART_COUNT:-0} == 0)); then
  # shellcheck disable=SC2016 # the merge job expands the names, so that nothing can misread them
  sbatch --dependency="afterany:$SLURM_ARRAY_JOB_ID" --job-name="$SLURM_JOB_NAME-merge" \
    --output=%x-%j.log --time=01:00:00 --export=ALL --partition="$SLURM_JOB_PARTITION" \
    ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
    --wrap='exec "$THRONG" merge --require-complete -- "$THRONG_RESULT"' ||
    echo "The merge was not submitted. Once the array has ended: throng merge $result" >&2
fi

exec srun --cpus-per-task="$OMP_NUM_THREADS" \
  "$THRONG" run "$study" -o "$result" --shard "$shard/$shards" "${@:3}"
