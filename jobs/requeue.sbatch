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
export THRONG=${THRONG:-throng} THRONG_RESULT=$result
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} OMP_PLACES=cores OMP_PROC_BIND=close
# Submitted from another allocation, a job inherits that one's requests, and srun refuses them.
unset SLURM_MEM_PER_{CPU,GPU,NODE} "${!SLURM_CPU_BIND@}"
job=$SLURM_JOB_ID restarts=${SLURM_RESTART_COUNT:-0} shard=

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

progress() { "$THRONG" slurm progress ${shard:+"--shard=$shard"} -- "$result"; }

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID # the bare number can mean the whole array
  shard=$("$THRONG" slurm shard -- "$result") || exit
  if ((SLURM_ARRAY_TASK_ID == ${SLURM_ARRAY_TASK_MIN:?} && restarts == 0)) && ! submit_merge; then
    echo "The merge was not submitted. Once the array has ended: throng merge $result" >&2
  fi
fi

# srun does not inherit --cpus-per-task. Without it, all threads of a rank can land on one core.
launcher=(srun --cpus-per-task="$OMP_NUM_THREADS" --cpu-bind=cores --kill-on-bad-exit)
if ((${SLURM_NTASKS:-$SLURM_JOB_NUM_NODES} > 1)); then
  launcher+=(--mpi="${THRONG_SRUN_MPI:-$("$THRONG" slurm mpi)}")
fi

before=$(progress)
"${launcher[@]}" "$THRONG" run "$study" -o "$result" "${@:3}" ${shard:+"--shard=$shard"}
status=$?

# 75 means stopped in good order. Any other failure would only happen again.
if ((status != 75)); then
  exit "$status"
elif [[ $(progress) == "$before" ]]; then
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
