#!/bin/bash
# Several nodes: MPI ranks, each with threads that are bound to cores of its own.
#
#   sbatch --nodes=8 --ntasks-per-node=2 --cpus-per-task=32 jobs/cluster.sbatch STUDY RESULT [options]
#
# One rank for each socket suits most machines. RESULT must lie on storage that all nodes share.
# At the wall limit it ends with status 75. Submit it again, at any size, to continue.
#
#SBATCH --job-name=throng
#SBATCH --output=%x-%j.log
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@60
set -euo pipefail
study=${1:?give the study} result=${2:?give the result file}
export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} OMP_PLACES=cores OMP_PROC_BIND=close
# Submitted from another allocation, a job inherits that one's requests, and srun refuses them.
unset SLURM_MEM_PER_{CPU,GPU,NODE} "${!SLURM_CPU_BIND@}"
THRONG=${THRONG:-throng}
mpi=${THRONG_SRUN_MPI:-$("$THRONG" slurm mpi)}

# srun does not inherit --cpus-per-task. Without it, all threads of a rank can land on one core.
exec srun --mpi="$mpi" --cpus-per-task="$OMP_NUM_THREADS" --cpu-bind=cores \
  --kill-on-bad-exit "$THRONG" run "$study" -o "$result" "${@:3}"
