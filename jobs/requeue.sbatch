#!/bin/bash
# A study that outlasts the wall limit: the job puts itself back in the queue until it is done.
#
#   sbatch jobs/requeue.sbatch STUDY RESULT [options of throng run]
#
# It works at any size, and with --array as shards with a dependent merge.
#
#SBATCH --job-name=throng
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@60
#SBATCH --requeue
set -uo pipefail
study=${1:?give the study} result=${2:?give the result file}
options=("${@:3}")
export THRONG=${THRONG:-throng} THRONG_RESULT=$result
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} OMP_PLACES=cores OMP_PROC_BIND=close
job=$SLURM_JOB_ID restarts=${SLURM_RESTART_COUNT:-0}

submit_merge() {
  # shellcheck disable=SC2016 # the merge job expands the names, so that nothing can misread them
  sbatch --job-name="$SLURM_JOB_NAME-merge" --dependency="afterany:$SLURM_ARRAY_JOB_ID" \
    --partition="$SLURM_JOB_PARTITION" ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
    --output=%x-%j.log --time=01:00:00 --export=ALL \
    --wrap='exec "$THRONG" merge --require-complete -- "$THRONG_RESULT"'
}

finished_runs() { "$THRONG" status --count -- "$result" 2>/dev/null || echo 0; }

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID # the bare number can mean the whole array
  first=${SLURM_ARRAY_TASK_MIN:?}
  shard=$((SLURM_ARRAY_TASK_ID - first))
  options+=(--shard "$shard/$((SLURM_ARRAY_TASK_MAX - first + 1))")
  if ((shard == 0 && restarts == 0)) && ! submit_merge; then
    echo "The merge was not submitted. Once the array has ended: throng merge $result" >&2
  fi
fi

# srun does not inherit --cpus-per-task. Without it, all threads of a rank can land on one core.
launcher=(srun --cpus-per-task="$OMP_NUM_THREADS" --cpu-bind=cores --kill-on-bad-exit)
if ((${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES} > 1)); then
  launcher+=(--mpi="${THRONG_SRUN_MPI:-pmix}")
fi

before=$(finished_runs)
"${launcher[@]}" "$THRONG" run "$study" -o "$result" "${options[@]}"
status=$?

# 75 means stopped in good order. Any other failure would only happen again.
if ((status != 75)); then
  exit "$status"
elif [[ $(finished_runs) == "$before" ]]; then
  echo "Not requeued: no run finished. Raise --time above the length of one run." >&2
elif ((restarts >= ${THRONG_MAX_REQUEUES:-20})); then
  echo "Not requeued: the cap of $restarts is reached. Submit it again to continue." >&2
elif [[ $(squeue --noheader --jobs="$job" --format=%T) != RUNNING ]]; then
  echo "Not requeued: Slurm is ending the job. Submit it again to continue." >&2
else
  echo "Requeueing to continue." >&2
  scontrol requeue "$job"
fi
exit 75
